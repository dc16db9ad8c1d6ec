//! The indices and weights that BC6H and BC7 share.

use fearless_simd::prelude::*;
use fearless_simd::{u16x16, u64x4};

use super::bits::Bits;
use crate::simd::fields::Fields;
use crate::tables::Partition;

/// Sixteen indices of equal width, the first texel's lowest.
#[derive(Clone, Copy)]
pub(crate) struct Indices {
    pub packed: u64,
    pub width: u32,
}

impl Indices {
    #[inline(always)]
    pub fn read(bits: &mut Bits, width: u32, subsets: u32, partition: &Partition) -> Self {
        Self { packed: restore_anchors(bits.take_wide(16 * width - subsets), width, partition), width }
    }

    #[inline(always)]
    pub fn get(&self, texel: usize) -> usize {
        (self.packed >> (texel as u32 * self.width) & ((1 << self.width) - 1)) as usize
    }
}

/// An anchor's top bit is always 0, and is not stored. Doubling the bits from there up puts it back.
#[inline(always)]
pub(super) fn restore_anchors(mut stored: u64, width: u32, partition: &Partition) -> u64 {
    let mut anchors = partition.anchors;
    // An anchor that the block lacks counts as texel 16, which is past all indices.
    for _ in 0..3 {
        stored =
            stored.wrapping_add(stored & u64::MAX.unbounded_shl((anchors.trailing_zeros() + 1) * width - 1));
        anchors &= anchors.wrapping_sub(1);
    }
    stored
}

/// The specification's weights are `64 * index / (2^width - 1)`, rounded. By width from 2 up, this is 256 times that
/// factor.
const WEIGHT_SCALES: [u16; 3] = [5461, 2341, 1092];

/// The share of the second endpoint, out of 64.
#[inline(always)]
pub(crate) fn weight_of(index: usize, width: u32) -> u8 {
    ((index as u16 * WEIGHT_SCALES[width as usize - 2] + 128) >> 8) as u8
}

/// The same for each texel, from indices whose anchors are restored.
#[inline(always)]
pub(super) fn weights_of<S: Simd>(simd: S, packed: u64, width: u32) -> u16x16<S> {
    static INDICES: [(Fields, u16); 3] = [index_fields(2), index_fields(3), index_fields(4)];
    let (fields, scale) = &INDICES[(width as usize - 2).min(2)];
    (fields.read(u64x4::splat(simd, packed).bitcast::<u16x16<S>>()) * *scale + 128) >> 8
}

const fn index_fields(width: u32) -> (Fields, u16) {
    let (mut fields, mut texel) = (Fields::NONE, 0);
    while texel < 16 {
        fields.set(texel as usize, texel * width, width, 0);
        texel += 1;
    }
    (fields, WEIGHT_SCALES[width as usize - 2])
}
