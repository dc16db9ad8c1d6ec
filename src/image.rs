//! A compressed texture in memory.

use std::{borrow::Cow, fmt};

use crate::error::{Error, Result, check_length, check_range};
use crate::layout::{Layout, blocks};
use crate::metadata::Metadata;
use crate::packing::{Packing, Placement};
use crate::plane::Plane;

/// The blocks of a texture with all its levels, layers, faces and slices.
///
/// It borrows the bytes that it was made from. Only supercompressed KTX2 levels are copied.
#[derive(Clone)]
pub struct Image<'a> {
    layout: Layout,
    metadata: Metadata,
    data: Cow<'a, [u8]>,
    /// One per level, all inside `data`.
    levels: Vec<Placement>,
}

/// Names one [`Plane`] of an [`Image`]. The default is the first plane of a whole texture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PlaneIndex {
    /// The mip level; 0 is the largest.
    pub level: u32,
    /// The element of an array.
    pub layer: u32,
    /// The face of a cube, from 0 for +X to 5 for -Z.
    pub face: u32,
    /// The slice of a volume.
    pub slice: u32,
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
    /// [`Error::TooShort`] if the blocks do not all lie in `bytes`, and [`Error::InvalidLayout`] if
    /// the row pitch is shorter than a row.
    pub fn from_blocks(bytes: &'a [u8], layout: Layout, packing: Packing) -> Result<Self> {
        let (levels, end) = packing.place(&layout)?;
        check_length("the block data", end, bytes.len() as u64)?;
        Ok(Self::from_levels(bytes.into(), layout, levels, Metadata::default()))
    }

    /// The caller has checked that every level lies inside `data`.
    pub(crate) fn from_levels(
        data: Cow<'a, [u8]>,
        layout: Layout,
        levels: Vec<Placement>,
        metadata: Metadata,
    ) -> Self {
        Self { layout, metadata, data, levels }
    }

    /// The format, size and shape.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// What the file says about colour space, alpha and orientation, and any warnings.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// Copies borrowed bytes, so that the image can outlive them.
    pub fn into_owned(self) -> Image<'static> {
        Image::from_levels(self.data.into_owned().into(), self.layout, self.levels, self.metadata)
    }

    /// One two-dimensional part of the texture.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if there is no such level, layer, face or slice, and
    /// [`Error::Mismatch`] for a face that a partial cube lacks.
    pub fn plane(&self, index: PlaneIndex) -> Result<Plane<'_>> {
        let layout = &self.layout;
        let check = |what, value: u32, count: u32| check_range(what, value.into(), (count - 1).into());
        check("the mip level", index.level, layout.mip_level_count())?;
        check("the layer", index.layer, layout.layer_count())?;
        check("the face", index.face, if layout.is_cube() { 6 } else { 1 })?;
        check("the slice", index.slice, layout.level_size(index.level)[2])?;
        if !layout.faces().any(|face| face == index.face) {
            return Err(Error::mismatch("this partial cube does not have that face"));
        }
        Ok(self.plane_at(index))
    }

    /// Every plane, in the order of decoded texels: by level, then layer, then face, then slice.
    pub fn planes(&self) -> impl Iterator<Item = (PlaneIndex, Plane<'_>)> {
        let layout = self.layout;
        let indices = (0..layout.mip_level_count()).flat_map(move |level| {
            let slices = layout.level_size(level)[2];
            (0..layout.layer_count()).flat_map(move |layer| {
                layout.faces().flat_map(move |face| {
                    (0..slices).map(move |slice| PlaneIndex { level, layer, face, slice })
                })
            })
        });
        indices.map(|index| (index, self.plane_at(index)))
    }

    fn plane_at(&self, index: PlaneIndex) -> Plane<'_> {
        let [width, height, _] = self.layout.level_size(index.level);
        let level = self.levels[index.level as usize];
        let faces_before = self.layout.faces().filter(|&face| face < index.face).count() as u32;
        let image = u64::from(index.layer * self.layout.face_count() + faces_before);
        let row = u64::from(index.slice) * u64::from(blocks(height));
        let start = level.offset + image * level.image_pitch + row * level.row_pitch;
        Plane::new(self.layout.format(), [width, height], &self.data[start as usize..], level.row_pitch)
    }
}

/// A texture of one level and one layer, so that a plane can be decoded alone.
impl<'a> From<Plane<'a>> for Image<'a> {
    fn from(plane: Plane<'a>) -> Self {
        let level = Placement { offset: 0, row_pitch: plane.row_pitch(), image_pitch: 0 };
        Self::from_levels(plane.bytes().into(), plane.layout(), vec![level], Metadata::default())
    }
}

impl fmt::Debug for Image<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Image");
        fields.field("layout", &self.layout).field("metadata", &self.metadata).finish_non_exhaustive()
    }
}
