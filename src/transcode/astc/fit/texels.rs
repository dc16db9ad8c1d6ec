//! A block's sixteen colours, and where they lie along a line.

use bytemuck::cast;
use wide::{i16x8, i16x16, i32x4, i32x8, u8x16, u32x4};

use super::exact_alpha::AlphaRange;
use super::least_squares::Sums;
use super::weights::{position_scale, to_position};
use crate::transcode::astc::divide::Reciprocal;
use crate::transcode::astc::lines::{Line, Part, largest, unpack};
use crate::vectors::{four, products, texel_mask, total, totals};

/// A block's colours by row, and the same by channel.
pub(crate) struct Texels {
    pub rows: [u32x4; 4],
    pub channels: [i16x16; 4],
}

impl Texels {
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn from_rows(rows: [u32x4; 4]) -> Self {
        let channel = |channel: usize| {
            let [upper, lower]: [i32x8; 2] = cast(four(|row| rows[row] >> (8 * channel as u32) & 0xFF));
            cast([i16x8::from_i32x8_saturate(upper), i16x8::from_i32x8_saturate(lower)])
        };
        Self { rows, channels: four(channel) }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Extremes {
    /// Between the two texels that are the extremes of the widest channel, with the lesser alpha first.
    pub line: Line,
    pub alphas: AlphaRange,
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn extremes(texels: &Texels, part: Part) -> Extremes {
    // Other texels are all zeros among the colours, and among their complements.
    let is_in = |row: usize| {
        let bits = u32x4::from_array([1, 2, 4, 8]) << (4 * row as u32);
        (u32x4::splat(part.texels) & bits).simd_eq(bits)
    };
    let (colors, complements) =
        (four(|row| texels.rows[row] & is_in(row)), four(|row| !texels.rows[row] & is_in(row)));
    let largest_bytes = |[a, b, c, d]: [u32x4; 4]| {
        let max = |a: u32x4, b: u32x4| cast::<_, u32x4>(cast::<_, u8x16>(a).max(cast(b)));
        let columns = max(max(a, b), max(c, d));
        let halves = max(columns, columns.shuffle_consts::<2, 3, 0, 1>());
        max(halves, halves.shuffle_consts::<1, 0, 3, 2>()).to_array()[0]
    };
    let (high, low) = (largest_bytes(colors) & part.channels, !largest_bytes(complements) & part.channels);
    // Of equals, the last.
    let widest = largest(unpack(high - low) << 2u32 | i32x4::from_array([0, 1, 2, 3])) as u32 & 3;
    // Rotated so that this channel is the top byte, colours sort by it.
    let turn = 8 * (3 - widest);
    let largest_color = |rows: [u32x4; 4]| {
        let [a, b, c, d] = four(|row| rows[row] << turn | (rows[row] >> 8u32) >> (24 - turn));
        let columns = a.max(b).max(c.max(d));
        let halves = columns.max(columns.shuffle_consts::<2, 3, 0, 1>());
        halves.to_array()[0].max(halves.to_array()[1]).rotate_right(turn)
    };
    let (first, last) = (!largest_color(complements) & part.channels, largest_color(colors) & part.channels);
    let alphas = AlphaRange { least: low >> 24, most: high >> 24 };
    Extremes { line: Line { start: first.min(last), end: first.max(last) }, alphas }
}

/// Measures along a line.
#[derive(Clone, Copy)]
pub(crate) struct Projection {
    direction: [i32; 4],
    origin: i16,
    length: i16,
    scale: Reciprocal,
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn projection_onto(start: i32x4, along: i32x4) -> Projection {
    // Six bits of the direction are enough, and keep a dot product within 16.
    let direction = along >> ((largest(along.abs()) as u32 | 16).ilog2() - 4);
    let length = total(direction * along).max(1);
    Projection {
        direction: direction.to_array(),
        origin: total(direction * start) as i16,
        length: length as i16,
        scale: position_scale(length as u32),
    }
}

/// Those outside the part are at 0.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn positions_of(texels: &Texels, part: Part, projection: Projection) -> i16x16 {
    let Projection { direction, origin, length, scale } = projection;
    let [red, green, blue, alpha] = four(|channel| texels.channels[channel] * direction[channel] as i16);
    let distances = (red + green + blue + alpha - origin).max(i16x16::ZERO).min(i16x16::splat(length));
    to_position(distances, scale) & texel_mask(part.texels)
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn to_sums(texels: &Texels, part: Part, shares: i16x16) -> Sums {
    let ones = texel_mask(part.texels) & 1;
    let is_in = unpack(part.channels).simd_gt(0);
    let by_channel = |factors| is_in & totals(four(|channel| products(texels.channels[channel], factors)));
    Sums::new(ones, shares, by_channel(ones), by_channel(shares))
}
