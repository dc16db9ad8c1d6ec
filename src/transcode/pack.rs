//! From a block's parts to its 128 bits.

use std::array;

use glam::IVec4;

use super::endpoints::{Endpoints, encode_endpoints};
use super::lines::{Line, Split, part_of};
use super::ranges::to_code;
use super::sequence::{Codes, encode_sequence, weight_bits};
use crate::tables::astc::Range;

/// A block as plain numbers.
pub(super) struct Symbolic {
    pub split: Split,
    /// 1, 2 or 3: for 4, 6 or 8 endpoint values.
    pub class: u32,
    pub weight_range: &'static Range,
    pub endpoint_range: &'static Range,
    /// Of each partition.
    pub lines: [Line; 2],
    /// Of each plane: a rank in four bits per texel.
    pub weights: [u64; 2],
}

pub(super) const EACH_NIBBLE: u64 = 0x1111_1111_1111_1111;

#[inline(always)]
pub(super) fn pack_nibbles(ranks: &[i16; 16]) -> u64 {
    u64::from_le_bytes(array::from_fn(|pair| (ranks[2 * pair] | ranks[2 * pair + 1] << 4) as u8))
}

/// A bit per texel, as a nibble per texel.
pub(super) fn to_nibbles(texels: u32) -> u64 {
    pack_nibbles(&array::from_fn(|texel| i16::from(texels as u16 & 1 << texel != 0)))
}

/// The block mode of a 4x4 grid of weights.
pub(super) fn block_mode(weight_range: u32, is_dual: bool) -> u32 {
    let (is_high, r) = (weight_range >= 6, weight_range % 6 + 2);
    u32::from(is_dual) << 10 | u32::from(is_high) << 9 | 2 << 5 | (r & 1) << 4 | r >> 1
}

/// Each byte in the low half of 16 bits.
fn spread_bytes(bytes: u32) -> u64 {
    let halves = (u64::from(bytes) | u64::from(bytes) << 16) & 0x0000_FFFF_0000_FFFF;
    (halves | halves << 8) & 0x00FF_00FF_00FF_00FF
}

/// Each nibble in the low half of a byte.
fn spread_nibbles(nibbles: u32) -> u64 {
    (spread_bytes(nibbles) | spread_bytes(nibbles) << 4) & 0x0F0F_0F0F_0F0F_0F0F
}

/// The bytes of two words in turn.
pub(super) fn interleave(evens: u32, odds: u32) -> u64 {
    spread_bytes(evens) | spread_bytes(odds) << 8
}

/// Sixteen nibbles as fields of `width` bits. Each step closes every other gap.
fn close_up(mut fields: u64, width: u32) -> u64 {
    for (step, keep) in [0x0F0F_0F0F_0F0F_0F0F, 0x00FF_00FF_00FF_00FF, 0x0000_FFFF_0000_FFFF, 0xFFFF_FFFF]
        .into_iter()
        .enumerate()
    {
        fields = fields & keep | (fields >> (4 << step) & keep) << (width << step);
    }
    fields
}

/// 1 in each nibble whose rank is at least `bound`: adding `8 - bound` carries those into bit 3.
fn nibbles_at_least(ranks: u64, bound: u32) -> u64 {
    (ranks + u64::from(8 - bound) * EACH_NIBBLE) >> 3 & EACH_NIBBLE
}

/// `steps - rank` in the nibbles where `is_mirrored` has a 1. Toggling all four bits gives `15 - rank`.
fn mirror(ranks: u64, steps: u32, is_mirrored: u64) -> u64 {
    (ranks ^ (15 * is_mirrored)) - u64::from(15 - steps) * is_mirrored
}

/// Like [`to_code`], for sixteen weights at once.
fn weight_codes(range: &Range, ranks: u64) -> [u64; 2] {
    if range.radix == 1 {
        return [0, close_up(ranks, range.bits)];
    }
    let is_upper = nibbles_at_least(ranks, (3 << range.bits >> 1).max(3));
    let low = mirror(ranks, range.steps(), is_upper);
    let coarse = nibbles_at_least(low, 3);
    [close_up(low - 3 * coarse, 2), close_up(2 * coarse + is_upper, range.bits)]
}

/// `reversed` has the texels whose weights count backwards.
fn encode_weights(block: &Symbolic, reversed: u32) -> u128 {
    let range = block.weight_range;
    let is_reversed = to_nibbles(reversed);
    let [first, second] = block.weights.map(|ranks| mirror(ranks, range.steps(), is_reversed));
    if block.split.own_channel == 0 {
        let [digits, low_bits] = weight_codes(range, first);
        return encode_sequence(range, Codes { digits, low_bits: low_bits.into() }, 16);
    }
    // The two planes take turns.
    let half = |shift: u32| {
        weight_codes(
            range,
            spread_nibbles((first >> shift) as u32) | spread_nibbles((second >> shift) as u32) << 4,
        )
    };
    let ([digits, low_bits], [more_digits, more_bits]) = (half(0), half(32));
    let low_bits = (low_bits | more_bits << (16 * range.bits)).into();
    encode_sequence(range, Codes { digits: digits | more_digits << 32, low_bits }, 32)
}

/// Adds the values of a partition's endpoints, after `count` others.
#[inline(always)]
fn with_endpoints(mut codes: Codes, count: u32, ranks: [IVec4; 2], class: u32, range: &Range) -> Codes {
    let digit_bits: u32 = if range.radix == 5 { 3 } else { 2 };
    let [(even_digits, even_bits), (odd_digits, odd_bits)] = ranks.map(|ranks| to_code(range, ranks));
    let (digit_pairs, bit_pairs) =
        (even_digits | odd_digits << digit_bits, even_bits | odd_bits << range.bits);
    let (mut digits, mut low_bits) = (0, 0);
    for pair in (0..=class as usize).rev() {
        digits = digits << (2 * digit_bits) | digit_pairs[pair] as u64;
        low_bits = low_bits << (2 * range.bits) | bit_pairs[pair] as u64;
    }
    codes.digits |= digits << (count * digit_bits);
    codes.low_bits |= u128::from(low_bits) << (count * range.bits);
    codes
}

pub(super) fn pack_block(block: &Symbolic) -> u128 {
    pack_with(block, |index| encode_endpoints(block.lines[index], block.class, block.endpoint_range))
}

/// With a function that gives the endpoints of each partition, in place of its line.
pub(super) fn pack_with(block: &Symbolic, endpoints_of: impl Fn(usize) -> Endpoints) -> u128 {
    let Symbolic { split, class, weight_range, endpoint_range: range, .. } = *block;
    let (has_two, is_dual) = (split.pattern != 0, split.own_channel != 0);
    let (mut modes, mut codes, mut count, mut reversed) = ([0; 2], Codes::default(), 0, 0);
    for (index, mode) in modes.iter_mut().enumerate().take(1 + usize::from(has_two)) {
        let endpoints = endpoints_of(index);
        *mode = endpoints.mode;
        reversed |= if endpoints.is_reversed { part_of(split, index).texels } else { 0 };
        codes = with_endpoints(codes, count, endpoints.ranks, class, range);
        count += 2 * class + 2;
    }

    let (header, header_bits, below_weights) = if has_two {
        // Each partition has a mode of its own: of the named class, or with its bit set of the next.
        let classes = if class == 3 { 0b1111 } else { class + 1 };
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
pub(super) fn pack_flat(color: u32) -> u128 {
    0xFFFF_FFFF_FFFF_FDFC | u128::from(interleave(color, color)) << 64
}
