//! A block's sixteen HDR colours as logarithms, between which ASTC interpolates, and lines through them.

use std::array;

use glam::IVec3;

use super::divide::{Reciprocal, reciprocal};
use super::hdr_endpoints::HdrLine;
use super::pack::pack_nibbles;

pub(super) type HdrTexels = [IVec3; 16];

/// That of the largest finite half.
const LARGEST_LOG: i32 = 0x3DFF;
/// A larger error counts as this, so that a block's squares fit a word.
const LARGEST_ERROR: i32 = 4095;

/// The top 14 of the 16 bits that a decoder would turn into this half. It bends the fraction in three
/// straight pieces, of which the inverse is the lowest.
fn to_log(half: IVec3) -> IVec3 {
    let fraction = half & 0x3FF;
    let unbent = (2731 * fraction + 3413).min(2048 * fraction + 134_144).min(1638 * fraction + 422_298);
    ((half >> 10u32) << 9u32) + (unbent >> 12u32)
}

pub(super) fn to_logs(halves: &[[i16; 4]; 16]) -> HdrTexels {
    halves.map(|[red, green, blue, _]| to_log(IVec3::new(red.into(), green.into(), blue.into())))
}

pub(super) fn is_flat(halves: &[[i16; 4]; 16]) -> bool {
    *halves == [halves[0]; 16]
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

/// Measures along a line, in ranks from 0 to `steps`.
#[derive(Clone, Copy)]
pub(super) struct Projection {
    direction: IVec3,
    origin: i32,
    length: i32,
    inverse: Reciprocal,
    steps: i32,
}

#[inline(always)]
pub(super) fn projection_onto(line: HdrLine, steps: i32) -> Projection {
    let along = line.end - line.start;
    // Eight bits of the direction are enough.
    let direction = along >> ((along.abs().max_element() | 64).ilog2() - 6);
    let length = direction.dot(along).max(1);
    Projection {
        direction,
        origin: direction.dot(line.start),
        length,
        inverse: reciprocal(length as u32),
        steps,
    }
}

#[inline(always)]
fn ranks_along(texels: &HdrTexels, projection: Projection) -> [i32; 16] {
    let Projection { direction, origin, length, inverse: Reciprocal { mantissa, exponent }, steps } =
        projection;
    array::from_fn(|texel| {
        let distance = (direction.dot(texels[texel]) - origin).clamp(0, length);
        let position = ((distance << (30 - exponent) >> 16) * mantissa as i32) >> 16;
        (position * steps + 0x1000) >> 13
    })
}

/// A decoder's weights out of 64. The upper half of the ranks mirrors the lower.
#[inline(always)]
fn to_weights(ranks: [i32; 16], steps: i32) -> [i32; 16] {
    let per_rank = if steps == 2 { 8192 } else { 16320 / steps };
    ranks.map(|rank| {
        let low = (rank.min(steps - rank) * per_rank) >> 8;
        if 2 * rank > steps { 64 - low } else { low }
    })
}

fn within_logs(color: IVec3, least: i32) -> IVec3 {
    color.clamp(IVec3::splat(least), IVec3::splat(LARGEST_LOG))
}

/// The line with the least squared error for texels at the projection's weights. One of class 1 keeps their tint.
pub(super) fn regress(texels: &HdrTexels, part: u32, projection: Projection, class: u32) -> HdrLine {
    let weights = to_weights(ranks_along(texels, projection), projection.steps);
    let count = part.count_ones() as i32;
    let (mut sum, mut squares, mut colors, mut moments) = (0, 0, IVec3::ZERO, IVec3::ZERO);
    for (texel, color) in members(texels, part) {
        sum += weights[texel];
        squares += weights[texel].pow(2);
        colors += color;
        moments += color * weights[texel];
    }
    let slope = 16 * (count * moments - sum * colors) / ((count * squares - sum * sum) >> 2).max(1);
    let slope = within_logs(slope, -LARGEST_LOG);
    let along = if class == 1 { IVec3::splat((slope.element_sum() * 21845) >> 16) } else { slope };
    let start = (64 * colors - sum * along + 32 * count) / (64 * count);
    HdrLine { start: within_logs(start, 0), end: within_logs(start + along, 0) }
}

fn squared_errors(color: IVec3, line: HdrLine, weight: i32) -> i32 {
    let decoded = line.start + (((line.end - line.start) * weight + 32) >> 6u32);
    (decoded - color).abs().min(IVec3::splat(LARGEST_ERROR)).length_squared()
}

/// The part's squared error, and the rank of each of its texels in a nibble.
pub(super) fn place_texels(texels: &HdrTexels, part: u32, line: HdrLine, steps: i32) -> (i32, u64) {
    let ranks = ranks_along(texels, projection_onto(line, steps));
    let weights = to_weights(ranks, steps);
    let error = members(texels, part).map(|(texel, color)| squared_errors(color, line, weights[texel])).sum();
    (error, pack_nibbles(&array::from_fn(|texel| (ranks[texel] * (part >> texel & 1) as i32) as i16)))
}
