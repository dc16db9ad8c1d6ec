//! Quantising endpoints.

use wide::i16x8;

use crate::tables::astc::Range;

/// Ranks over the radix, rounded down. Without a trit or quint, 0.
#[cfg_attr(inlines_vectors, inline(always))]
fn coarse_rank(range: &Range, ranks: i16x8) -> i16x8 {
    ranks.mul_keep_high(i16x8::splat(range.radix_reciprocal() as i16))
}

/// The ranks nearest to values from 0 to 255. The upper half of a range mirrors the lower.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn quantize(range: &Range, values: i16x8) -> i16x8 {
    let steps = range.steps() as i16;
    // A value is about `rank * 255 / steps`, rounded down.
    let rank = (values.min(255 - values) * 257 + 96).mul_keep_high(i16x8::splat(2 * steps));
    let rank = ((rank + 1) >> 1u32).min(i16x8::splat(steps >> 1));
    values.simd_gt(127).select(steps - rank, rank)
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn value_of_rank(range: &Range, ranks: i16x8) -> i16x8 {
    let low = ranks.min(range.steps() as i16 - ranks);
    let coarse = coarse_rank(range, low);
    // The sum has 17 bits, so the upper and the lower bytes of its factors are multiplied apart.
    let part = |per_rank: i32, per_coarse_rank: i32| low * per_rank as i16 + coarse * per_coarse_rank as i16;
    let fraction = part(range.per_rank & 0xFF, range.per_coarse_rank & 0xFF).cast_unsigned() >> 8u32;
    let value = (part(range.per_rank >> 8, range.per_coarse_rank >> 8) + fraction.cast_signed()) >> 2u32;
    ranks.simd_gt(low).select(255 - value, value)
}

/// Endpoint ranks as they are stored: a trit or quint each, and low bits.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn to_code(range: &Range, ranks: i16x8) -> (i16x8, i16x8) {
    if range.radix == 1 {
        return (i16x8::ZERO, ranks);
    }
    // The lowest bit says which half, the other bits are coarse, and the digit is fine.
    let low = ranks.min(range.steps() as i16 - ranks);
    let coarse = coarse_rank(range, low);
    (low - coarse * range.radix as i16, coarse + coarse + (ranks.simd_gt(low) & 1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::astc::RANGES;

    /// The specification's table for unquantising endpoints: the ranks, `B` and `C`.
    #[rustfmt::skip]
    const SPECIFIED: [(u32, &str, i32); 11] = [
        (6, "000000000", 204), (10, "000000000", 113), (12, "b000b0bb0", 93), (20, "b0000bb00", 54),
        (24, "cb000cbcb", 44), (40, "cb0000cbc", 26), (48, "dcb000dcb", 22), (80, "dcb0000dc", 13),
        (96, "edcb000ed", 11), (160, "edcb0000e", 6), (192, "fedcb000f", 5),
    ];

    fn specified_value(range: &Range, digit: i32, bits: i32) -> i32 {
        let Some((_, b, c)) = SPECIFIED.iter().find(|row| row.0 == range.steps() + 1) else {
            let repeated = (0..3).fold(0, |repeated, _| repeated << range.bits | bits);
            return repeated >> (3 * range.bits - 8);
        };
        let bit = |letter: u8| if letter == b'0' { 0 } else { bits >> (letter - b'a') & 1 };
        let (a, b) = (0x1FF * (bits & 1), b.bytes().fold(0, |b, letter| b << 1 | bit(letter)));
        a & 0x80 | ((digit * c + b) ^ a) >> 2
    }

    /// Being off by 1 is not harmless: the order of two sums decides whether a decoder contracts.
    #[test]
    fn every_rank_has_the_value_that_a_decoder_gives_it() {
        // Endpoints have at least six ranks.
        for range in &RANGES[4..] {
            for rank in (0..=range.steps() as i16).map(i16x8::splat) {
                let ((digits, bits), value) = (to_code(range, rank), value_of_rank(range, rank));
                let [value_0, digit, bits] = [value, digits, bits].map(|lanes| lanes.to_array()[0].into());
                assert_eq!(value_0, specified_value(range, digit, bits), "{range:?} at {rank}");
                assert_eq!(quantize(range, value), rank, "{range:?}");
            }
        }
    }
}
