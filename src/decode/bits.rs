//! Reading the fields of a 16-byte block.

/// Takes fields from a block, lowest bit first.
pub(crate) struct Bits(u128);

impl Bits {
    #[inline(always)]
    pub fn starting_at(block: &[u8; 16], position: u32) -> Self {
        Self(u128::from_le_bytes(*block) >> position)
    }

    /// The next `count` bits, of which there are fewer than 32.
    #[inline(always)]
    pub fn take(&mut self, count: u32) -> u32 {
        self.take_wide(count) as u32
    }

    /// The next `count` bits, of which there are fewer than 64.
    #[inline(always)]
    pub fn take_wide(&mut self, count: u32) -> u64 {
        let value = self.0 as u64 & ((1 << count) - 1);
        self.0 >>= count;
        value
    }
}
