//! ETC2's planar mode: a smooth slope of colour, fitted by least squares.

use wide::{i16x8, i32x8};

use super::groups::to_rank;
use super::palette::{FourColors, count_in, weighted_sum, widen_rank};
use crate::vectors::{four, two_products};

const CORNER_BITS: [u32; 3] = [6, 7, 6];

#[derive(Default)]
pub(super) struct Slope {
    pub origin: [i16x8; 3],
    pub right: [i16x8; 3],
    pub below: [i16x8; 3],
    pub loss: i32x8,
}

fn moment(colors: &FourColors, counts: [i16x8; 4], odd: u16, far: u16) -> [i16x8; 3] {
    let [odd, far] = [odd, far].map(|texels| count_in(colors, texels.cast_signed().into()));
    weighted_sum(colors, four(|at| odd[at] * 2 + far[at] * 4 - counts[at] * 3))
}

#[cfg_attr(has_vectors, inline(always))]
fn to_corner(sixteenths: i16x8, channel: usize) -> i16x8 {
    let rank = to_rank(sixteenths, i16x8::splat([4048, 8160, 4048][channel]));
    rank.max(i16x8::ZERO).min(i16x8::splat((1 << CORNER_BITS[channel]) - 1))
}

#[cfg_attr(has_vectors, inline(always))]
fn widen_corner(rank: i16x8, channel: usize) -> i16x8 {
    widen_rank(rank, CORNER_BITS[channel])
}

#[cfg_attr(has_vectors, inline(always))]
pub(super) fn fit_slope(colors: &FourColors) -> Slope {
    let counts = count_in(colors, i16x8::splat(-1));
    let sums = weighted_sum(colors, counts);
    let (across, down) = (moment(colors, counts, 0xF0F0, 0xFF00), moment(colors, counts, 0xAAAA, 0xCCCC));
    let mut slope = Slope::default();
    for channel in 0..3 {
        let (sum, across, down) = (sums[channel], across[channel], down[channel]);
        let [rise_across, rise_down] = [across, down].map(|moment| to_rank(moment * 4, i16x8::splat(13107)));
        let start = sum - (rise_across + rise_down) * 3;
        slope.origin[channel] = to_corner(start, channel);
        slope.right[channel] = to_corner(start + rise_across * 8, channel);
        slope.below[channel] = to_corner(start + rise_down * 8, channel);

        let origin = widen_corner(slope.origin[channel], channel);
        let width = widen_corner(slope.right[channel], channel) - origin;
        let height = widen_corner(slope.below[channel], channel) - origin;
        let middle = origin * 8 + (width + height) * 3;
        slope.loss += two_products([middle, middle - sum], [width, width * 5 - across])
            + two_products([height, height * 5 - down], [i16x8::ZERO; 2]);
    }
    Slope { loss: slope.loss >> 2u32, ..slope }
}
