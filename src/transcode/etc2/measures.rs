//! What the fits need to know of a block's texels, whatever their source.

use fearless_simd::Simd;

use crate::simd::lanes::Lanes;
use crate::simd::{four, two};

pub(super) struct Group<S: Simd> {
    pub brightness: [Lanes<S>; 4],
    pub counts: [Lanes<S>; 4],
    pub size: Lanes<S>,
    pub sums: [Lanes<S>; 3],
    pub bounds: [Lanes<S>; 2],
}

pub(super) struct Moments<S: Simd> {
    pub sums: [Lanes<S>; 3],
    pub across: [Lanes<S>; 3],
    pub down: [Lanes<S>; 3],
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn to_group<S: Simd>(
    brightness: [Lanes<S>; 4],
    counts: [Lanes<S>; 4],
    sums: [Lanes<S>; 3],
) -> Group<S> {
    let is_empty = four!(|at| counts[at].eq(0));
    let [a, b, c, d] = four!(|at| is_empty[at].select(765, brightness[at]));
    let low = a.min(b).min(c.min(d));
    let [a, b, c, d] = four!(|at| brightness[at] & !is_empty[at]);
    let bounds = two!(|at| [low, a.max(b).max(c.max(d))][at].scaled(21846));
    Group { brightness, counts, size: counts[0] + counts[1] + counts[2] + counts[3], sums, bounds }
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn widen_rank<S: Simd>(rank: Lanes<S>, bits: u32) -> Lanes<S> {
    (rank * (((1i16 << bits) + 1) << (14 - 2 * bits))) >> 6
}
