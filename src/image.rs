//! A compressed texture in memory.

use std::{borrow::Cow, fmt};

use crate::error::{Result, check_length};
use crate::format::{Format, HasCells};
use crate::layout::{Layout, PlaneIndex};
use crate::metadata::Metadata;
use crate::packing::{Packing, Placement};
use crate::plane::Plane;

/// The blocks of a texture with all its levels, layers, faces and slices.
///
/// It borrows the bytes that it was made from. Only levels that are supercompressed or padded are copied. The type parameter
/// is as in [`Layout`].
#[derive(Clone)]
pub struct Image<'a, F = Format> {
    layout: Layout<F>,
    metadata: Metadata,
    data: Cow<'a, [u8]>,
    /// One per level, all inside `data`.
    levels: Vec<Placement>,
}

impl<'a> Image<'a> {
    /// Describes bare blocks, such as an emulator or an archive has.
    ///
    /// ```
    /// use bcn_wgpu::{Format, Image, Layout, Packing, Shape};
    ///
    /// let memory = [0; 4096];
    /// let layout = Layout::new(Format::Bc1, 32, 32, Shape::D2, 1)?;
    /// let image = Image::from_blocks(&memory, layout, Packing::new().offset(64).bytes_per_row(256))?;
    /// # Ok::<(), bcn_wgpu::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::TooShort`](crate::Error::TooShort) if the blocks do not all lie in `bytes`, and [`Error::InvalidLayout`](crate::Error::InvalidLayout) if
    /// the row pitch is shorter than a row.
    pub fn from_blocks(bytes: &'a [u8], layout: Layout, packing: Packing) -> Result<Self> {
        let (levels, end) = packing.place(&layout)?;
        check_length("the block data", end, bytes.len() as u64)?;
        Ok(Self::from_levels(bytes.into(), layout, levels, Metadata::default()))
    }

    /// Copies borrowed bytes, so that the image can outlive them.
    pub fn into_owned(self) -> Image<'static> {
        Image::from_levels(self.data.into_owned().into(), self.layout, self.levels, self.metadata)
    }

    /// One two-dimensional part of the texture.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`](crate::Error::OutOfRange) if there is no such level, layer, face or slice, and
    /// [`Error::Mismatch`](crate::Error::Mismatch) for a face that a partial cube lacks.
    pub fn plane(&self, index: PlaneIndex) -> Result<Plane<'_>> {
        self.layout.check_plane(index)?;
        Ok(self.plane_at(index))
    }

    /// Every plane, in the order of decoded texels: by level, then layer, then face, then slice.
    pub fn planes(&self) -> impl Iterator<Item = (PlaneIndex, Plane<'_>)> {
        self.layout.plane_indices().map(|index| (index, self.plane_at(index)))
    }

    fn plane_at(&self, index: PlaneIndex) -> Plane<'_> {
        let [width, height, _] = self.layout.level_size(index.level);
        let (bytes, row_pitch) = self.cells_from(index);
        Plane::new(self.layout.format(), [width, height], bytes, row_pitch)
    }
}

impl<'a, F: HasCells> Image<'a, F> {
    /// The caller has checked that every level lies inside `data`.
    pub(crate) fn from_levels(
        data: Cow<'a, [u8]>,
        layout: Layout<F>,
        levels: Vec<Placement>,
        metadata: Metadata,
    ) -> Self {
        Self { layout, metadata, data, levels }
    }

    /// The format, size and shape.
    pub fn layout(&self) -> Layout<F> {
        self.layout
    }

    /// What the file says about colour space, alpha and orientation, and any warnings.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// The bytes from the first cell of a plane that exists, and the distance between its rows.
    #[doc(hidden)] // For the tool's files in other formats.
    pub fn cells_from(&self, index: PlaneIndex) -> (&[u8], u64) {
        let (layout, level) = (&self.layout, self.levels[index.level as usize]);
        let faces_before = layout.faces().filter(|&face| face < index.face).count() as u32;
        let image = u64::from(index.layer * layout.face_count() + faces_before);
        let all_slices = layout.image_rows(index.level) * level.row_pitch + layout.luma_bytes(index.level);
        let slice_pitch =
            all_slices / u64::from(layout.level_size(index.level)[2]) + level.spare_rows * level.row_pitch;
        let start = level.offset + image * level.image_pitch + u64::from(index.slice) * slice_pitch;
        (&self.data[start as usize..], level.row_pitch)
    }
}

/// A texture of one level and one layer, so that a plane can be decoded alone.
impl<'a> From<Plane<'a>> for Image<'a> {
    fn from(plane: Plane<'a>) -> Self {
        let level = Placement { offset: 0, row_pitch: plane.row_pitch(), image_pitch: 0, spare_rows: 0 };
        Self::from_levels(plane.bytes().into(), plane.layout(), vec![level], Metadata::default())
    }
}

impl fmt::Debug for Image<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Image");
        fields.field("layout", &self.layout).field("metadata", &self.metadata).finish_non_exhaustive()
    }
}
