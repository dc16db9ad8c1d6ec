//! The colours of BC1, BC2 or BC3 as ETC2 blocks.
//!
//! No step branches on a block's contents, so each lane of a vector has a block of its own, as on a GPU.

use wide::{i16x8, i32x8};

use super::groups::{Fit, MODE_H, MODE_T, Split, fit_group, group_of, rules_of};
use super::palette::{Black, FourColors, LANES, LEFT_HALF, TOP_HALF, is_flat, read_palette};
use super::{pack, planar};
use crate::vectors::{four, is_less};

const SPLITS: i16 = 5;

fn mode_of(split: i16) -> i16 {
    if split > MODE_T { split - 1 } else { split }
}

fn first_group(colors: &FourColors, split: i16) -> i16x8 {
    let [start, end, near_start, near_end] = colors.texels;
    match split {
        0 => LEFT_HALF.into(),
        1 => TOP_HALF.into(),
        2 => colors.has_black.select(near_end, start.simd_eq(0).select(near_start, start)),
        3 => end.simd_eq(0).select(near_end, end),
        _ => start | near_start,
    }
}

#[cfg_attr(has_vectors, inline(always))]
fn fit_split(colors: &FourColors, split: i16) -> Split {
    let (mode, texels, has_holes) = (mode_of(split), first_group(colors, split), !colors.holes.simd_eq(0));
    let mut fits = [Fit::default(); 2];
    for (place, texels) in [texels, !texels].into_iter().enumerate() {
        let rules = rules_of(mode, place == 1, has_holes, &fits[0]);
        fits[place] = fit_group(colors, &group_of(colors, texels), &rules);
    }
    Split { mode: mode.into(), texels, fits }
}

#[cfg_attr(has_vectors, inline(always))]
fn loss_of(colors: &FourColors, split: &Split) -> i32x8 {
    let [first, second] = &split.fits;
    let is_same = |channel: usize| first.ranks[channel].simd_eq(second.ranks[channel]);
    let is_illegal =
        split.mode.simd_eq(MODE_H) & (!colors.holes.simd_eq(0) | (is_same(0) & is_same(1) & is_same(2)));
    let are_unlike = is_less(first.loss, second.loss) | is_less(second.loss, first.loss);
    let is_striped = split.mode.simd_lt(MODE_T) & is_flat(colors) & are_unlike;
    i32x8::from_i16x8(is_illegal | is_striped).select(i32x8::MAX, first.loss + second.loss)
}

pub(super) fn to_etc2(blocks: &[[u8; 8]; LANES], black: Black) -> [[u8; 8]; LANES] {
    let colors = read_palette(blocks, black);
    let (mut best, mut least_loss) = (Split::default(), i32x8::MAX);
    for split in 0..SPLITS {
        let fitted = fit_split(&colors, split);
        let loss = loss_of(&colors, &fitted);
        best.take(&fitted, is_less(loss, least_loss));
        least_loss = least_loss.min(loss);
    }
    let slope = planar::fit_slope(&colors);
    let is_planar = !is_less(least_loss, slope.loss) & colors.holes.simd_eq(0);
    let (planar, grouped) = (pack::pack_slope(&slope), pack::pack_split(&colors, &best));
    let words = four(|at| is_planar.select(planar[at], grouped[at]).to_array());
    std::array::from_fn(|lane| bytemuck::cast(four(|at| words[at][lane].to_be_bytes())))
}
