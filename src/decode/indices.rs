//! The indices and weights that BC6H and BC7 share.

use super::bits::Bits;
use crate::tables::Partition;

/// Sixteen indices of equal width, the first texel's lowest.
#[derive(Clone, Copy)]
pub(crate) struct Indices {
    pub packed: u64,
    pub width: u32,
}

impl Indices {
    /// An anchor's top bit is always 0, and is not stored. This puts it back.
    #[inline(always)]
    pub fn read(bits: &mut Bits, width: u32, subsets: u32, partition: &Partition) -> Self {
        let mut packed = bits.take_wide(16 * width - subsets);
        let mut anchors = partition.anchors;
        for _ in 0..subsets {
            let top_bit = (anchors.trailing_zeros() + 1) * width - 1;
            let below = (1 << top_bit) - 1;
            packed = packed & below | (packed & !below) << 1;
            anchors &= anchors - 1;
        }
        Self { packed, width }
    }

    #[inline(always)]
    pub fn get(&self, texel: usize) -> usize {
        (self.packed >> (texel as u32 * self.width) & ((1 << self.width) - 1)) as usize
    }
}

/// For each index of `width` bits: the share of the second endpoint, out of 64.
#[inline(always)]
pub(crate) fn weights(width: u32) -> &'static [u8] {
    match width {
        2 => &[0, 21, 43, 64],
        3 => &[0, 9, 18, 27, 37, 46, 55, 64],
        _ => &[0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64],
    }
}
