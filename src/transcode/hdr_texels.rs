//! A block's sixteen HDR colours as logarithms, between which ASTC interpolates, and lines through them.

use std::array;

use glam::IVec3;

use super::divide::{Reciprocal, reciprocal};
use super::hdr_endpoints::HdrLine;

pub(super) type HdrTexels = [IVec3; 16];

/// That of the largest finite half.
const LARGEST_LOG: i32 = 0x3DFF;
/// A larger error counts as this, so that a block's squares fit a word.
const LARGEST_ERROR: i32 = 4095;

/// The top 14 of the 16 bits that a decoder would turn into this half. It bends the fraction in three
/// straight pieces, of which the inverse is the lowest.
pub(super) fn to_log(half: IVec3) -> IVec3 {
    let fraction = half & 0x3FF;
    let unbent = (2731 * fraction + 3413).min(2048 * fraction + 134_144).min(1638 * fraction + 422_298);
    ((half >> 10u32) << 9u32) + (unbent >> 12u32)
}

fn members(texels: &HdrTexels, part: u32) -> impl Iterator<Item = (usize, IVec3)> + Clone {
    texels.iter().copied().enumerate().filter(move |(texel, _)| part >> texel & 1 != 0)
}

/// The line between the two texels that are the extremes of the widest channel.
pub(super) fn extremes(texels: &HdrTexels, part: u32) -> HdrLine {
    // With its number below it, a channel's extreme says which texel it is.
    let keys = members(texels, part).map(|(texel, color)| 16 * color + texel as i32);
    let (low, high) = keys.fold((IVec3::MAX, IVec3::ZERO), |(low, high), key| (low.min(key), high.max(key)));
    let widest = (high - low).max_position();
    HdrLine { start: texels[low[widest] as usize & 15], end: texels[high[widest] as usize & 15] }
}

/// The level from 0 to `steps` that is nearest to each texel.
#[inline(always)]
pub(super) fn levels_along(texels: &HdrTexels, line: HdrLine, steps: i32) -> [i32; 16] {
    let along = line.end - line.start;
    // Eight bits of the direction are enough.
    let direction = along >> ((along.abs().max_element() | 64).ilog2() - 6);
    let length = direction.dot(along).max(1);
    let Reciprocal { mantissa, exponent } = reciprocal(length as u32);
    array::from_fn(|texel| {
        let distance = direction.dot(texels[texel] - line.start).clamp(0, length);
        let position = ((distance << (30 - exponent) >> 16) * mantissa as i32) >> 16;
        (position * steps + 0x1000) >> 13
    })
}

/// A decoder's weights out of 64. The upper half of the levels mirrors the lower.
#[inline(always)]
pub(super) fn to_weights(levels: [i32; 16], steps: i32) -> [i32; 16] {
    let per_level = if steps == 2 { 8192 } else { 16320 / steps };
    levels.map(|level| {
        let low = (level.min(steps - level) * per_level) >> 8;
        if 2 * level > steps { 64 - low } else { low }
    })
}

/// The line with the least squared error for texels at these weights. One of class 1 keeps their tint.
pub(super) fn regress(texels: &HdrTexels, part: u32, weights: [i32; 16], class: u32) -> HdrLine {
    let count = part.count_ones() as i32;
    let (mut sum, mut squares, mut colors, mut moments) = (0, 0, IVec3::ZERO, IVec3::ZERO);
    for (texel, color) in members(texels, part) {
        sum += weights[texel];
        squares += weights[texel].pow(2);
        colors += color;
        moments += color * weights[texel];
    }
    let slope = 16 * (count * moments - sum * colors) / ((count * squares - sum * sum) >> 2).max(1);
    let slope = slope.clamp(IVec3::splat(-LARGEST_LOG), IVec3::splat(LARGEST_LOG));
    let along = if class == 1 { IVec3::splat((slope.element_sum() * 21845) >> 16) } else { slope };
    let start = (64 * colors - sum * along + 32 * count) / (64 * count);
    let clamped = |color: IVec3| color.clamp(IVec3::ZERO, IVec3::splat(LARGEST_LOG));
    HdrLine { start: clamped(start), end: clamped(start + along) }
}

pub(super) fn squared_error(texels: &HdrTexels, part: u32, line: HdrLine, weights: [i32; 16]) -> i32 {
    let error = |(texel, color): (usize, IVec3)| {
        let decoded = line.start + (((line.end - line.start) * weights[texel] + 32) >> 6u32);
        (decoded - color).abs().min(IVec3::splat(LARGEST_ERROR)).length_squared()
    };
    members(texels, part).map(error).sum()
}
