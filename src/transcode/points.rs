//! BC2 and BC3 texels as points with two coordinates: how far along the colour line, and alpha.

use std::array;

use glam::IVec4;

use super::divide::{Reciprocal, reciprocal};
use super::lines::to_lanes;
use super::pack::pack_nibbles;
use super::regress::{Sums, dot};

pub(super) struct Points {
    /// From 0 to 3.
    pub thirds: [i16; 16],
    pub alphas: [i16; 16],
}

/// Which way ranks rise: towards the corner with the last colour and the most alpha.
#[derive(Clone, Copy)]
pub(super) struct Direction {
    /// Of the colour line. With 0, ranks follow alpha alone, if that varies.
    pub squared_length: u32,
    /// Towards the least alpha instead.
    pub is_falling: bool,
}

/// The least and the most among the values of some texels.
#[inline(always)]
pub(super) fn byte_range(values: &[i16; 16], texels: u32) -> [i16; 2] {
    let lanes = values.iter().zip(to_lanes(texels));
    lanes.fold([255, 0], |[least, most], (&value, lane)| {
        [(value | (!lane & 255)).min(least), (value & lane).max(most)]
    })
}

/// Spreads some texels over the ranks from 0 to `steps`. Gives the ranks as nibbles, and their sums.
#[inline(always)]
pub(super) fn spread(points: &Points, texels: u32, direction: Direction, steps: u32) -> (u64, Sums) {
    let flip = if direction.is_falling { 255 } else { 0 };
    let alphas = array::from_fn(|texel| points.alphas[texel] ^ flip);
    let [least, most] = byte_range(&alphas, texels);

    // In 4096ths of a rank. Alpha takes its share of the diagonal, and the colour the rest.
    let rise = (most - least) as u32;
    let Reciprocal { mantissa, exponent } = reciprocal((direction.squared_length + rise * rise).max(1));
    let per_alpha = (rise * steps * mantissa) >> (3 + exponent);
    let per_third = (((steps << 12).saturating_sub(per_alpha * rise)) * 21845) >> 16;

    let lanes = to_lanes(texels);
    let ranks = array::from_fn(|texel| {
        let [third, rise] =
            [points.thirds[texel], alphas[texel] - least].map(|value| (value & lanes[texel]) as u16);
        ((third * per_third as u16 + rise * per_alpha as u16 + 0x800) >> 12) as i16
    });
    let by_axis = |factors| IVec4::new(85 * dot(&points.thirds, factors), dot(&points.alphas, factors), 0, 0);
    let ones = array::from_fn(|texel| lanes[texel] & 1);
    (pack_nibbles(&ranks), Sums::new(texels, &ranks, by_axis(&ones), by_axis(&ranks)))
}

/// By axis: the sum of squares.
pub(super) fn point_energies(points: &Points) -> IVec4 {
    IVec4::new(85 * 85 * dot(&points.thirds, &points.thirds), dot(&points.alphas, &points.alphas), 0, 0)
}
