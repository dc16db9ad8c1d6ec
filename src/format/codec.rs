//! A format with its output, and the shape of that output.
//!
//! An output is a grid of cells: texels, or blocks of 4x4 texels if it is compressed.

use std::fmt;

use wgpu::TextureFormat;

use super::{DecodeOptions, Format, Output};

/// The most blocks that the costliest kernels get in one dispatch, or in one submission of ours. By its
/// compiler's figures, one Mali-G57 core then takes 40 ms with each loop counted once. Panfrost ends a job at 500.
const COSTLIEST_BLOCKS: u64 = 65_536;
/// Those kernels' cost: see [`Codec::block_cost`].
const HIGHEST_BLOCK_COST: u64 = 24_000;
pub(crate) const SUBMISSION_COST: u64 = COSTLIEST_BLOCKS * HIGHEST_BLOCK_COST;

/// A format with an output that it really has. There is one kernel for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Codec {
    pub format: Format,
    pub output: Output,
}

impl Codec {
    pub fn new(format: Format, options: DecodeOptions) -> Self {
        let output = if format.has_output(options.output) { options.output } else { Output::Default };
        Self { format, output }
    }

    pub fn texture_format(self) -> TextureFormat {
        use {Format::*, TextureFormat as Texel};
        match (self.format, self.output) {
            (_, Output::Astc) => {
                Texel::Astc { block: wgpu::AstcBlock::B4x4, channel: wgpu::AstcChannel::Unorm }
            }
            (_, Output::AstcHdr) => {
                Texel::Astc { block: wgpu::AstcBlock::B4x4, channel: wgpu::AstcChannel::Hdr }
            }
            (_, Output::Rgb9e5) => Texel::Rgb9e5Ufloat,
            (Bc4Unorm, Output::Eac) => Texel::EacR11Unorm,
            (Bc4Snorm, Output::Eac) => Texel::EacR11Snorm,
            (Bc5Unorm, Output::Eac) => Texel::EacRg11Unorm,
            (Bc5Snorm, Output::Eac) => Texel::EacRg11Snorm,
            (Bc1 | Bc1Rgb | Bc2 | Bc3 | Bc7, _) => Texel::Rgba8Unorm,
            (Bc6hUfloat | Bc6hFloat, _) => Texel::Rgba16Float,
            (Bc4Unorm, Output::Default) => Texel::R8Unorm,
            (Bc4Snorm, Output::Default) => Texel::R8Snorm,
            (Bc5Unorm, Output::Default) => Texel::Rg8Unorm,
            (Bc5Snorm, Output::Default) => Texel::Rg8Snorm,
            (Bc4Unorm, Output::Norm16) => Texel::R16Unorm,
            (Bc4Snorm, Output::Norm16) => Texel::R16Snorm,
            (Bc5Unorm, Output::Norm16) => Texel::Rg16Unorm,
            (Bc5Snorm, Output::Norm16) => Texel::Rg16Snorm,
            (Bc4Unorm | Bc4Snorm, Output::Float16) => Texel::R16Float,
            (Bc5Unorm | Bc5Snorm, Output::Float16) => Texel::Rg16Float,
        }
    }

    pub fn is_compressed(self) -> bool {
        matches!(self.output, Output::Astc | Output::Eac | Output::AstcHdr)
    }

    /// The operations on words that the kernel takes for a hard block, rounded up. A test counts them.
    pub fn block_cost(self) -> u64 {
        use Format::*;
        match (self.format, self.output) {
            // BC6H takes a quarter fewer, but spills more on some phones.
            (Bc7, Output::Astc) | (_, Output::AstcHdr) => HIGHEST_BLOCK_COST,
            (Bc2 | Bc3, Output::Astc) => 11_000,
            (_, Output::Astc) => 6400,
            (Bc4Unorm | Bc4Snorm, Output::Eac) => 3000,
            (_, Output::Eac) => 6000,
            (_, Output::Rgb9e5) => 2700,
            (Bc4Unorm | Bc4Snorm, Output::Norm16 | Output::Float16) => 480,
            (_, Output::Norm16 | Output::Float16) => 960,
            (Bc1 | Bc1Rgb | Bc4Unorm | Bc4Snorm, Output::Default) => 250,
            (Bc2, Output::Default) => 330,
            (Bc3 | Bc5Unorm | Bc5Snorm, Output::Default) => 480,
            (Bc6hUfloat | Bc6hFloat | Bc7, Output::Default) => 1750,
        }
    }

    /// The cost of so many blocks, as a share of what one submission may have.
    pub fn share_of_submission(self, blocks: f64) -> f64 {
        blocks * self.block_cost() as f64 / SUBMISSION_COST as f64
    }

    /// Of a source block.
    pub fn block_bytes(self) -> u64 {
        self.format.block_bytes().into()
    }

    pub fn cell_bytes(self) -> u64 {
        self.texture_format().block_copy_size(None).expect("colour formats have a size").into()
    }

    /// The cells along one side of a block.
    pub fn cells_per_side(self) -> u32 {
        if self.is_compressed() { 1 } else { 4 }
    }

    /// The cells that cover `texels`.
    pub fn cells(self, texels: u32) -> u32 {
        if self.is_compressed() { texels.div_ceil(4) } else { texels }
    }

    /// The texels that those cells hold.
    pub fn padded(self, texels: u32) -> u32 {
        self.cells(texels) * (4 / self.cells_per_side())
    }

    /// The size of the cells that cover `width` texels.
    pub fn row_bytes(self, width: u32) -> u64 {
        u64::from(self.cells(width)) * self.cell_bytes()
    }

    /// The size of one block's output.
    pub fn output_block_bytes(self) -> u64 {
        self.row_bytes(4) * u64::from(self.cells_per_side())
    }

    /// The size of a span: what one invocation stores in each row of cells.
    pub fn span_bytes(self) -> u64 {
        self.row_bytes(4).max(16)
    }

    /// Twin of `BLOCKS_PER_SPAN` in the shaders.
    pub fn blocks_per_span(self) -> u32 {
        (self.span_bytes() / self.row_bytes(4)) as u32
    }

    /// The spans across `blocks` blocks.
    pub fn spans(self, blocks: u32) -> u32 {
        blocks.div_ceil(self.blocks_per_span())
    }
}

/// The name of its kernel.
impl fmt::Display for Codec {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.output {
            Output::Default => self.format.fmt(formatter),
            output => write!(formatter, "{} to {output}", self.format),
        }
    }
}
