//! What an image is to become.

use super::options::Route;
use crate::format::{Codec, Output};

/// The texture that an image becomes on a device, before it exists.
#[derive(Clone, Debug)]
pub struct Blueprint<'a> {
    pub(super) descriptor: wgpu::TextureDescriptor<'a>,
    pub(super) view_dimension: wgpu::TextureViewDimension,
    /// The layers of the view. On GL the texture can have more.
    pub(super) view_layers: u32,
    pub(super) route: Route,
    pub(super) codec: Codec,
    pub(super) skipped_levels: u32,
    pub(super) bytes: u64,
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
}
