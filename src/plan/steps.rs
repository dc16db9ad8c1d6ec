//! What a host does in a pass.

use std::ops::Range;

use super::options::Route;
use crate::error::{Result, check_alignment, check_range};
use crate::format::{Cell, Codec, DecodeOptions, Format, SUBMISSION_COST};

/// Steps that share the host's two buffers, in the order of these fields.
///
/// From memory into a texture, a pass of [`Route::Kernels`] has stages, dispatches and copies, and a pass of any other
/// route has uploads. Every pass can use the same two buffers, as nothing in them outlives it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pass {
    pub(crate) codec: Codec,
    /// In the unit of [`Codec::block_cost`].
    pub(super) work: u64,
    /// What does its work.
    pub route: Route,
    /// The number of its batch among [`Plan::batches`](super::Plan::batches).
    pub batch: usize,
    /// Whether the CPU must reverse the rows of texels that it decodes for each step. A kernel's grid has that in it.
    pub flips_texels: bool,
    /// The least size of the input buffer, or 0 if no step uses it.
    pub input_bytes: u64,
    /// The least size of the output buffer, or 0 if no step uses it.
    pub output_bytes: u64,
    /// The size of what [`Pass::stage`] writes: the input buffer, or the cells of all uploads.
    pub staging_bytes: u64,
    /// Blocks that go from memory into the input buffer.
    pub stages: Vec<Stage>,
    /// Blocks that go from a source texture into the input buffer. Their regions count blocks.
    pub fetches: Vec<Copy>,
    /// Runs of the kernel. They are independent, so one compute pass can have them all.
    pub dispatches: Vec<Dispatch>,
    /// In place of those three: blocks that go through the CPU into the output buffer.
    pub(crate) decodes: Vec<Stage>,
    /// Cells that go from a buffer into the texture.
    pub copies: Vec<Copy>,
    /// Cells that go from the output buffer into memory.
    pub reads: Vec<Stage>,
    /// Blocks that go from memory to their destination without a kernel.
    pub uploads: Vec<Upload>,
}

impl Pass {
    pub(super) fn new(codec: Codec, route: Route, flips_texels: bool) -> Self {
        Self {
            codec,
            work: 0,
            route,
            batch: 0,
            flips_texels,
            input_bytes: 0,
            output_bytes: 0,
            staging_bytes: 0,
            stages: Vec::new(),
            fetches: Vec::new(),
            dispatches: Vec::new(),
            decodes: Vec::new(),
            copies: Vec::new(),
            reads: Vec::new(),
            uploads: Vec::new(),
        }
    }

    /// The arguments of [`shader::wgsl`](crate::shader::wgsl) for its kernel. The options are also those for the CPU.
    pub fn kernel(&self) -> (Format, DecodeOptions) {
        (self.codec.format, self.codec.options())
    }

    /// Its work on the kernels or the CPU, in the unit of [`Decode::cost`](crate::Decode::cost).
    pub fn cost(&self) -> f64 {
        self.work as f64 / SUBMISSION_COST as f64
    }
}

/// Rows of blocks or of cells in some memory, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rows {
    /// The start of the first row.
    pub offset: u64,
    /// The distance from each row to the next.
    pub pitch: u64,
    /// The size of a row.
    pub length: u64,
    /// How many rows there are.
    pub count: u32,
}

impl Rows {
    /// Those of a rectangle of texels, in a grid of cells that starts at `offset`.
    pub(super) fn of(
        cell: Cell,
        (offset, pitch): (u64, u64),
        [x, y]: [u32; 2],
        [width, height]: [u32; 2],
    ) -> Self {
        let offset = offset + u64::from(cell.down(y)) * pitch + cell.row_bytes(x);
        Self { offset, pitch, length: cell.row_bytes(width), count: cell.down(height) }
    }

    /// The bytes of each row.
    pub fn ranges(self) -> impl DoubleEndedIterator<Item = Range<usize>> {
        let starts = (0..self.count.into()).map(move |row: u64| self.offset + row * self.pitch);
        starts.map(move |start| start as usize..(start + self.length) as usize)
    }
}

/// A rectangle of one layer or slice of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Region {
    /// The texture's level.
    pub mip_level: u32,
    /// The top left texel, and the layer or slice.
    pub origin: [u32; 3],
    /// In texels. In a step that writes a compressed texture it is rounded up to whole blocks, as WebGPU wants it.
    pub size: [u32; 2],
}

impl Region {
    /// The arguments are its fields.
    pub fn new(mip_level: u32, origin: [u32; 3], size: [u32; 2]) -> Self {
        Self { mip_level, origin, size }
    }

    /// One that lies `[x, y]` from `origin`.
    pub(super) fn of(mip_level: u32, origin: [u32; 3], [x, y]: [u32; 2], size: [u32; 2]) -> Self {
        Self { mip_level, origin: [origin[0] + x, origin[1] + y, origin[2]], size }
    }

    /// Its size up to the edges of a level, if that has it. The last block of a compressed one can reach past them.
    pub(crate) fn size_within(&self, level_size: [u32; 2], cell_side: u32) -> Result<[u32; 2]> {
        let along = |axis: usize, first_edge, last_edge| {
            let [start, length, side] = [self.origin[axis], self.size[axis], level_size[axis]].map(u64::from);
            check_range(last_edge, start + length, side.next_multiple_of(cell_side.into()))?;
            check_alignment(first_edge, start, cell_side.into())?;
            if start + length < side {
                check_alignment(last_edge, start + length, cell_side.into())?;
            }
            Result::Ok(length.min(side.saturating_sub(start)) as u32)
        };
        Ok([
            along(0, "the region's left edge", "the region's right edge")?,
            along(1, "the region's top edge", "the region's bottom edge")?,
        ])
    }
}

/// Rows go from memory into the input buffer. As one of [`Pass::reads`], they go from the output buffer into memory.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stage {
    /// The [number](super::Transfer::number) of its transfer. In the plan of a whole image, that is the plane's place
    /// among [`Image::planes`](crate::Image::planes).
    pub plane: usize,
    /// The texels across and down that these rows have.
    pub size: [u32; 2],
    /// In that transfer's source, which for an image is [`Plane::bytes`](crate::Plane::bytes). For a read, in the
    /// output buffer.
    pub from: Rows,
    /// In the input buffer. For a read, in that transfer's destination.
    pub to: Rows,
}

/// One run of the kernel. `docs/kernels.md` has its bindings.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Dispatch {
    /// The contents of binding 0. Twin of `Grid` in shaders/grid.wgsl.
    pub grid: [u32; 8],
    /// Binding 1, a part of the input buffer or of a source buffer.
    pub input: Binding,
    /// Binding 2, a part of the output buffer or of a destination buffer.
    pub output: Binding,
    /// The workgroups across and down.
    pub workgroups: [u32; 2],
}

/// A part of a buffer, in bytes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Binding {
    /// It is aligned as the device's limits ask.
    pub offset: u64,
    /// It is never 0.
    pub size: u64,
    /// The number of the transfer in whose [own buffer](super::Place::Buffer) it lies. Without one, it lies in the
    /// input or the output buffer.
    pub plane: Option<usize>,
}

/// Rows of a buffer go into the texture. As one of [`Pass::fetches`], they come from the source texture.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Copy {
    /// As in [`Stage`].
    pub plane: usize,
    /// Which buffer. A kernel's cells are always in the output buffer.
    pub buffer: Holder,
    /// In that buffer. Their offset is a multiple of a cell. If there are several, their pitch is one of 256, except in
    /// your own buffer on [Vulkan](crate::DeviceProfile::with_api).
    pub rows: Rows,
    /// In the texture.
    pub region: Region,
    /// The region's size before it was rounded up, as Vulkan, Metal and GL want it.
    pub size: [u32; 2],
}

/// The buffer that has the rows of a [`Copy`](struct@Copy).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Holder {
    /// The input buffer: for a fetch, and for native blocks that were fetched.
    Input,
    /// The output buffer.
    Output,
    /// The transfer's own source buffer, for native blocks.
    Source,
}

/// Rows of blocks go from memory to their destination: on the native route as they are, and otherwise through the CPU.
///
/// [`Pass::stage`] makes its cells.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Upload {
    /// As in [`Stage`].
    pub plane: usize,
    /// The texels across and down that these blocks have.
    pub size: [u32; 2],
    /// As in [`Stage`].
    pub from: Rows,
    /// The cells in the destination, if that is memory. For a texture, as they would lie among all of the transfer's,
    /// with no padding.
    pub cells: Rows,
    /// The cells in what [`Pass::stage`] writes. They have no padding, and start at a multiple of 16.
    pub staged: Rows,
    /// In the texture. Without one, it is at level 0, and counts from the transfer's top left texel.
    pub region: Region,
}
