//! From a block's parts to its 128 bits.

use bytemuck::cast;
use wide::{i16x8, i16x16, u8x16, u32x4, u64x2};

use super::sequence::{Codes, encode_sequence, weight_bits};
use crate::tables::astc::Range;
use crate::transcode::astc::lines::{Line, Split, part_of};
use crate::transcode::astc::quantize::endpoints::{Endpoints, encode_endpoints};
use crate::transcode::astc::quantize::ranges::to_code;
use crate::vectors::{narrow, texel_mask, widen};

/// A block as plain numbers.
pub(crate) struct Symbolic {
    pub split: Split,
    /// Of each partition: 1, 2 or 3, for 4, 6 or 8 endpoint values. If they differ, they are 2 and 3.
    pub classes: [u32; 2],
    pub weight_range: &'static Range,
    pub endpoint_range: &'static Range,
    /// Of each partition.
    pub lines: [Line; 2],
    /// A byte per texel: its rank, or with two planes a rank in each nibble.
    pub weights: u8x16,
}

/// A bit per texel, as a byte per texel.
pub(crate) fn to_bytes(texels: u32) -> u8x16 {
    narrow(texel_mask(texels) & 1)
}

/// The block mode of a 4x4 grid of weights.
pub(crate) fn block_mode(weight_range: u32, is_dual: bool) -> u32 {
    let (is_high, r) = (weight_range >= 6, weight_range % 6 + 2);
    u32::from(is_dual) << 10 | u32::from(is_high) << 9 | 2 << 5 | (r & 1) << 4 | r >> 1
}

/// The bytes of two words in turn.
pub(crate) fn interleave(evens: u32, odds: u32) -> u64 {
    let [evens, odds]: [u8x16; 2] = cast([u32x4::splat(evens), u32x4::splat(odds)]);
    cast::<_, [u64; 2]>(evens.interleave_low(odds))[0]
}

/// Eight values as fields of `width` bits, which is at most 8. Each step closes every other gap.
#[cfg_attr(inlines_vectors, inline(always))]
fn close_up(values: i16x8, width: u32) -> u64 {
    let twos: u64x2 = cast(values.dot(cast(u32x4::splat(1 | 1 << 16 << width))));
    let [low, high] = ((twos & 0xFFFF_FFFF) | (twos >> 32u32) << (2 * width)).to_array();
    low | high << (4 * width)
}

/// `steps - rank` where `is_mirrored`.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn mirror(ranks: i16x16, steps: i16, is_mirrored: i16x16) -> i16x16 {
    is_mirrored.select(steps - ranks, ranks)
}

/// `reversed` has the texels whose weights count backwards.
#[cfg_attr(inlines_vectors, inline(always))]
fn encode_weights(block: &Symbolic, reversed: u32) -> u128 {
    let (range, is_dual) = (block.weight_range, block.split.own_channel != 0);
    let (planes, each_plane) = if is_dual { (2, 0x11) } else { (1, 1) };
    let ranks = mirror(widen(block.weights), each_plane * range.steps() as i16, texel_mask(reversed));
    let joined = |[first, second]: [i16x16; 2], width: u32| {
        let [upper, lower] = cast(first | second << width);
        let width = planes * width;
        u128::from(close_up(upper, width)) | u128::from(close_up(lower, width)) << (8 * width)
    };
    let [first, second] = if is_dual { [ranks & 15, ranks >> 4u32] } else { [ranks, i16x16::ZERO] };
    if range.radix == 1 {
        return joined([first, second], range.bits);
    }
    // Like `to_code`, except that three ranks are their own digits.
    let split = |ranks: i16x16| {
        let is_upper = ranks.simd_gt((range.steps() as i16 >> 1).max(2));
        let low = mirror(ranks, range.steps() as i16, is_upper);
        let coarse = (low * 11) >> 5u32;
        (low - coarse * 3, coarse + coarse + (is_upper & 1))
    };
    let (first, second) = (split(first), split(second));
    let codes = Codes {
        digits: joined([first.0, second.0], 2) as u64,
        low_bits: joined([first.1, second.1], range.bits),
    };
    encode_sequence(range, codes, 16 * planes)
}

/// Adds the values of a partition's endpoints, after `count` others.
#[cfg_attr(inlines_vectors, inline(always))]
fn with_endpoints(codes: Codes, count: u32, ranks: i16x8, range: &Range) -> Codes {
    let digit_bits = if range.radix == 5 { 3 } else { 2 };
    let (digits, low_bits) = to_code(range, ranks);
    Codes {
        digits: codes.digits | close_up(digits, digit_bits) << (count * digit_bits),
        low_bits: codes.low_bits | u128::from(close_up(low_bits, range.bits)) << (count * range.bits),
    }
}

pub(crate) fn pack_block(block: &Symbolic) -> u128 {
    pack_with(block, |index| encode_endpoints(block.lines[index], block.classes[index], block.endpoint_range))
}

/// With a function that gives the endpoints of each partition, in place of its line.
pub(crate) fn pack_with(block: &Symbolic, endpoints_of: impl Fn(usize) -> Endpoints) -> u128 {
    let Symbolic { split, classes, weight_range, endpoint_range: range, .. } = *block;
    let (has_two, is_dual) = (split.pattern != 0, split.own_channel != 0);
    let (mut modes, mut codes, mut count, mut reversed) = ([0; 2], Codes::default(), 0, 0);
    for (index, mode) in modes.iter_mut().enumerate().take(1 + usize::from(has_two)) {
        let endpoints = endpoints_of(index);
        *mode = endpoints.mode;
        reversed |= if endpoints.is_reversed { part_of(split, index).texels } else { 0 };
        codes = with_endpoints(codes, count, endpoints.ranks, range);
        count += 2 * classes[index] + 2;
    }

    let (header, header_bits, below_weights) = if has_two {
        // Each partition has a mode of its own: of the named class, or with its bit set of the next.
        let named = classes[0].min(classes[1]).min(2);
        let classes = (named + 1) | (classes[0] - named) << 2 | (classes[1] - named) << 3;
        (1 << 11 | (split.pattern >> 16) << 13 | classes << 23 | (modes[0] & 3) << 27, 29, modes[1] & 3)
    } else {
        (modes[0] << 13, 17, split.own_channel.trailing_zeros() / 8 % 4)
    };
    u128::from(block_mode(weight_range.number, is_dual) | header)
        | encode_sequence(range, codes, count) << header_bits
        | u128::from(below_weights) << (126 - weight_bits(weight_range, if is_dual { 32 } else { 16 }))
        | encode_weights(block, reversed).reverse_bits()
}

/// A block of one colour, which every decoder gives exactly: a void extent with no extent.
pub(crate) fn pack_flat(color: u32) -> u128 {
    0xFFFF_FFFF_FFFF_FDFC | u128::from(interleave(color, color)) << 64
}
