//! One plane's way through a plan: where its blocks are, and where its cells go.

use super::options::Route;
use super::steps::{Region, Rows};
use crate::format::{Cell, Codec, DecodeOptions, Format, HasCells};

/// One plane, with its route and its two places.
#[derive(Clone, Copy, Debug)]
pub struct Transfer {
    /// The number by which steps name it.
    pub(crate) plane: usize,
    pub(crate) codec: Codec,
    pub(crate) route: Route,
    /// In texels.
    pub(crate) size: [u32; 2],
    pub(crate) from: Place,
    pub(crate) to: Place,
    /// Only texels that go to a texture can be turned.
    pub flips_texels: bool,
}

/// Where a plane's first block or cell is. Offsets and pitches are in bytes.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the fields are as in `Rows` and `Region`")]
pub enum Place {
    /// In host memory.
    Host { offset: u64, pitch: u64 },
    /// In a buffer of the caller's, which a kernel binds.
    Buffer { offset: u64, pitch: u64 },
    /// In a texture. As a source, it has a texel for each block.
    Texture { mip_level: u32, origin: [u32; 3] },
}

impl Transfer {
    /// From blocks in host memory that have no padding.
    pub fn new(
        plane: usize,
        (format, options): (Format, DecodeOptions),
        route: Route,
        size: [u32; 2],
        to: Place,
    ) -> Self {
        let from = Place::Host { offset: 0, pitch: format.cell().row_bytes(size[0]) };
        Self { plane, codec: Codec::new(format, options), route, size, from, to, flips_texels: false }
    }

    /// Whether a kernel binds a buffer of the caller's, which takes a dispatch for each band.
    pub(super) fn is_bound_directly(&self) -> bool {
        matches!(self.from, Place::Buffer { .. }) || matches!(self.to, Place::Buffer { .. })
    }

    /// Where a band of its source ends up.
    pub(super) fn destination(&self, [x, y]: [u32; 2], [_, height]: [u32; 2]) -> [u32; 2] {
        [x, if self.flips_texels { self.size[1] - y - height } else { y }]
    }

    /// Whether the CPU can do it as well.
    pub(crate) fn is_upload(&self) -> bool {
        matches!((self.from, self.to), (Place::Host { .. }, Place::Texture { .. }))
    }

    /// The cells that it ends as.
    pub(super) fn cell(&self) -> Cell {
        if self.route == Route::Native { self.codec.format.cell() } else { self.codec.cell() }
    }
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
}

impl Region {
    /// One that lies `[x, y]` from `origin`.
    pub(super) fn of(mip_level: u32, origin: [u32; 3], [x, y]: [u32; 2], size: [u32; 2]) -> Self {
        Self { mip_level, origin: [origin[0] + x, origin[1] + y, origin[2]], size }
    }
}
