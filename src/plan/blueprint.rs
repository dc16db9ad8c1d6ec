//! What an image is to become.

use super::options::Route;
use super::transfer::{Place, Transfer};
use crate::format::{Codec, HasCells, Output};
use crate::image::Image;

/// The texture that an image becomes on a device, before it exists.
#[derive(Clone, Debug)]
pub struct Blueprint<'a> {
    pub(crate) descriptor: wgpu::TextureDescriptor<'a>,
    pub(crate) view_dimension: wgpu::TextureViewDimension,
    /// The layers of the view. On GL the texture can have more.
    pub(crate) view_layers: u32,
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

    /// How it is to be made.
    pub fn route(&self) -> Route {
        self.route
    }

    /// As [`DecodedTexture::output`](crate::DecodedTexture::output).
    pub fn output(&self) -> Output {
        self.codec.output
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
        self.flip_y && (self.route == Route::Native || self.codec.is_compressed())
    }

    /// One for each kept plane of its image.
    pub(crate) fn transfers<'b>(&self, image: &'b Image<'b>) -> impl Iterator<Item = Transfer> + use<'b> {
        let Self { codec, route, skipped_levels, .. } = *self;
        let (layout, flips_blocks) = (image.layout(), self.flips_blocks());
        let flips_texels = self.flip_y && !flips_blocks;
        image.planes().enumerate().filter_map(move |(number, (index, plane))| {
            let size = [plane.width(), plane.height()];
            let pitch = if flips_blocks { codec.format.cell().row_bytes(size[0]) } else { plane.row_pitch() };
            let from = Place::Host { offset: 0, pitch };
            let origin = [0, 0, layout.texture_z(index)];
            let to = Place::Texture { mip_level: index.level.checked_sub(skipped_levels)?, origin };
            Some(Transfer { plane: number, codec, route, size, from, to, flips_texels })
        })
    }
}
