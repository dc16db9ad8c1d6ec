//! Blocks that ASTC holds as they are: one line with 8-bit ends, and weights in thirds or halves.

use super::block::{block_mode, interleave};
use super::digits::pack_trits;
use crate::tables::astc::Range;
use crate::transcode::astc::lines::Line;
use crate::transcode::astc::quantize::endpoints::RGBA;

/// The low bit of each of sixteen 2-bit fields.
pub(crate) const LOW_BITS: u32 = 0x5555_5555;

/// BC's indices count both ends first: 0, 3, 1, 2 along the line, or with halves 0, 2, 1.
pub(crate) fn to_weights(indices: u32, has_thirds: bool) -> u32 {
    let (low, high) = (indices & LOW_BITS, indices >> 1 & LOW_BITS);
    2 * low + if has_thirds { low ^ high } else { high }
}

/// `weights` has two bits per texel.
pub(crate) fn pack_line(line: Line, mut weights: u32, has_thirds: bool) -> u128 {
    let range = if has_thirds { const { Range::of(4) } } else { const { Range::of(3) } };
    // The other order would mean blue contraction.
    let ordered = line.darker_first();
    if ordered.start != line.start {
        weights = range.steps() * LOW_BITS - weights;
    }
    if !has_thirds {
        weights = (0..4).map(|group| pack_trits(weights >> (10 * group)) << (8 * group)).sum();
    }
    u128::from(block_mode(range.number, false) | RGBA << 13)
        | u128::from(interleave(ordered.start, ordered.end)) << 17
        | u128::from(weights.reverse_bits()) << 96
}

/// Whether all sixteen 2-bit indices are the same.
pub(crate) fn is_one_index(indices: u32) -> bool {
    indices == (indices & 3) * LOW_BITS
}

/// The low bits of sixteen 2-bit fields, as a bit per texel.
pub(crate) fn to_texel_bits(fields: u32) -> u32 {
    let mut bits = fields & LOW_BITS;
    for (shift, keep) in [(1, 0x3333_3333), (2, 0x0F0F_0F0F), (4, 0x00FF_00FF), (8, 0xFFFF)] {
        bits = (bits | bits >> shift) & keep;
    }
    bits
}
