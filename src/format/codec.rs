//! A format with its output, and the shape of what its kernel writes.

use std::fmt;

use wgpu::TextureFormat;

use super::output_table::{Source, UNIT_BLOCK_COST};
use super::{Cell, CellFormat, DecodeOptions, Format, HasCells, Output};

/// The most blocks of BC6H to ASTC in one dispatch, or in one submission of ours. By its compiler's figures, one
/// Mali-G57 core then takes about 20 ms with each loop counted once. Panfrost ends a job at 500.
const UNIT_BLOCKS: u64 = 65_536;
pub(crate) const SUBMISSION_COST: u64 = UNIT_BLOCKS * UNIT_BLOCK_COST as u64;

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

    pub fn options(self) -> DecodeOptions {
        DecodeOptions::new().output(self.output)
    }

    fn form(self) -> (&'static CellFormat, &'static Source) {
        self.output.row().form_of(self.format).expect("a codec's format has its output")
    }

    pub fn cell_format(self) -> &'static CellFormat {
        self.form().0
    }

    pub fn texture_format(self) -> TextureFormat {
        self.cell_format().wgpu
    }

    /// Whether its cells are blocks.
    pub fn is_compressed(self) -> bool {
        self.cell().size != [1, 1]
    }

    /// Whether `keep_compressed` may choose it.
    pub fn is_automatic(self) -> bool {
        self.form().1.is_automatic
    }

    /// The operations on words that the kernel takes for a hard block.
    pub fn block_cost(self) -> u64 {
        self.form().1.cost.into()
    }

    /// The cost of so many blocks, as a share of what one submission may have.
    pub fn share_of_submission(self, blocks: f64) -> f64 {
        blocks * self.block_cost() as f64 / SUBMISSION_COST as f64
    }

    /// Of a source block.
    pub fn block_bytes(self) -> u64 {
        self.format.block_bytes().into()
    }

    /// The rows of cells that a row of blocks becomes.
    pub fn rows_per_block(self) -> u32 {
        self.cell().down(4)
    }

    /// The size of one block's output.
    pub fn output_block_bytes(self) -> u64 {
        self.cell().row_bytes(4) * u64::from(self.rows_per_block())
    }

    /// The size of a span: what one invocation stores in each row of cells.
    pub fn span_bytes(self) -> u64 {
        self.cell().row_bytes(4).max(16)
    }

    /// Twin of `BLOCKS_PER_SPAN` in the shaders.
    pub fn blocks_per_span(self) -> u32 {
        (self.span_bytes() / self.cell().row_bytes(4)) as u32
    }

    /// The spans across `blocks` blocks.
    pub fn spans(self, blocks: u32) -> u32 {
        blocks.div_ceil(self.blocks_per_span())
    }
}

/// Those of its output.
impl HasCells for Codec {
    fn cell(self) -> Cell {
        self.cell_format().cell()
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
