//! BC2 and BC3 texels as points in a plane: how far along the colour line, and alpha.
//!
//! A line in that plane has the first in its red byte, from 0 to 255, and the second in its green.

use std::array;

use glam::IVec4;

use super::divide::{Reciprocal, reciprocal};
use super::lines::to_lanes;
use super::regress::{Sums, dot};

pub(super) struct Points {
    /// From 0 to 3.
    pub thirds: [i16; 16],
    pub alphas: [i16; 16],
}

/// A direction in the plane. A point's dot product with it is at most 2^13 more than any other's.
#[derive(Clone, Copy)]
pub(super) struct Direction {
    pub per_third: i16,
    pub per_alpha: i16,
    pub least_alpha: i16,
}

/// Spreads these texels over the levels from 0 to `steps`, by where they lie in a direction. The others get 0.
#[inline(always)]
pub(super) fn levels_along(points: &Points, texels: u32, direction: Direction, steps: u32) -> [i16; 16] {
    let Direction { per_third, per_alpha, least_alpha } = direction;
    let lanes = to_lanes(texels);
    let distances: [i16; 16] = array::from_fn(|texel| {
        (points.thirds[texel] * per_third + (points.alphas[texel] - least_alpha) * per_alpha) >> 4
    });
    let (low, high) = distances.iter().zip(lanes).fold((0x1FF, 0), |(low, high), (&distance, lane)| {
        ((distance | (!lane & 0x1FF)).min(low), (distance & lane).max(high))
    });
    // 2^12 levels per unit of distance, rounded.
    let Reciprocal { mantissa, exponent } = reciprocal((high - low).max(1) as u32);
    let scale = ((((steps * mantissa) >> (2 + exponent)) + 1) >> 1) as u16;
    array::from_fn(|texel| (((((distances[texel] - low) & lanes[texel]) as u16) * scale + 0x800) >> 12) as i16)
}

#[inline(always)]
pub(super) fn point_sums(points: &Points, texels: u32, levels: &[i16; 16]) -> Sums {
    let ones = to_lanes(texels).map(|lane| lane & 1);
    let by_axis = |factors| IVec4::new(85 * dot(&points.thirds, factors), dot(&points.alphas, factors), 0, 0);
    Sums::new(texels, levels, by_axis(&ones), by_axis(levels))
}

/// By axis: the sum of squares.
pub(super) fn point_energies(points: &Points) -> IVec4 {
    IVec4::new(85 * 85 * dot(&points.thirds, &points.thirds), dot(&points.alphas, &points.alphas), 0, 0)
}
