//! What a host does in a pass.

use std::ops::Range;

use super::options::Route;
use crate::format::{Codec, DecodeOptions, Format};

/// Steps that share the host's two buffers, in the order of these fields.
///
/// A pass of [`Route::Kernels`] has stages, dispatches and copies, and a pass of any other route has uploads. Every
/// pass can use the same two buffers, as nothing in them outlives it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pass {
    pub(crate) codec: Codec,
    /// In the unit of [`Codec::block_cost`].
    pub(crate) cost: u64,
    /// What does its work.
    pub route: Route,
    /// Whether the CPU must reverse the rows of texels that it decodes for each step. A kernel's grid has that in it.
    pub flips_texels: bool,
    /// The least size of the input buffer.
    pub input_bytes: u64,
    /// The least size of the output buffer.
    pub output_bytes: u64,
    /// Blocks that go into the input buffer.
    pub stages: Vec<Stage>,
    /// The same, from a texture of the caller's that has a texel for each block.
    pub(crate) fetches: Vec<Copy>,
    /// Runs of the kernel. They are independent, so one compute pass can have them all.
    pub dispatches: Vec<Dispatch>,
    /// In place of those three: blocks that go through the CPU into the output buffer.
    pub(crate) decodes: Vec<Stage>,
    /// Cells that go from the output buffer into the texture.
    pub copies: Vec<Copy>,
    /// Cells that go from the output buffer into the raw output.
    #[doc(hidden)] // For the npm package.
    pub reads: Vec<Stage>,
    /// Blocks that go into the texture without a kernel.
    pub uploads: Vec<Upload>,
}

impl Pass {
    pub(super) fn new(codec: Codec, route: Route, flips_texels: bool) -> Self {
        Self {
            codec,
            cost: 0,
            route,
            flips_texels,
            input_bytes: 0,
            output_bytes: 0,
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
}

/// Rows of blocks or of cells in some memory, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rows {
    /// The start of the first row.
    pub offset: u64,
    /// The distance from each row to the next. In the two buffers, that of a [`Copy`](struct@Copy) is a multiple of 256.
    pub pitch: u64,
    /// The size of a row.
    pub length: u64,
    /// How many rows there are.
    pub count: u32,
}

impl Rows {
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
    /// In texels. In a compressed texture it is rounded up to whole blocks, as WebGPU wants it.
    pub size: [u32; 2],
}

/// Rows of a plane's blocks go into the input buffer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stage {
    /// The plane's place among [`Image::planes`](crate::Image::planes).
    pub plane: usize,
    /// The texels across and down that these blocks have.
    pub size: [u32; 2],
    /// In [`Plane::bytes`](crate::Plane::bytes).
    pub from: Rows,
    /// In the input buffer.
    pub to: Rows,
}

/// One run of the kernel. `docs/kernels.md` has its bindings.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Dispatch {
    /// The contents of binding 0. Twin of `Grid` in shaders/grid.wgsl.
    pub grid: [u32; 8],
    /// Binding 1, a part of the input buffer.
    pub input: Binding,
    /// Binding 2, a part of the output buffer.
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
    /// The plane in whose own buffer it lies, if that is the caller's.
    pub(crate) plane: Option<usize>,
}

/// Rows of the output buffer go into the texture.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Copy {
    /// As in [`Stage`].
    pub plane: usize,
    /// In the buffer.
    pub rows: Rows,
    /// In the texture.
    pub region: Region,
}

/// Rows of a plane's blocks go into the texture: on the native route as they are, and otherwise through
/// [`reference::decode`](crate::reference::decode).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Upload {
    /// As in [`Stage`].
    pub plane: usize,
    /// The texels across and down that these blocks have.
    pub size: [u32; 2],
    /// In [`Plane::bytes`](crate::Plane::bytes).
    pub from: Rows,
    /// The cells that the texture gets, as they would lie among all of the plane's, with no padding.
    pub cells: Rows,
    /// In the texture.
    pub region: Region,
}
