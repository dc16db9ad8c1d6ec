//! Bounds-checked reading of a file's fields.

use crate::error::{Result, check_length};

#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    bytes: &'a [u8],
    big_endian: bool,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8], big_endian: bool) -> Self {
        Self { bytes, big_endian }
    }

    pub fn slice(&self, offset: u64, length: u64) -> Result<&'a [u8]> {
        let end = offset.saturating_add(length);
        check_length("the file", end, self.bytes.len() as u64)?;
        Ok(&self.bytes[offset as usize..end as usize])
    }

    /// A reader of a part, in the same byte order.
    pub fn part(&self, offset: u64, length: u64) -> Result<Self> {
        Ok(Self::new(self.slice(offset, length)?, self.big_endian))
    }

    pub fn length(&self) -> u64 {
        self.bytes.len() as u64
    }

    pub fn words<const COUNT: usize>(&self, offset: u64) -> Result<[u32; COUNT]> {
        let (words, _) = self.slice(offset, 4 * COUNT as u64)?.as_chunks();
        let read = if self.big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        Ok(std::array::from_fn(|index| read(words[index])))
    }

    /// Only KTX2 has 64-bit fields, and it is always little-endian.
    pub fn long_words<const COUNT: usize>(&self, offset: u64) -> Result<[u64; COUNT]> {
        let (words, _) = self.slice(offset, 8 * COUNT as u64)?.as_chunks();
        Ok(std::array::from_fn(|index| u64::from_le_bytes(words[index])))
    }
}
