//! The texture that blocks are to become, and the transfers that fill it.

use super::options::Route;
use super::steps::Region;
use super::transfer::{Place, Transfer};
use crate::error::{Error, Result, check_range};
use crate::format::{CellFormat, Codec, DecodeOptions, Format, Output};
use crate::image::Image;
use crate::layout::{Layout, PlaneIndex};
use crate::parts::Parts;

/// The texture that blocks become on a device, before it exists.
#[derive(Clone, Debug)]
pub struct Blueprint<'a> {
    pub(crate) descriptor: wgpu::TextureDescriptor<'a>,
    pub(crate) view_dimension: wgpu::TextureViewDimension,
    pub(crate) layout: Layout,
    pub(crate) cells: CellFormat,
    pub(crate) route: Route,
    pub(crate) codec: Codec,
    pub(crate) skipped_levels: u32,
    pub(crate) flip_y: bool,
    pub(crate) bytes: u64,
}

impl<'a> Blueprint<'a> {
    /// Its size, levels, format and usages.
    pub fn descriptor(&self) -> &wgpu::TextureDescriptor<'a> {
        &self.descriptor
    }

    /// As [`DecodedTexture::view_dimension`](crate::DecodedTexture::view_dimension).
    pub fn view_dimension(&self) -> wgpu::TextureViewDimension {
        self.view_dimension
    }

    /// The blocks that fill it: the layout that it was chosen for, without the skipped levels.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// Its format in each API.
    pub fn cell_format(&self) -> CellFormat {
        self.cells
    }

    /// How it is to be made.
    pub fn route(&self) -> Route {
        self.route
    }

    /// As [`DecodedTexture::output`](crate::DecodedTexture::output).
    pub fn output(&self) -> Output {
        self.codec.output
    }

    /// The kernel that fills it on [`Route::Kernels`], as [`Pass::kernel`](super::Pass::kernel) names it.
    pub fn kernel(&self) -> (Format, DecodeOptions) {
        (self.codec.format, self.codec.options())
    }

    /// The image's level that is the texture's first.
    pub fn skipped_levels(&self) -> u32 {
        self.skipped_levels
    }

    /// The size of its texels or blocks, without any padding that the driver adds.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Whether the host must first turn the blocks. The plan's steps then read each plane from the result of
    /// [`Plane::flip_y`](crate::Plane::flip_y), in place of [`Plane::bytes`](crate::Plane::bytes).
    pub fn flips_blocks(&self) -> bool {
        self.flip_y && self.cells.cell_side() > 1
    }

    /// Whether the steps turn the texels of each region as they write them.
    pub fn flips_texels(&self) -> bool {
        self.flip_y && !self.flips_blocks()
    }

    /// All of one plane in the texture. The index is one of [`Self::layout`], so it does not count skipped levels.
    ///
    /// # Errors
    ///
    /// As [`Image::plane`], if there is no such plane.
    pub fn region(&self, index: PlaneIndex) -> Result<Region> {
        self.layout.check_plane(index)?;
        let [width, height, _] = self.layout.level_size(index.level);
        Ok(Region::new(index.level, [0, 0, self.layout.texture_z(index)], [width, height]))
    }

    /// The transfer that fills a region of the texture, from blocks whose first one is at `from`.
    ///
    /// A region of texels can lie anywhere. In a compressed texture its edges lie between blocks, or on the level's
    /// edge. It may reach past that edge to the end of a block.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] or [`Error::Misaligned`] if the texture has no such region.
    pub fn transfer(&self, from: Place, to: Region) -> Result<Transfer> {
        check_range("the mip level", to.mip_level.into(), (self.layout.mip_level_count() - 1).into())?;
        let [width, height, depth] = self.layout.level_size(to.mip_level);
        let last_z = depth * self.layout.texture_layers() - 1;
        check_range("the layer or slice", to.origin[2].into(), last_z.into())?;
        let size = to.size_within([width, height], self.cells.cell_side())?;
        let (format, options) = self.kernel();
        let transfer =
            Transfer::new(format, size, from, Place::Texture { mip_level: to.mip_level, origin: to.origin });
        let transfer = transfer.options(options).route(self.route).flip_texels(self.flips_texels());
        Ok(Transfer { texture_format: Some(transfer.cell_format().wgpu()), ..transfer })
    }

    /// A transfer for each kept plane of a whole image, under its number among [`Image::planes`]. Each starts at the
    /// first of [`Plane::bytes`](crate::Plane::bytes), or of [`Self::turned_blocks`].
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`] if the image has another layout than the one that was chosen for.
    pub fn transfers(&self, image: &Image<'_>) -> Result<Vec<Transfer>> {
        if image.layout().skip_levels(self.skipped_levels) != self.layout {
            return Err(Error::mismatch(format!(
                "the image is {}, which this texture is not for",
                image.layout()
            )));
        }
        let mut transfers = Vec::new();
        for (number, (index, plane)) in image.planes().enumerate() {
            let Some(level) = index.level.checked_sub(self.skipped_levels) else { continue };
            let region = self.region(PlaneIndex { level, ..index })?;
            let pitch = if self.flips_blocks() { 0 } else { plane.row_pitch() };
            transfers.push(self.transfer(Place::Memory { offset: 0, pitch }, region)?.number(number));
        }
        Ok(transfers)
    }

    /// If it [flips blocks](Self::flips_blocks), those of each plane of the image, with none for a skipped plane.
    /// Otherwise the list is empty.
    ///
    /// # Errors
    ///
    /// As [`Plane::flip_y`](crate::Plane::flip_y), and [`Error::Mismatch`] if the parts lack turning.
    pub fn turned_blocks(&self, image: &Image<'_>, parts: &Parts) -> Result<Vec<Vec<u8>>> {
        let mut turned = Vec::new();
        for (index, plane) in image.planes().take_while(|_| self.flips_blocks()) {
            let is_kept = index.level >= self.skipped_levels;
            turned.push(if is_kept { (parts.turning()?.flip_y)(plane)? } else { Vec::new() });
        }
        Ok(turned)
    }
}
