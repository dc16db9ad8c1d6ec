//! The colours of a block as an ETC2 block.

use fearless_simd::Simd;

use super::groups::{Fit, LEFT_HALF, MODE_H, MODE_T, Split, TOP_HALF, fit_group, rules_of};
use super::source::ColorSource;
use super::{pack, planar};
use crate::simd::lanes::{Lanes, Sums};
use crate::simd::{four, three};

const SPLITS: i16 = 5;

fn mode_of(split: i16) -> i16 {
    if split > MODE_T { split - 1 } else { split }
}

#[cfg_attr(inlines_vectors, inline(always))]
fn first_group<S: Simd>(colors: &ColorSource<S>, split: i16) -> Lanes<S> {
    match split {
        0 | 1 => colors.holes_of().filled(if split == 0 { LEFT_HALF } else { TOP_HALF }),
        _ => colors.cuts_of()[split as usize - 2],
    }
}

#[cfg_attr(inlines_vectors, inline(always))]
fn fit_split<S: Simd>(colors: &ColorSource<S>, split: i16) -> Split<S> {
    let (mode, texels) = (mode_of(split), first_group(colors, split));
    let mut fits = [Fit::none(texels); 2];
    for (place, texels) in [texels, !texels].into_iter().enumerate() {
        let rules = rules_of(mode, place == 1, colors.holes_of(), &fits[0]);
        fits[place] = fit_group(&colors.group_of(texels), &rules);
    }
    Split { mode: texels.filled(mode), texels, fits }
}

#[cfg_attr(inlines_vectors, inline(always))]
fn loss_of<S: Simd>(colors: &ColorSource<S>, split: &Split<S>) -> Sums<S> {
    let [first, second] = &split.fits;
    let [r, g, b] = three!(|channel| first.ranks[channel].eq(second.ranks[channel]));
    let is_illegal = split.mode.eq(MODE_H) & (!colors.holes_of().eq(0) | (r & g & b));
    let are_unlike = first.loss.lt(second.loss) | second.loss.lt(first.loss);
    let is_striped = split.mode.lt(MODE_T) & colors.is_flat() & are_unlike;
    (first.loss + second.loss).largest_where(is_illegal | is_striped)
}

/// The block's four big-endian words.
#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn to_etc2<S: Simd>(colors: &ColorSource<S>) -> [Lanes<S>; 4] {
    let zero = colors.holes_of().filled(0);
    let mut best = Split { mode: zero, texels: zero, fits: [Fit::none(zero); 2] };
    let mut least_loss = zero.largest_sums();
    for split in 0..SPLITS {
        let fitted = fit_split(colors, split);
        let loss = loss_of(colors, &fitted);
        best.take(&fitted, loss.lt(least_loss));
        least_loss = least_loss.min(loss);
    }
    let slope = planar::fit_slope(&colors.moments_of());
    let is_planar = !least_loss.lt(slope.loss) & colors.holes_of().eq(0);
    let (planar, grouped) = (pack::pack_slope(&slope), pack::pack_split(colors, &best));
    four!(|at| is_planar.select(planar[at], grouped[at]))
}
