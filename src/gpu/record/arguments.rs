//! The arguments of `record`: a decode, its source and its target.

use wgpu::{Extent3d, TexelCopyBufferInfo, TexelCopyBufferLayout, TexelCopyTextureInfo};

use crate::format::{Codec, DecodeOptions, Format};
use crate::layout::blocks;
#[cfg(doc)]
use crate::{Decoder, Output};

/// One decode of [`Decoder::record_batch`].
#[derive(Clone, Copy, Debug)]
pub struct Decode<'a> {
    pub(super) format: Format,
    pub(super) source: Source<'a>,
    pub(super) target: Target<'a>,
    pub(super) size: Extent3d,
    pub(super) options: DecodeOptions,
    pub(super) flips_texels: bool,
}

impl<'a> Decode<'a> {
    /// The arguments are those of [`Decoder::record`], with the default options.
    pub fn new(format: Format, source: Source<'a>, target: Target<'a>, size: Extent3d) -> Self {
        Self { format, source, target, size, options: DecodeOptions::new(), flips_texels: false }
    }

    /// Chooses the output.
    #[must_use]
    pub fn options(mut self, options: DecodeOptions) -> Self {
        self.options = options;
        self
    }

    /// Turns each layer of the region upside down in its place. The target must be a texture of texels.
    #[must_use]
    pub fn flip_texels(mut self, flips_texels: bool) -> Self {
        self.flips_texels = flips_texels;
        self
    }

    /// The work that its kernel has, as a share of what one submission should hold.
    ///
    /// A driver ends a submission that runs for too long: Panfrost after half a second, and Windows after
    /// two. Keep the sum over a submission at most 1, which is 32,768 blocks of BC7 to ASTC, and cut a
    /// larger decode into bands of rows. The figures may change between releases.
    pub fn cost(&self) -> f64 {
        let counts = [blocks(self.size.width), blocks(self.size.height), self.size.depth_or_array_layers];
        Codec::new(self.format, self.options).share_of_submission(counts.map(f64::from).iter().product())
    }
}

/// Where [`Decoder::record`] finds blocks.
///
/// In a layout, `bytes_per_row` is the distance between rows of blocks, and `rows_per_image` counts
/// rows of blocks. `None` means no padding. Rows need not be aligned to 256 bytes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Source<'a> {
    /// A buffer with the `STORAGE` usage. Its offset and pitch are multiples of
    /// [`Format::block_bytes`].
    Buffer(TexelCopyBufferInfo<'a>),
    /// A texture of one texel per block, with the `COPY_SRC` usage: `Rg32Uint` for blocks of 8
    /// bytes, `Rgba32Uint` for 16. Its origin counts blocks.
    Texture(TexelCopyTextureInfo<'a>),
    /// Host memory, which is copied during the call. Into a texture, this works without kernels too.
    Bytes(&'a [u8], TexelCopyBufferLayout),
}

/// Where [`Decoder::record`] puts texels.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Target<'a> {
    /// A buffer with the `STORAGE` usage.
    ///
    /// It receives whole blocks, and rows in whole spans of 16 bytes (32 for BC6H). So the height is
    /// rounded up to a multiple of 4, and a row's length to a multiple of the span.
    /// `bytes_per_row` is the distance between rows of texels, `rows_per_image` counts those rows,
    /// and `None` means no further padding. The offset and pitch are multiples of the span.
    ///
    /// In a compressed output such as [`Output::Astc`], a span is 16 bytes of whole blocks, and
    /// rows are rows of blocks.
    Buffer(TexelCopyBufferInfo<'a>),
    /// A region of a texture with the `COPY_DST` usage, in [`Format::decoded_format`] for either
    /// colour space. It can start at any texel, and nothing outside it is written.
    ///
    /// In a compressed output its edges lie between blocks, or on the level's edge. On GL, a region under
    /// 16 blocks wide (32 if they have 8 bytes) needs [`Source::Bytes`], and is written through the queue: ahead of
    /// the next submission, as by [`wgpu::Queue::write_texture`].
    Texture(TexelCopyTextureInfo<'a>),
}
