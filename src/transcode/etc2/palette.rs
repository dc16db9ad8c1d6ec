//! BC colour blocks as four colours, and the set of texels that has each.

use bytemuck::cast;
use wide::{i16x8, i32x8, u32x8};

use crate::vectors::{count_ones, four, shift_down, three};

/// The blocks that are transcoded at once.
pub(super) const LANES: usize = 8;

pub(super) const LEFT_HALF: i16 = 0x00FF;
pub(super) const TOP_HALF: i16 = 0x3333;

/// What the fourth entry of a block with three colours is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Black {
    Transparent,
    Opaque,
    /// BC2 and BC3 always have four colours.
    Never,
}

pub(super) struct FourColors {
    /// By channel, and then by colour.
    channels: [[i16x8; 4]; 3],
    pub brightness: [i16x8; 4],
    pub texels: [i16x8; 4],
    pub holes: i16x8,
    pub has_black: i16x8,
}

#[cfg_attr(has_vectors, inline(always))]
fn exchange(words: u32x8, mask: u32, distance: u32) -> u32x8 {
    let differences = (words ^ (words >> distance)) & u32x8::splat(mask);
    words ^ differences ^ (differences << distance)
}

#[cfg_attr(has_vectors, inline(always))]
fn by_columns(indices: u32x8) -> u32x8 {
    let by_bit = exchange(indices, 0x0000_AAAA, 15);
    exchange(exchange(exchange(by_bit, 0x00F0_00F0, 4), 0x0C0C_0C0C, 2), 0x2222_2222, 1)
}

/// The low half of each word, and the high half.
#[cfg_attr(has_vectors, inline(always))]
fn halves(words: u32x8) -> [i16x8; 2] {
    [words << 16u32, words].map(|words| i16x8::from_i32x8_saturate(cast::<_, i32x8>(words) >> 16u32))
}

#[cfg_attr(has_vectors, inline(always))]
pub(super) fn read_palette(blocks: &[[u8; 8]; LANES], black: Black) -> FourColors {
    let words =
        |shift: u32| u32x8::from_array(blocks.map(|block| (u64::from_le_bytes(block) >> shift) as u32));
    let (ends, [low, high]) = (halves(words(0)), halves(by_columns(words(32))));
    let is_mode = |mode: Black| i16x8::splat(-i16::from(black == mode));
    let has_four_colors = is_mode(Black::Never) | (ends[0] ^ i16::MIN).simd_gt(ends[1] ^ i16::MIN);
    let channels = three(|channel| {
        let (shift, bits) = [(11, 5), (5, 6), (0, 5)][channel];
        let [a, b] = ends.map(|end| widen_rank(shift_down(end, shift) & ((1 << bits) - 1), bits));
        let third = |sum: i16x8| sum.mul_keep_high(i16x8::splat(21846));
        let sum = a + b + 1;
        [a, b, has_four_colors.select(third(sum + a), sum >> 1u32), has_four_colors & third(sum + b)]
    });

    let blacks = low & high & !has_four_colors;
    let [low, high] = [low, high].map(|bits| ends[0].simd_eq(ends[1]).select(blacks, bits));
    let holes = blacks & is_mode(Black::Transparent);
    FourColors {
        channels,
        brightness: four(|at| channels[0][at] + channels[1][at] + channels[2][at]),
        texels: [!(low | high), low & !high, high & !low, (low & high) ^ holes],
        holes,
        has_black: is_mode(Black::Opaque) & !blacks.simd_eq(0),
    }
}

#[cfg_attr(has_vectors, inline(always))]
pub(super) fn is_flat(colors: &FourColors) -> i16x8 {
    let [a, b, c, d] = four(|at| colors.texels[at].simd_eq(-1));
    a | b | c | d | colors.holes.simd_eq(-1)
}

pub(super) fn count_in(colors: &FourColors, among: i16x8) -> [i16x8; 4] {
    four(|at| count_ones(colors.texels[at] & among))
}

#[cfg_attr(has_vectors, inline(always))]
pub(super) fn weighted_sum(colors: &FourColors, weights: [i16x8; 4]) -> [i16x8; 3] {
    three(|channel| {
        let [a, b, c, d] = four(|at| colors.channels[channel][at] * weights[at]);
        a + b + c + d
    })
}

#[cfg_attr(has_vectors, inline(always))]
pub(super) fn texels_where(colors: &FourColors, is_chosen: [i16x8; 4]) -> i16x8 {
    let [a, b, c, d] = four(|at| colors.texels[at] & is_chosen[at]);
    a | b | c | d
}

#[cfg_attr(has_vectors, inline(always))]
pub(super) fn widen_rank(rank: i16x8, bits: u32) -> i16x8 {
    (rank * (((1i16 << bits) + 1) << (14 - 2 * bits))) >> 6u32
}
