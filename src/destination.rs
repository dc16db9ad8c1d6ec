//! The caller's memory, as rows of cells.

use std::fmt;
use std::slice::ChunksMut;

use crate::error::{Result, check_length};
use crate::format::Cell;

/// Memory that gets one plane's rows: of texels, or of blocks where the result is compressed.
///
/// By default the rows have no padding, and come in stored order. Bytes between rows are left as they are.
pub struct Destination<'a> {
    bytes: &'a mut [u8],
    pitch: Option<usize>,
    pub(crate) flip_y: bool,
}

impl<'a> Destination<'a> {
    /// The first row is at the start of `bytes`. The last one needs no padding.
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self { bytes, pitch: None, flip_y: false }
    }

    /// The distance from each row to the next.
    #[must_use]
    pub fn bytes_per_row(mut self, bytes: usize) -> Self {
        self.pitch = Some(bytes);
        self
    }

    /// Whether to turn the plane upside down. Blocks are turned as by [`Plane::flip_y`](crate::Plane::flip_y).
    #[must_use]
    pub fn flip_y(mut self, flip: bool) -> Self {
        self.flip_y = flip;
        self
    }

    /// The places of a plane's rows, in the order in which the plane has them.
    pub(crate) fn rows(self, cell: Cell, size: [u32; 2]) -> Result<RowsMut<'a>> {
        let length = cell.row_bytes(size[0]);
        let pitch = self.pitch.map_or(length, |pitch| pitch as u64);
        let needed = cell.bytes_at_pitch(size, pitch)?;
        check_length("the output", needed, self.bytes.len() as u64)?;
        let rows = self.bytes[..needed as usize].chunks_mut(pitch as usize);
        Ok(RowsMut { rows, length: length as usize, is_reversed: self.flip_y })
    }
}

impl fmt::Debug for Destination<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Destination({} bytes)", self.bytes.len())
    }
}

pub(crate) struct RowsMut<'a> {
    rows: ChunksMut<'a, u8>,
    length: usize,
    is_reversed: bool,
}

impl<'a> RowsMut<'a> {
    /// `bytes` is whole rows of that length.
    pub fn tight(bytes: &'a mut [u8], length: usize) -> Self {
        Self { rows: bytes.chunks_mut(length), length, is_reversed: false }
    }
}

impl<'a> Iterator for RowsMut<'a> {
    type Item = &'a mut [u8];

    fn next(&mut self) -> Option<Self::Item> {
        let row = if self.is_reversed { self.rows.next_back() } else { self.rows.next() };
        Some(&mut row?[..self.length])
    }
}
