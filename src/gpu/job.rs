//! One plane's way through the GPU: where its blocks are, and where its texels go.

use wgpu::{Buffer, TexelCopyTextureInfo};

use crate::plane::Plane;

pub(super) struct Job<'a> {
    /// In texels.
    pub size: [u32; 2],
    pub input: Input<'a>,
    pub sink: Sink<'a>,
}

pub(super) enum Input<'a> {
    Host(Plane<'a>),
    Buffer(Rows),
    /// One texel per block.
    Texture(TexelCopyTextureInfo<'a>),
}

pub(super) enum Sink<'a> {
    /// The texels stay in scratch memory until the next pass.
    Scratch,
    Buffer(Rows),
    Texture(TexelCopyTextureInfo<'a>),
}

impl<'a> Job<'a> {
    pub fn from_host(plane: Plane<'a>, sink: Sink<'a>) -> Self {
        Self { size: [plane.width(), plane.height()], input: Input::Host(plane), sink }
    }

    /// Whether a kernel binds a buffer of the caller's, which takes a dispatch per tile.
    pub fn is_bound_directly(&self) -> bool {
        matches!(self.input, Input::Buffer(_)) || matches!(self.sink, Sink::Buffer(_))
    }

    /// Whether the CPU can do it as well.
    pub fn is_upload(&self) -> bool {
        matches!((&self.input, &self.sink), (Input::Host(_), Sink::Texture(_)))
    }
}

/// Rows of blocks or texels in a buffer, in bytes.
#[derive(Clone, Debug)]
pub(super) struct Rows {
    pub buffer: Buffer,
    pub offset: u64,
    pub pitch: u64,
}

impl Rows {
    /// The same rows from a later row, and from `bytes` into it.
    pub fn advance(&self, rows: u32, bytes: u64) -> Self {
        Self { offset: self.offset + u64::from(rows) * self.pitch + bytes, ..self.clone() }
    }
}

/// For a copy between one slice of a texture and rows that are `pitch` bytes apart.
pub(super) fn buffer_copy(buffer: &Buffer, offset: u64, pitch: u64) -> wgpu::TexelCopyBufferInfo<'_> {
    let layout =
        wgpu::TexelCopyBufferLayout { offset, bytes_per_row: Some(pitch as u32), rows_per_image: None };
    wgpu::TexelCopyBufferInfo { buffer, layout }
}

pub(super) fn moved<'a>(texture: &TexelCopyTextureInfo<'a>, [x, y]: [u32; 2]) -> TexelCopyTextureInfo<'a> {
    let origin = wgpu::Origin3d { x: texture.origin.x + x, y: texture.origin.y + y, z: texture.origin.z };
    TexelCopyTextureInfo { origin, ..*texture }
}

pub(super) fn extent([width, height]: [u32; 2]) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers: 1 }
}
