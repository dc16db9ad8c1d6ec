//! The size and shape of a texture, and all arithmetic on them.

use std::fmt;

use crate::error::{Error, Result, check_range};
use crate::format::{Codec, DecodeOptions, Format, HasCells};

/// What a texture holds besides its width and height.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// One image.
    D2,
    /// This many images.
    D2Array(u32),
    /// Six square faces, in the order +X, -X, +Y, -Y, +Z, -Z.
    Cube,
    /// This many cubes.
    CubeArray(u32),
    /// The faces of a cube that are marked `true`, as old DDS files allow.
    PartialCube([bool; 6]),
    /// A volume of this many slices. Its depth halves with each level.
    D3(u32),
    /// An array of volumes, as KTX allows. It decodes to texels, but wgpu has no such texture.
    D3Array {
        /// Slices in each volume.
        depth: u32,
        /// The number of volumes.
        layers: u32,
    },
}

/// Names one [`Plane`](crate::Plane) of a texture. The default is the first plane of a whole texture.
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

/// The format, size, shape and level count of a texture.
///
/// Every `Layout` is valid: no size is zero, and no size computed from it overflows. The type parameter
/// lets the `bcn` tool describe files in other formats, and needs no naming.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout<F = Format> {
    format: F,
    width: u32,
    height: u32,
    shape: Shape,
    mip_level_count: u32,
}

/// Bounds that keep texel coordinates inside `u32` and byte counts inside `u64`.
const MAX_SIDE: u32 = 1 << 28;
const MAX_TEXELS: u128 = 1 << 56;

impl Layout {
    /// Describes a texture. The size is in texels, and need not be a multiple of 4.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidLayout`] for a zero or absurd size, a cube that is not square, or more
    /// levels than a full chain has.
    pub fn new(format: Format, width: u32, height: u32, shape: Shape, mip_level_count: u32) -> Result<Self> {
        Self::of_cells(format, width, height, shape, mip_level_count)
    }

    /// The size of all decoded texels, or of all transcoded blocks, without padding between them.
    pub fn decoded_bytes(&self, options: DecodeOptions) -> u64 {
        self.with_format(Codec::new(self.format, options)).compressed_bytes()
    }

    /// The work that the kernels have with all blocks, as a share of what one submission should hold. See
    /// [`Decode::cost`](crate::Decode::cost).
    pub fn cost(&self, options: DecodeOptions) -> f64 {
        let blocks = self.compressed_bytes() / u64::from(self.format.block_bytes());
        Codec::new(self.format, options).share_of_submission(blocks as f64)
    }
}

// The readers and the planner call the small methods many times over. Inlined, they add kilobytes to a wasm build.
impl<F: HasCells> Layout<F> {
    pub(crate) fn of_cells(
        format: F,
        width: u32,
        height: u32,
        shape: Shape,
        mip_level_count: u32,
    ) -> Result<Self> {
        let layout = Self { format, width, height, shape, mip_level_count };
        let depth = layout.depth();
        let images = u64::from(layout.layer_count()) * u64::from(layout.face_count());
        let refuse = |reason: &str| Err(Error::invalid_layout(format!("{layout}: {reason}")));

        if width == 0 || height == 0 || depth == 0 || images == 0 || mip_level_count == 0 {
            return refuse("a size or count is zero");
        }
        if width.max(height).max(depth) > MAX_SIDE || images > MAX_SIDE.into() {
            return refuse("too large");
        }
        let padded = [blocks(width) * 4, blocks(height) * 4, depth, images as u32];
        if padded.into_iter().map(u128::from).product::<u128>() > MAX_TEXELS {
            return refuse("too large");
        }
        if layout.is_cube() && width != height {
            return refuse("the faces of a cube must be square");
        }
        if mip_level_count > layout.full_chain() {
            return refuse("more levels than a full chain has");
        }
        Ok(layout)
    }

    /// The block format.
    pub fn format(&self) -> F {
        self.format
    }

    /// The width of the largest level, in texels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The height of the largest level, in texels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The slices of the largest level: 1, unless this is a volume.
    #[inline(never)]
    pub fn depth(&self) -> u32 {
        match self.shape {
            Shape::D3(depth) | Shape::D3Array { depth, .. } => depth,
            _ => 1,
        }
    }

    /// The shape.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The number of mip levels.
    pub fn mip_level_count(&self) -> u32 {
        self.mip_level_count
    }

    /// The elements of an array, of which a whole cube is one. Otherwise 1.
    #[inline(never)]
    pub fn layer_count(&self) -> u32 {
        match self.shape {
            Shape::D2Array(layers) | Shape::CubeArray(layers) | Shape::D3Array { layers, .. } => layers,
            _ => 1,
        }
    }

    /// The faces stored for each layer: 1, unless this is a cube.
    pub fn face_count(&self) -> u32 {
        self.present_faces().into_iter().map(u32::from).sum()
    }

    /// The numbers of the faces stored for each layer, from 0 for +X to 5 for -Z.
    /// A texture that is not a cube has only face 0.
    pub fn faces(&self) -> impl Iterator<Item = u32> + use<F> {
        let present = self.present_faces();
        (0..6).filter(move |&face| present[face as usize])
    }

    fn present_faces(&self) -> [bool; 6] {
        match self.shape {
            Shape::Cube | Shape::CubeArray(_) => [true; 6],
            Shape::PartialCube(present) => present,
            _ => [true, false, false, false, false, false],
        }
    }

    /// Whether this is a cube, part of one, or an array of them.
    pub fn is_cube(&self) -> bool {
        matches!(self.shape, Shape::Cube | Shape::CubeArray(_) | Shape::PartialCube(_))
    }

    /// The width, height and depth of a level. Each halves per level, and stops at 1.
    #[inline(never)]
    pub fn level_size(&self, level: u32) -> [u32; 3] {
        [self.width, self.height, self.depth()].map(|side| side.checked_shr(level).unwrap_or(0).max(1))
    }

    /// Every plane, in the order of decoded texels: by level, then layer, then face, then slice.
    pub fn plane_indices(&self) -> impl Iterator<Item = PlaneIndex> + use<F> {
        let layout = *self;
        (0..layout.mip_level_count).flat_map(move |level| {
            let slices = layout.level_size(level)[2];
            (0..layout.layer_count()).flat_map(move |layer| {
                layout.faces().flat_map(move |face| {
                    (0..slices).map(move |slice| PlaneIndex { level, layer, face, slice })
                })
            })
        })
    }

    /// How many planes [`Self::plane_indices`] gives.
    pub fn plane_count(&self) -> u64 {
        (0..self.mip_level_count).map(|level| self.planes_in(level)).sum()
    }

    /// The plane that has this place among [`Self::plane_indices`], if there are so many.
    #[inline(never)]
    pub fn plane_index(&self, mut number: u64) -> Option<PlaneIndex> {
        for level in 0..self.mip_level_count {
            if number < self.planes_in(level) {
                let slices = u64::from(self.level_size(level)[2]);
                let (image, slice) = ((number / slices) as u32, (number % slices) as u32);
                let face = self.faces().nth((image % self.face_count()) as usize)?;
                return Some(PlaneIndex { level, layer: image / self.face_count(), face, slice });
            }
            number -= self.planes_in(level);
        }
        None
    }

    #[inline(never)]
    fn planes_in(&self, level: u32) -> u64 {
        u64::from(self.level_size(level)[2]) * u64::from(self.image_count())
    }

    /// Whether the texture has this plane.
    ///
    /// # Errors
    ///
    /// As [`Image::plane`](crate::Image::plane).
    #[doc(hidden)] // For the tool's uncompressed files.
    pub fn check_plane(&self, index: PlaneIndex) -> Result<()> {
        let check = |what, value: u32, count: u32| check_range(what, value.into(), (count - 1).into());
        check("the mip level", index.level, self.mip_level_count)?;
        check("the layer", index.layer, self.layer_count())?;
        check("the face", index.face, if self.is_cube() { 6 } else { 1 })?;
        check("the slice", index.slice, self.level_size(index.level)[2])?;
        if !self.faces().any(|face| face == index.face) {
            return Err(Error::mismatch("this partial cube does not have that face"));
        }
        Ok(())
    }

    /// The size of all blocks, without padding between them.
    #[inline(never)]
    pub fn compressed_bytes(&self) -> u64 {
        (0..self.mip_level_count).map(|level| self.level_bytes(level)).sum()
    }

    /// The same texture in other cells.
    #[doc(hidden)] // For the tool.
    pub fn with_format<G>(&self, format: G) -> Layout<G> {
        let Self { width, height, shape, mip_level_count, .. } = *self;
        Layout { format, width, height, shape, mip_level_count }
    }

    /// The texels of all planes.
    pub(crate) fn texel_count(&self) -> u64 {
        let chain: u64 = (0..self.mip_level_count).map(|level| self.image_texels(level)).sum();
        chain * u64::from(self.image_count())
    }

    /// The layers of a texture, which has a place for all six faces of each cube. A volume has one.
    pub fn texture_layers(&self) -> u32 {
        self.layer_count() * if self.is_cube() { 6 } else { 1 }
    }

    /// A plane's layer or slice in a texture. The index is one of [`Self::plane_indices`].
    pub fn texture_z(&self, index: PlaneIndex) -> u32 {
        let first_face = index.layer.saturating_mul(if self.is_cube() { 6 } else { 1 });
        first_face.saturating_add(index.face).saturating_add(index.slice)
    }

    /// One image of one level, in a size that is known to be valid.
    pub(crate) fn flat(format: F, [width, height]: [u32; 2]) -> Self {
        Self { format, width, height, shape: Shape::D2, mip_level_count: 1 }
    }

    /// The number of levels down to 1x1.
    #[inline(never)]
    pub(crate) fn full_chain(&self) -> u32 {
        self.width.max(self.height).max(self.depth()).ilog2() + 1
    }

    /// Layers times faces.
    #[inline(never)]
    pub(crate) fn image_count(&self) -> u32 {
        self.layer_count() * self.face_count()
    }

    /// The size of one row of cells.
    #[inline(never)]
    pub(crate) fn row_bytes(&self, level: u32) -> u64 {
        self.format.cell().row_bytes(self.level_size(level)[0])
    }

    /// The rows of cells in one image, over all its slices.
    #[inline(never)]
    pub(crate) fn image_rows(&self, level: u32) -> u64 {
        let [_, height, depth] = self.level_size(level);
        u64::from(self.format.cell().down(height)) * u64::from(depth)
    }

    #[inline(never)]
    fn image_texels(&self, level: u32) -> u64 {
        self.level_size(level).map(u64::from).iter().product()
    }

    /// What one image takes besides its rows of cells: see [`Cell::luma_bytes`].
    pub(crate) fn luma_bytes(&self, level: u32) -> u64 {
        self.image_texels(level) * u64::from(self.format.cell().luma_bytes)
    }

    /// The size of one layer or face.
    #[inline(never)]
    pub(crate) fn image_bytes(&self, level: u32) -> u64 {
        self.row_bytes(level) * self.image_rows(level) + self.luma_bytes(level)
    }

    /// The size of all layers and faces.
    #[inline(never)]
    pub(crate) fn level_bytes(&self, level: u32) -> u64 {
        self.image_bytes(level) * u64::from(self.image_count())
    }

    /// The same texture with at least one level, and at most a full chain.
    #[inline(never)]
    pub(crate) fn with_levels(mut self, count: u32) -> Self {
        self.mip_level_count = count.clamp(1, self.full_chain());
        self
    }

    /// The same texture without its `count` largest levels. The last level is always kept.
    #[must_use]
    pub fn skip_levels(self, count: u32) -> Self {
        let count = count.min(self.mip_level_count - 1);
        let [width, height, depth] = self.level_size(count);
        let shape = match self.shape {
            Shape::D3(_) => Shape::D3(depth),
            Shape::D3Array { layers, .. } => Shape::D3Array { depth, layers },
            flat => flat,
        };
        Self { width, height, shape, mip_level_count: self.mip_level_count - count, ..self }
    }
}

/// Prints as, for example, `bc7 256x256 cube, 9 levels`.
impl<F: HasCells> fmt::Display for Layout<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}x{}", self.format, self.width, self.height)?;
        match self.shape {
            Shape::D2 => Ok(()),
            Shape::D2Array(layers) => write!(formatter, " array of {layers}"),
            Shape::Cube => write!(formatter, " cube"),
            Shape::CubeArray(layers) => write!(formatter, " cube array of {layers}"),
            Shape::PartialCube(_) => write!(formatter, " cube with {} of 6 faces", self.face_count()),
            Shape::D3(depth) => write!(formatter, "x{depth} volume"),
            Shape::D3Array { depth, layers } => write!(formatter, "x{depth} volume array of {layers}"),
        }?;
        let plural = if self.mip_level_count == 1 { "" } else { "s" };
        write!(formatter, ", {} level{plural}", self.mip_level_count)
    }
}

/// The number of blocks that cover `texels`.
pub(crate) fn blocks(texels: u32) -> u32 {
    texels.div_ceil(4)
}

/// The size of the row of blocks that covers `width` texels.
pub(crate) fn row_bytes(format: Format, width: u32) -> u64 {
    format.cell().row_bytes(width)
}
