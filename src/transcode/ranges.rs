//! Quantising endpoints.

use glam::IVec4;

use crate::tables::astc::Range;

/// Ranks over the radix, rounded down. Without a trit or quint, 0.
fn coarse_rank(range: &Range, ranks: IVec4) -> IVec4 {
    (ranks * range.radix_reciprocal() as i32) >> 16u32
}

/// The ranks nearest to values from 0 to 255. The upper half of a range mirrors the lower.
pub(super) fn quantize(range: &Range, values: IVec4) -> IVec4 {
    let steps = range.steps() as i32;
    let low = values.min(255 - values);
    // A value is about `rank * 255 / steps`, rounded down.
    let rank = (((low * 257 + 96) * steps + 0x8000) >> 16u32).min(IVec4::splat(steps >> 1));
    IVec4::select(values.cmpgt(IVec4::splat(127)), steps - rank, rank)
}

pub(super) fn unquantize(range: &Range, ranks: IVec4) -> IVec4 {
    let low = ranks.min(range.steps() as i32 - ranks);
    let coarse = coarse_rank(range, low);
    let value = (low * range.per_rank + coarse * range.per_coarse_rank) >> 10u32;
    IVec4::select(low.cmplt(ranks), 255 - value, value)
}

/// Endpoint ranks as they are stored: a trit or quint each, and low bits.
pub(super) fn to_code(range: &Range, ranks: IVec4) -> (IVec4, IVec4) {
    if range.radix == 1 {
        return (IVec4::ZERO, ranks);
    }
    // The lowest bit says which half, the other bits are coarse, and the digit is fine.
    let low = ranks.min(range.steps() as i32 - ranks);
    let coarse = coarse_rank(range, low);
    (low - coarse * range.radix as i32, 2 * coarse + IVec4::from(low.cmplt(ranks)))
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
            for rank in (0..=range.steps() as i32).map(IVec4::splat) {
                let ((digits, bits), value) = (to_code(range, rank), unquantize(range, rank));
                assert_eq!(value.x, specified_value(range, digits.x, bits.x), "{range:?} at {rank}");
                assert_eq!(quantize(range, value), rank, "{range:?}");
            }
        }
    }
}
