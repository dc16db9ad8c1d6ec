//! ETC2's planar mode: a smooth slope of colour, fitted by least squares.

use fearless_simd::Simd;

use super::groups::to_rank;
use super::measures::{Moments, widen_rank};
use crate::simd::lanes::{Lanes, Sums};
use crate::simd::two;

const CORNER_BITS: [u32; 3] = [6, 7, 6];

pub(super) struct Slope<S: Simd> {
    pub origin: [Lanes<S>; 3],
    pub right: [Lanes<S>; 3],
    pub below: [Lanes<S>; 3],
    pub loss: Sums<S>,
}

#[cfg_attr(inlines_vectors, inline(always))]
fn to_corner<S: Simd>(sixteenths: Lanes<S>, channel: usize) -> Lanes<S> {
    let rank = to_rank(sixteenths, [4048, 8160, 4048][channel]);
    rank.max(0).min((1 << CORNER_BITS[channel]) - 1)
}

#[cfg_attr(inlines_vectors, inline(always))]
fn widen_corner<S: Simd>(rank: Lanes<S>, channel: usize) -> Lanes<S> {
    widen_rank(rank, CORNER_BITS[channel])
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn fit_slope<S: Simd>(&Moments { sums, across, down }: &Moments<S>) -> Slope<S> {
    let zero = sums[0].filled(0);
    let mut slope = Slope { origin: sums, right: sums, below: sums, loss: zero.times(zero) };
    for channel in 0..3 {
        let (sum, across, down) = (sums[channel], across[channel], down[channel]);
        let [rise_across, rise_down] = two!(|at| to_rank([across, down][at] * 4, 13107));
        let start = sum - (rise_across + rise_down) * 3;
        slope.origin[channel] = to_corner(start, channel);
        slope.right[channel] = to_corner(start + rise_across * 8, channel);
        slope.below[channel] = to_corner(start + rise_down * 8, channel);

        let origin = widen_corner(slope.origin[channel], channel);
        let width = widen_corner(slope.right[channel], channel) - origin;
        let height = widen_corner(slope.below[channel], channel) - origin;
        let middle = origin * 8 + (width + height) * 3;
        slope.loss = slope.loss
            + middle.times(middle - sum)
            + width.times(width * 5 - across)
            + height.times(height * 5 - down);
    }
    Slope { loss: slope.loss >> 2, ..slope }
}
