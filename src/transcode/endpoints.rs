//! The forms in which ASTC stores a line, and the choice among them.

use glam::{IVec3, IVec4};

use super::divide::divide_to_bytes;
use super::lines::{Line, brightness, unpack};
use super::ranges::{quantize, unquantize};
use crate::tables::astc::Range;

/// The specification's colour endpoint modes. A mode's class is its number over 4.
const GREY_ALPHA: u32 = 4;
const SCALED: u32 = 6;
const RGB: u32 = 8;
const SCALED_ALPHA: u32 = 10;
pub(super) const RGBA: u32 = 12;
/// Added to `RGB` or `RGBA`.
const WITH_OFFSET: u32 = 1;

const CONTRACT_BELOW: u32 = 100;
const OFFSET_REACH: i32 = 30;

/// The loss per texel of each thing that a form can assume.
#[derive(Clone, Copy)]
pub(super) struct FormErrors {
    pub grey: i32,
    pub opaque: i32,
    /// That the dark end is the bright end, scaled down.
    pub scaled: i32,
    /// That scale, out of 256.
    pub scale: i32,
}

fn tint(color: IVec4) -> i32 {
    IVec3::new(color.x - color.y, color.y - color.z, color.z - color.x).length_squared()
}

pub(super) fn form_errors(line: Line) -> FormErrors {
    let Line { start, end } = line.darker_first();
    let (dark, bright) = (unpack(start), unpack(end));
    let scale = divide_to_bytes(IVec4::splat(256 * brightness(dark) + 384), brightness(bright).max(1)).x;
    let off_ray = (dark - ((bright * scale) >> 8u32)).truncate();
    FormErrors {
        grey: 2 * (tint(dark) + tint(bright)),
        opaque: 6 * ((255 - dark.w).pow(2) + (255 - bright.w).pow(2)),
        scaled: 5 * off_ray.length_squared(),
        scale,
    }
}

impl FormErrors {
    /// The loss of the best form in classes 1, 2 and 3.
    pub fn losses_by_class(&self) -> IVec3 {
        IVec3::new(self.grey.min(self.scaled + self.opaque), self.opaque.min(self.scaled), 0)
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
pub(super) struct Endpoints {
    pub mode: u32,
    /// The ranks of the specification's v0, v2, v4 and v6, then of v1, v3, v5 and v7. Those past its class are unused.
    pub ranks: [IVec4; 2],
    /// Whether a decoder gets the line's end first, so that weights must count backwards.
    pub is_reversed: bool,
}

pub(super) fn encode_endpoints(line: Line, class: u32, range: &Range) -> Endpoints {
    let errors = form_errors(line);
    let mode = errors.best_mode(class);
    let Line { start, end } = line.darker_first();
    let is_reversed = start != line.start;
    let (dark, bright) = (unpack(start), unpack(end));
    let values = match mode {
        GREY_ALPHA => {
            [dark, bright].map(|color| IVec4::new(((brightness(color) + 1) * 21846) >> 16, color.w, 0, 0))
        }
        SCALED | SCALED_ALPHA => {
            [IVec4::new(bright.x, bright.z, dark.w, 0), IVec4::new(bright.y, errors.scale, bright.w, 0)]
        }
        RGB => return encode_values(mode, [dark.with_w(0), bright.with_w(0)], is_reversed, range),
        _ => return encode_values(mode, [dark, bright], is_reversed, range),
    };
    Endpoints { mode, ranks: values.map(|values| quantize(range, values)), is_reversed }
}

/// Red and green twice as far from blue, which blue contraction undoes.
fn expand(color: IVec4) -> IVec4 {
    IVec4::new(2 * color.x - color.z, 2 * color.y - color.z, color.z, color.w)
}

/// There are two ways to one more bit of precision: blue contraction, which stores red and green twice as
/// far from blue, and a base with a small offset. This takes those that fit, or else neither.
fn encode_values(mode: u32, colors: [IVec4; 2], is_reversed: bool, range: &Range) -> Endpoints {
    let expanded = colors.map(expand);
    let fits = expanded.iter().all(|color| color.as_uvec4().max_element() <= 255);
    let mut may_refine = true;
    loop {
        let is_contracted = may_refine && fits && range.steps() < CONTRACT_BELOW;
        let [mut first, mut second] = if is_contracted { expanded } else { colors };
        // A decoder contracts, and swaps the two, if the second is the darker.
        let is_swapped = (brightness(first) > brightness(second)) != is_contracted;
        if is_swapped {
            (first, second) = (second, first);
        }
        let has_offset =
            may_refine && range.steps() < 255 && (second - first).abs().max_element() < OFFSET_REACH;
        let (mut ranks, change) = quantize_pairs(first, second, has_offset, range);

        // Rounding can change which is the darker. Two colours can then change places, unlike an offset.
        let is_wrong_way = (brightness(change) < 0) != is_contracted;
        let is_near = (change - (second - first)).abs().max_element() < 32;
        let is_stuck =
            if has_offset { is_wrong_way || !is_near } else { is_contracted && brightness(change) == 0 };
        if !is_stuck {
            if is_wrong_way {
                ranks.reverse();
            }
            let is_reversed = is_reversed ^ is_swapped ^ is_contracted ^ is_wrong_way;
            return Endpoints { mode: mode + u32::from(has_offset) * WITH_OFFSET, ranks, is_reversed };
        }
        may_refine = false;
    }
}

/// The ranks, and how far a decoder finds the second from the first.
fn quantize_pairs(first: IVec4, second: IVec4, has_offset: bool, range: &Range) -> ([IVec4; 2], IVec4) {
    if !has_offset {
        let [evens, odds] = [first, second].map(|values| quantize(range, values));
        return ([evens, odds], unquantize(range, odds) - unquantize(range, evens));
    }
    // The base's top bit moves above the offset. The lowest bit of each repeats its highest.
    let top_bits = first & 0x80;
    let evens = quantize(range, 2 * (first - top_bits) + ((first >> 6u32) & 1));
    let offset = (second - top_bits - (unquantize(range, evens) >> 1u32))
        .clamp(IVec4::splat(-OFFSET_REACH), IVec4::splat(OFFSET_REACH - 1));
    let odds = quantize(range, top_bits + 2 * (offset & 0x3F) + ((offset >> 5u32) & 1));
    ([evens, odds], (unquantize(range, odds) << 25u32) >> 26u32)
}
