//! The specification's integer sequence encoding.

use super::digits::{pack_quints, pack_trits};
use crate::tables::astc::Range;

/// Values as two streams of fields without gaps: their trits of 2 bits or quints of 3, and their low bits.
#[derive(Clone, Copy, Default)]
pub(crate) struct Codes {
    pub digits: u64,
    pub low_bits: u128,
}

/// The length of a sequence of `count` weights.
pub(crate) fn weight_bits(range: &Range, count: u32) -> u32 {
    range.sequence_bits(count)
}

/// Values go in groups: five with trits, whose digits share 8 bits, or three with quints, which share 7.
/// Each value's low bits are followed by a few of the shared ones.
pub(crate) fn encode_sequence(range: &Range, codes: Codes, count: u32) -> u128 {
    match range.radix {
        1 => codes.low_bits,
        3 => encode_groups(range.bits, codes, count, [2, 4, 5, 7, 8], 10, pack_trits),
        _ => encode_groups(range.bits, codes, count, [3, 5, 7], 9, pack_quints),
    }
}

/// `ends` has the shared bits up to the end of each value.
#[cfg_attr(inlines_vectors, inline(always))]
fn encode_groups<const SIZE: usize>(
    bits: u32,
    Codes { mut digits, mut low_bits }: Codes,
    count: u32,
    ends: [u32; SIZE],
    digit_bits: u32,
    pack_digits: impl Fn(u32) -> u32,
) -> u128 {
    let mut sequence = 0;
    for number in 0..count.div_ceil(SIZE as u32) {
        let shared = u64::from(pack_digits(digits as u32));
        let (mut group, mut start) = (0, 0);
        for (index, end) in (0..).zip(ends) {
            group |= (low_bits as u64 & ((1 << bits) - 1) << (index * bits)) << start;
            group |= (shared & ((1 << end) - (1 << start))) << ((index + 1) * bits);
            start = end;
        }
        sequence |= u128::from(group) << (number * (SIZE as u32 * bits + start));
        digits >>= digit_bits;
        low_bits >>= SIZE as u32 * bits;
    }
    sequence
}
