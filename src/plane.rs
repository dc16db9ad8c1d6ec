//! A rectangle of blocks.

use std::fmt;

use crate::destination::Destination;
use crate::error::{Error, Result, check_alignment, check_length, check_range};
use crate::format::{Format, HasCells, strided_bytes};
use crate::layout::{Layout, Shape, blocks, row_bytes};

/// A borrowed rectangle of blocks: one slice of one face, layer and level, or a part of that.
///
/// Turn it into an [`Image`](crate::Image) with `From` to decode it alone.
#[derive(Clone, Copy)]
pub struct Plane<'a> {
    format: Format,
    width: u32,
    height: u32,
    /// From the first block to the last.
    bytes: &'a [u8],
    row_pitch: u64,
}

impl<'a> Plane<'a> {
    /// Describes one rectangle of bare blocks, whose `size` is in texels. Unlike
    /// [`Image::from_blocks`](crate::Image::from_blocks), it allocates nothing.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidLayout`] for a zero or absurd size or a pitch that is shorter than a row, and
    /// [`Error::TooShort`] if the blocks do not all lie in `bytes`.
    pub fn from_blocks(
        bytes: &'a [u8],
        format: Format,
        size: [u32; 2],
        bytes_per_row: usize,
    ) -> Result<Self> {
        Layout::new(format, size[0], size[1], Shape::D2, 1)?;
        let pitch = bytes_per_row as u64;
        check_length("the block data", format.cell().bytes_at_pitch(size, pitch)?, bytes.len() as u64)?;
        Ok(Self::new(format, size, bytes, pitch))
    }

    /// The caller has checked that `bytes` reaches the last block.
    pub(crate) fn new(format: Format, [width, height]: [u32; 2], bytes: &'a [u8], row_pitch: u64) -> Self {
        let length = strided_bytes(blocks(height).into(), row_pitch, row_bytes(format, width));
        Self { format, width, height, bytes: &bytes[..length as usize], row_pitch }
    }

    /// The format of its blocks.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The width in texels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The height in texels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The rectangle of `size` texels whose top left texel is `origin`.
    ///
    /// # Errors
    ///
    /// If the rectangle is empty, leaves the plane, or does not start at a multiple of 4.
    pub fn crop(&self, origin: [u32; 2], size: [u32; 2]) -> Result<Self> {
        if size.contains(&0) {
            return Err(Error::invalid_layout("the rectangle is empty"));
        }
        let [x, y] = origin.map(u64::from);
        check_alignment("the left edge", x, 4)?;
        check_alignment("the top edge", y, 4)?;
        check_range("the right edge", x + u64::from(size[0]), self.width.into())?;
        check_range("the bottom edge", y + u64::from(size[1]), self.height.into())?;
        let start = y / 4 * self.row_pitch + row_bytes(self.format, origin[0]);
        Ok(Self::new(self.format, size, &self.bytes[start as usize..], self.row_pitch))
    }

    /// The rows of blocks from the top, without the padding between them.
    pub fn block_rows(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let length = row_bytes(self.format, self.width) as usize;
        let pitch = usize::try_from(self.row_pitch).unwrap_or(usize::MAX);
        self.bytes.chunks(pitch).map(move |row| &row[..length])
    }

    /// The bytes from the first block to the last. In an image from a file, they are the rows of blocks
    /// with nothing between them.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The distance between its rows of blocks, in [`Plane::bytes`].
    pub fn row_pitch(&self) -> u64 {
        self.row_pitch
    }

    /// [`Plane::copy_to`] for a destination that is not turned, without the code for turning.
    pub(crate) fn copy_unturned(&self, destination: Destination<'_>) -> Result<()> {
        let rows = destination.rows(self.format.cell(), [self.width, self.height])?;
        self.block_rows().zip(rows).for_each(|(blocks, row)| row.copy_from_slice(blocks));
        Ok(())
    }

    /// The same blocks with their padding texels: the size that a compressed texture stores.
    pub(crate) fn padded(self) -> Self {
        Self { width: 4 * blocks(self.width), height: 4 * blocks(self.height), ..self }
    }

    /// Each block, with the places of its texels among those of the padded plane.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = (&'a [u8], [usize; 16])> + use<'a> {
        let (width, block_bytes) = (self.padded().width as usize, self.format.block_bytes() as usize);
        self.block_rows().enumerate().flat_map(move |(y, row)| {
            let places =
                move |x: usize| std::array::from_fn(|texel| (4 * y + texel / 4) * width + 4 * x + texel % 4);
            row.chunks(block_bytes).enumerate().map(move |(x, block)| (block, places(x)))
        })
    }

    pub(crate) fn layout(&self) -> Layout {
        Layout::flat(self.format, [self.width, self.height])
    }
}

impl fmt::Debug for Plane<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Plane({} {}x{})", self.format, self.width, self.height)
    }
}
