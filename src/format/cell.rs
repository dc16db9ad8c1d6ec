//! A cell is what a texture or a file stores as one piece: a texel, or a block of texels.

use crate::error::{Error, Result};

/// The size of a cell, from which all sizes of a texture follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// Its texels across and down.
    pub size: [u32; 2],
    /// What it takes.
    pub bytes: u32,
    /// What each texel takes besides. Only video formats such as NV12 keep their brightness apart like this.
    pub luma_bytes: u32,
}

/// A format whose cells have a known size.
pub trait HasCells: Copy + std::fmt::Display {
    /// That size.
    fn cell(self) -> Cell;
}

impl Cell {
    /// The cells in a row that is `width` texels wide.
    pub fn across(self, width: u32) -> u32 {
        width.div_ceil(self.size[0])
    }

    /// The rows of cells in an image that is `height` texels high.
    pub fn down(self, height: u32) -> u32 {
        height.div_ceil(self.size[1])
    }

    /// The size of one row of cells.
    pub fn row_bytes(self, width: u32) -> u64 {
        u64::from(self.across(width)) * u64::from(self.bytes)
    }

    /// The bytes from the first cell of a rectangle of texels to its last, at a pitch that the caller chose.
    pub(crate) fn bytes_at_pitch(self, [width, height]: [u32; 2], pitch: u64) -> Result<u64> {
        check_pitch("the pitch", pitch, self.row_bytes(width))?;
        Ok(if height == 0 {
            0
        } else {
            strided_bytes(self.down(height).into(), pitch, self.row_bytes(width))
        })
    }

    /// A size in texels, rounded up to whole cells.
    pub fn padded(self, [width, height]: [u32; 2]) -> [u32; 2] {
        [self.across(width) * self.size[0], self.down(height) * self.size[1]]
    }
}

/// The bytes from the start of the first row to the end of the last, which needs no padding.
/// It saturates, so an absurd pitch fails the length check that follows.
pub(crate) fn strided_bytes(rows: u64, pitch: u64, row_bytes: u64) -> u64 {
    (rows - 1).saturating_mul(pitch).saturating_add(row_bytes)
}

pub(crate) fn check_pitch(what: &str, pitch: u64, needed: u64) -> Result<()> {
    if pitch < needed {
        return Err(Error::invalid_layout(format!("{what} is {pitch}, but must be at least {needed}")));
    }
    Ok(())
}
