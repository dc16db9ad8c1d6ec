//! The forms in which ASTC stores a line, and the choice among them.

use bytemuck::cast;
use wide::{i16x8, i32x4, u8x16, u32x4};

use super::ranges::{quantize, value_of_rank};
use crate::tables::astc::Range;
use crate::transcode::astc::divide::divide_to_bytes;
use crate::transcode::astc::lines::{Line, brightness};

/// The specification's colour endpoint modes. A mode's class is its number over 4.
const GREY_ALPHA: u32 = 4;
const SCALED: u32 = 6;
const RGB: u32 = 8;
const SCALED_ALPHA: u32 = 10;
pub(crate) const RGBA: u32 = 12;
/// Added to `RGB` or `RGBA`.
const WITH_OFFSET: u32 = 1;

const CONTRACT_BELOW: u32 = 100;
const OFFSET_REACH: i16 = 30;
const NEVER: i32 = 1 << 20;

/// The loss per texel of each thing that a form can assume.
#[derive(Clone, Copy)]
pub(crate) struct FormErrors {
    pub grey: i32,
    pub opaque: i32,
    /// That the dark end is the bright end, scaled down.
    pub scaled: i32,
    /// That scale, out of 256.
    pub scale: i32,
}

fn channels(color: u32) -> [i32; 4] {
    let [red, green, blue, alpha] = color.to_le_bytes();
    [red.into(), green.into(), blue.into(), alpha.into()]
}

fn tint([red, green, blue, _]: [i32; 4]) -> i32 {
    (red - green).pow(2) + (green - blue).pow(2) + (blue - red).pow(2)
}

/// Of a line with these alphas at its ends.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn opaque_loss([start, end]: [i32; 2]) -> i32 {
    if start.min(end) == 0 { NEVER } else { 6 * ((255 - start).pow(2) + (255 - end).pow(2)) }
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn form_errors(line: Line) -> FormErrors {
    let (start, end) = (channels(line.start), channels(line.end));
    let sum = |[red, green, blue, _]: [i32; 4]| red + green + blue;
    let (dark, bright) = if sum(end) < sum(start) { (end, start) } else { (start, end) };
    let scale = divide_to_bytes(i32x4::splat(256 * sum(dark) + 384), sum(bright).max(1)).to_array()[0];
    let off_ray = |channel: usize| (dark[channel] - ((bright[channel] * scale) >> 8)).pow(2);
    FormErrors {
        grey: 2 * (tint(start) + tint(end)),
        opaque: opaque_loss([start[3], end[3]]),
        scaled: 5 * (off_ray(0) + off_ray(1) + off_ray(2)),
        scale,
    }
}

/// How many of its eight values are neither 0 nor 255.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn inner_values(line: Line) -> u32 {
    let values: u8x16 = cast([line.start, line.end, 0, 0]);
    16 - (values.simd_eq(0) | values.simd_eq(255)).to_bitmask().count_ones()
}

impl FormErrors {
    /// The loss of the best form in classes 1 and 2. Class 3 assumes nothing.
    pub fn losses_by_class(&self) -> [i32; 2] {
        [self.grey.min(self.scaled + self.opaque), self.opaque.min(self.scaled)]
    }

    fn best_mode(&self, class: u32) -> u32 {
        match class {
            1 if self.grey <= self.scaled + self.opaque => GREY_ALPHA,
            1 => SCALED,
            2 if self.scaled < self.opaque => SCALED_ALPHA,
            2 => RGB,
            _ => RGBA,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Endpoints {
    pub mode: u32,
    /// The ranks of the specification's v0 to v7. Those past its class are 0.
    pub ranks: i16x8,
    /// Whether a decoder gets the line's end first, so that weights must count backwards.
    pub is_reversed: bool,
}

pub(crate) fn encode_endpoints(line: Line, class: u32, range: &Range) -> Endpoints {
    let ends @ Line { start, end } = line.darker_first();
    let is_reversed = start != line.start;
    if class == 3 {
        return encode_values(RGBA, ends, is_reversed, range);
    }
    let errors = form_errors(line);
    let mode = errors.best_mode(class);
    let (dark, bright @ [red, green, blue, alpha]) = (channels(start), channels(end));
    let grey = |[red, green, blue, _]: [i32; 4]| ((red + green + blue + 1) * 21846) >> 16;
    let [v0, v1, v2, v3, v4, v5] = match mode {
        GREY_ALPHA => [grey(dark), grey(bright), dark[3], alpha, 0, 0],
        SCALED => [red, green, blue, errors.scale, 0, 0],
        SCALED_ALPHA => [red, green, blue, errors.scale, dark[3], alpha],
        _ => {
            return encode_values(
                RGB,
                Line { start: start << 8 >> 8, end: end << 8 >> 8 },
                is_reversed,
                range,
            );
        }
    };
    let values = i16x8::from_array([v0 as i16, v1 as i16, v2 as i16, v3 as i16, v4 as i16, v5 as i16, 0, 0]);
    Endpoints { mode, ranks: quantize(range, values), is_reversed }
}

/// Two colours in one vector, with each channel of the first before that of the second.
fn paired(line: Line) -> i16x8 {
    let [start, end]: [u8x16; 2] = cast([u32x4::splat(line.start), u32x4::splat(line.end)]);
    i16x8::from_u8x16_low(start.interleave_low(end))
}

fn swapped(pairs: i16x8) -> i16x8 {
    let words: u32x4 = cast(pairs);
    cast(words << 16u32 | words >> 16u32)
}

/// By channel: the second of a pair, less the first.
fn changes(pairs: i16x8) -> i32x4 {
    pairs.dot(i16x8::from_array([-1, 1, -1, 1, -1, 1, -1, 1]))
}

/// Red and green twice as far from blue, which blue contraction undoes.
fn expand(pairs: i16x8) -> i16x8 {
    let words: u32x4 = cast(pairs);
    pairs + pairs - cast::<_, i16x8>(words.shuffle_consts::<2, 2, 2, 3>())
}

/// There are two ways to one more bit of precision: blue contraction, which stores red and green twice as
/// far from blue, and a base with a small offset. This takes those that fit, or else neither.
fn encode_values(mode: u32, colors: Line, is_reversed: bool, range: &Range) -> Endpoints {
    let colors = paired(colors);
    let expanded = expand(colors);
    let fits = expanded >> 8u32 == i16x8::ZERO;
    let mut may_refine = true;
    loop {
        let is_contracted = may_refine && fits && range.steps() < CONTRACT_BELOW;
        let stored = if is_contracted { expanded } else { colors };
        // A decoder contracts, and swaps the two, if the second is the darker.
        let is_swapped = (brightness(changes(stored)) < 0) != is_contracted;
        let is_short = (stored - swapped(stored)).simd_lt(OFFSET_REACH).all();
        let has_offset = may_refine && range.steps() < 255 && is_short;
        let pairs = quantize_pairs(if is_swapped { swapped(stored) } else { stored }, has_offset, range);

        // Rounding can change which is the darker. Two colours can then change places, unlike an offset.
        let is_wrong_way = (pairs.change < 0) != is_contracted;
        let is_stuck =
            if has_offset { is_wrong_way || !pairs.is_near } else { is_contracted && pairs.change == 0 };
        if !is_stuck {
            return Endpoints {
                mode: mode + u32::from(has_offset) * WITH_OFFSET,
                ranks: if is_wrong_way { swapped(pairs.ranks) } else { pairs.ranks },
                is_reversed: is_reversed ^ is_swapped ^ is_contracted ^ is_wrong_way,
            };
        }
        may_refine = false;
    }
}

struct Pairs {
    ranks: i16x8,
    /// How much brighter a decoder finds the second colour than the first.
    change: i32,
    /// False if rounding took an offset past its sign bit, or left it short of an alpha of 0 or 255.
    is_near: bool,
}

#[cfg_attr(inlines_vectors, inline(always))]
fn quantize_pairs(values: i16x8, has_offset: bool, range: &Range) -> Pairs {
    if !has_offset {
        let ranks = quantize(range, values);
        return Pairs { ranks, change: brightness(changes(value_of_rank(range, ranks))), is_near: true };
    }
    // Only the lanes of the first colour count here. The base's top bit moves above the offset, and the lowest bit
    // of each repeats its highest.
    let (first, second, top_bits) = (values, swapped(values), values & 0x80);
    let evens = quantize(range, ((first - top_bits) << 1u32) + (first >> 6u32 & 1));
    let bases = top_bits + (value_of_rank(range, evens) >> 1u32);
    let offsets = (second - bases).max(i16x8::splat(-OFFSET_REACH)).min(i16x8::splat(OFFSET_REACH - 1));
    let odds = quantize(range, top_bits + ((offsets & 0x3F) << 1u32) + (offsets >> 5u32 & 1));
    let moves = (value_of_rank(range, odds) << 9u32) >> 10u32;

    let is_first = i16x8::from_array([-1, 0, -1, 0, -1, 0, -1, 0]);
    let (alpha, wanted) = ((bases + moves).to_array()[6].clamp(0, 255), second.to_array()[6]);
    let is_far = (moves - (second - first)).abs().simd_gt(31) & is_first;
    Pairs {
        ranks: is_first.select(evens, swapped(odds)),
        change: brightness(moves.dot(is_first & 1)),
        is_near: is_far.none() && (alpha == wanted || !matches!(wanted, 0 | 255)),
    }
}
