//! BC2 and BC3 texels as points with two coordinates: how far along the colour line, and alpha.

use wide::{i16x16, i32x4};

use super::exact_alpha::{AlphaRange, pins_texels};
use super::least_squares::Sums;
use crate::transcode::astc::divide::{Reciprocal, reciprocal};
use crate::transcode::astc::split::nearest_pattern::Leanings;
use crate::vectors::{largest_of_texels, products, texel_mask, totals};

pub(crate) struct Points {
    /// From 0 to 3.
    pub thirds: i16x16,
    /// The same, or counted from the other end if alpha falls along the colour line.
    pub rising_thirds: i16x16,
    pub alphas: i16x16,
}

/// The rectangle round some points.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    first_third: u32,
    /// In thirds.
    run: u32,
    pub alphas: AlphaRange,
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn bounds_of(points: &Points, texels: u32) -> Bounds {
    let lanes = texel_mask(texels);
    let range = |values: i16x16| {
        [255 - largest_of_texels((values ^ 255) & lanes) as u32, largest_of_texels(values & lanes) as u32]
    };
    let ([first_third, last_third], [least, most]) = (range(points.rising_thirds), range(points.alphas));
    Bounds { first_third, run: last_third - first_third, alphas: AlphaRange { least, most } }
}

/// The squared length of the rectangle's side along the colour line.
pub(crate) fn squared_run(bounds: Bounds, squared_length: u32) -> u32 {
    (squared_length * bounds.run * bounds.run * 57) >> 9
}

/// Along the rectangle's diagonal: the 4096ths of a rank per third, and per unit of alpha.
#[cfg_attr(inlines_vectors, inline(always))]
fn rates_of(bounds: Bounds, squared_length: u32, steps: u32) -> [i16; 2] {
    // Alpha takes its share of the diagonal, and the colour the rest.
    let rise = bounds.alphas.most - bounds.alphas.least;
    let Reciprocal { mantissa, exponent } =
        reciprocal((squared_run(bounds, squared_length) + rise * rise).max(1));
    let per_alpha = (rise * steps * mantissa) >> (3 + exponent);
    let per_run = (steps << 12).saturating_sub(per_alpha * rise);
    [((per_run * [0, 65536, 32768, 21845][bounds.run as usize & 3]) >> 16) as i16, per_alpha as i16]
}

/// Spreads some texels over the ranks from 0 to `steps`. Gives the ranks, and their sums.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn spread(
    points: &Points,
    texels: u32,
    bounds: Bounds,
    squared_length: u32,
    steps: u32,
) -> (i16x16, Sums) {
    let [per_third, per_alpha] = rates_of(bounds, squared_length, steps);
    let mut runs = points.rising_thirds - bounds.first_third as i16;
    if pins_texels(bounds.alphas) {
        runs = points
            .alphas
            .simd_eq(255)
            .select(i16x16::splat(bounds.run as i16), runs & points.alphas.simd_gt(0));
    }
    let lanes = texel_mask(texels);
    let places = runs * per_third + (points.alphas - bounds.alphas.least as i16) * per_alpha + 0x800;
    let (ranks, ones) = ((places.cast_unsigned() >> 12u32).cast_signed() & lanes, lanes & 1);

    let (colors, alphas) = (points.thirds * 85, points.alphas);
    let sums = totals([
        products(colors, ones),
        products(alphas, ones),
        products(colors, ranks),
        products(alphas, ranks),
    ]);
    (ranks, Sums::new(ones, ranks, sums, sums.shuffle_consts::<2, 3, 0, 1>()))
}

/// By axis: the sum of squares.
pub(crate) fn point_energies(Points { thirds, alphas, .. }: &Points) -> i32x4 {
    totals([products(*thirds * 85, *thirds * 85), products(*alphas, *alphas), i32x4::ZERO, i32x4::ZERO])
}

pub(crate) const CUTS: u32 = 5;

pub(crate) fn cut_leanings(points: &Points, AlphaRange { least, most }: AlphaRange, cut: u32) -> Leanings {
    let above = |alpha: u32| points.alphas.simd_gt(alpha as i16).to_bitmask();
    let first_color = points.rising_thirds.simd_eq(0).to_bitmask();
    let beyond = match cut {
        0 => first_color,
        1 => above(least) & !above(most - 1),
        2 => above((least + most) >> 1),
        3 => above(most - 1),
        _ => (points.thirds & 1).simd_gt(0).to_bitmask(),
    };
    Leanings { beyond, not_near: 0xFFFF, far: first_color }
}
