//! One set of blocks, on the host and on the device.

use bcn_wgpu::{DecodeOptions, Format, Image, Source, Target, reference};
use wgpu::{BufferUsages, TexelCopyBufferInfo};

use crate::gpu::{EXTENT, Gpu};
use crate::{SIDE, blocks};

pub struct Input<'a> {
    pub blocks: &'a [u8],
    pub image: Image<'a>,
    pub buffer: wgpu::Buffer,
    /// The reference's texels.
    pub expected: Vec<u8>,
}

impl<'a> Input<'a> {
    pub fn new(gpu: &Gpu, format: Format, blocks: &'a [u8]) -> Self {
        let image = blocks::image(format, blocks, SIDE, 1);
        let expected = reference::decode(&image, DecodeOptions::new()).unwrap();
        Self { blocks, image, buffer: gpu.buffer_with(blocks, BufferUsages::STORAGE), expected }
    }

    pub fn record(
        &self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        target: Target<'_>,
        options: DecodeOptions,
    ) {
        let source = Source::Buffer(TexelCopyBufferInfo { buffer: &self.buffer, layout: Default::default() });
        gpu.decoder.record(encoder, self.image.layout().format(), source, target, EXTENT, options).unwrap();
    }
}

pub fn into(buffer: &wgpu::Buffer) -> Target<'_> {
    Target::Buffer(TexelCopyBufferInfo { buffer, layout: Default::default() })
}
