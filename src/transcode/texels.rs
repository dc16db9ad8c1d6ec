//! A block's sixteen colours, and where they lie along a line.

use std::array;

use glam::IVec4;

use super::divide::{Reciprocal, reciprocal};
use super::lines::{Line, Part, to_lanes, unpack};
use super::regress::{Sums, dot};

/// A block's colours, and the same by channel, which is what vectorises on a CPU.
pub(super) struct Texels {
    pub colors: [u32; 16],
    pub channels: [[i16; 16]; 4],
}

pub(super) fn decode_texels(block: &[u8; 16]) -> Texels {
    let texels = crate::decode::bc7::decode(block);
    let channels = array::from_fn(|channel| array::from_fn(|texel| texels[texel][channel].into()));
    Texels { colors: texels.map(u32::from_le_bytes), channels }
}

pub(super) fn is_flat(texels: &Texels) -> bool {
    texels.colors.iter().all(|&color| color == texels.colors[0])
}

/// The line between the two texels that are the extremes of the widest channel.
pub(super) fn extremes(texels: &Texels, part: Part) -> Line {
    let lanes = to_lanes(part.texels);
    let width = |channel: usize| {
        let values = texels.channels[channel].iter().zip(&lanes);
        let (low, high) = values.fold((255, 0), |(low, high), (&value, &lane)| {
            ((value | (!lane & 255)).min(low), (value & lane).max(high))
        });
        if part.channels >> (8 * channel) & 1 != 0 { high - low } else { 0 }
    };
    // Of equals, the last.
    let widest = (0..4).max_by_key(|&channel| width(channel)).unwrap_or(0) as u32;
    // Rotated so that this channel is the top byte, colours sort by it.
    let turn = 8 * (3 - widest);
    let (mut low, mut high) = (u32::MAX, 0);
    for (color, lane) in texels.colors.iter().zip(lanes) {
        let (key, lane) = ((color & part.channels).rotate_left(turn), lane as u32);
        (low, high) = (low.min(key | !lane), high.max(key & lane));
    }
    Line { start: low.rotate_right(turn), end: high.rotate_right(turn) }.darker_first()
}

/// Measures along a line.
#[derive(Clone, Copy)]
pub(super) struct Projection {
    direction: [i16; 4],
    origin: i16,
    length: i16,
    inverse: Reciprocal,
}

#[inline(always)]
pub(super) fn projection_onto(line: Line) -> Projection {
    let along = line.along();
    // Six bits of the direction are enough, and keep a dot product within 16.
    let direction = along >> ((along.abs().max_element() as u32 | 16).ilog2() - 4);
    let length = direction.dot(along).max(1);
    Projection {
        direction: direction.to_array().map(|axis| axis as i16),
        origin: direction.dot(unpack(line.start)) as i16,
        length: length as i16,
        inverse: reciprocal(length as u32),
    }
}

/// Where each texel lies along the line, from 0 to 2^13. Those outside the part are at 0.
#[inline(always)]
pub(super) fn positions(texels: &Texels, part: Part, projection: Projection) -> [u16; 16] {
    let Projection { direction: [red, green, blue, alpha], origin, length, inverse } = projection;
    let Reciprocal { mantissa, exponent } = inverse;
    let (lanes, [reds, greens, blues, alphas]) = (to_lanes(part.texels), &texels.channels);
    array::from_fn(|texel| {
        let dot = red * reds[texel] + green * greens[texel] + blue * blues[texel] + alpha * alphas[texel];
        let distance = (dot - origin).max(0).min(length) & lanes[texel];
        high_product((distance as u16) << (14 - exponent), mantissa as u16)
    })
}

/// The nearest of `steps + 1` even places.
#[inline(always)]
pub(super) fn to_ranks(positions: [u16; 16], steps: u32) -> [i16; 16] {
    array::from_fn(|texel| ((high_product(positions[texel], 16 * steps as u16) + 1) >> 1) as i16)
}

#[inline(always)]
fn high_product(a: u16, b: u16) -> u16 {
    ((u32::from(a) * u32::from(b)) >> 16) as u16
}

#[inline(always)]
pub(super) fn to_sums(texels: &Texels, part: Part, ranks: &[i16; 16]) -> Sums {
    let ones = to_lanes(part.texels).map(|lane| lane & 1);
    let by_channel =
        |factors| IVec4::from_array(array::from_fn(|channel| dot(&texels.channels[channel], factors)));
    let is_in = unpack(part.channels).signum();
    Sums::new(part.texels, ranks, is_in * by_channel(&ones), is_in * by_channel(ranks))
}
