//! From places on a line to ASTC's weights, which are not evenly spaced.

use wide::i16x16;

use crate::tables::astc::Range;
use crate::transcode::astc::divide::{Reciprocal, reciprocal};
use crate::transcode::astc::pack::block::mirror;
use crate::vectors::high_product;

pub(crate) const LINE_END: i16 = 255;
pub(crate) const WEIGHT_STEPS: u32 = 64;

/// For `to_position`, on a line of this length, which is below 2^15.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn position_scale(length: u32) -> Reciprocal {
    let Reciprocal { mantissa, exponent } = reciprocal(length);
    Reciprocal { mantissa: (mantissa * LINE_END as u32) >> 8, exponent }
}

/// Of texels at these distances from the start.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn to_position(distances: i16x16, scale: Reciprocal) -> i16x16 {
    (high_product(distances << (14 - scale.exponent), scale.mantissa) + 16) >> 5u32
}

/// How far each position is from the nearer end.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn folded(positions: i16x16) -> i16x16 {
    positions.min(LINE_END - positions)
}

/// As if there were a weight for every share.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn nearest_shares(positions: i16x16) -> i16x16 {
    (positions + 2) >> 2u32
}

pub(crate) struct Weights {
    pub ranks: i16x16,
    pub shares: i16x16,
}

/// The weights that are nearest to these positions.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn weigh(positions: i16x16, range: &Range) -> Weights {
    let steps = range.steps() as i16;
    let nearest = (folded(positions) * range.density as i16 + 0x400).cast_unsigned() >> 11u32;
    let low = nearest.cast_signed().min(i16x16::splat(steps >> 1));
    let low_shares = (low * range.share_per_rank as i16) >> 8u32;
    let is_upper = positions.simd_gt(LINE_END / 2);
    Weights { ranks: mirror(low, steps, is_upper), shares: mirror(low_shares, WEIGHT_STEPS as i16, is_upper) }
}
