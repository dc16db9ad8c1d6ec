//! The bits of ETC2 colour blocks, as four big-endian words of 16 bits.

use fearless_simd::Simd;

use super::groups::{Fit, MODE_H, MODE_T, Split, base_of, is_first_half_empty};
use super::planar::Slope;
use super::source::ColorSource;
use crate::simd::lanes::Lanes;
use crate::simd::{four, three, two};

#[cfg_attr(inlines_vectors, inline(always))]
fn overflowing<S: Simd>(bits: Lanes<S>) -> Lanes<S> {
    let (high, low) = (bits >> 2, bits & 3);
    (high << 3) + low + (high + low).lt(4).select(0x04, 0xE0)
}

#[cfg_attr(inlines_vectors, inline(always))]
fn in_range<S: Simd>(bits: Lanes<S>) -> Lanes<S> {
    bits + ((bits & 4) << 5)
}

#[cfg_attr(inlines_vectors, inline(always))]
fn sides_of<S: Simd>(
    colors: &ColorSource<S>,
    fit: &Fit<S>,
    is_differential: Lanes<S>,
    texels: Lanes<S>,
) -> [Lanes<S>; 2] {
    let [coarse, fine] = two!(|is_fine| {
        let [r, g, b] = base_of(fit.ranks, 4 + is_fine as u32);
        r + g + b
    });
    let base = is_differential.select(fine, coarse);
    let [is_not_far_below, is_not_below, is_far_above] =
        three!(|at| colors.brighter_than([base - fit.halfway - 1, base - 1, base + fit.halfway][at]));
    [!is_not_below & texels, (!is_not_far_below | is_far_above) & texels]
}

struct Fields<S: Simd> {
    bytes: [Lanes<S>; 4],
    high: Lanes<S>,
    low: Lanes<S>,
}

#[cfg_attr(inlines_vectors, inline(always))]
fn differential_fields<S: Simd>(
    split: &Split<S>,
    [negative, outer]: [Lanes<S>; 2],
    holes: Lanes<S>,
) -> Fields<S> {
    let [first, second] = &split.fits;
    let [r, g, b] = three!(|channel| {
        let rank = is_first_half_empty(split.mode, holes).select(second.ranks[channel], first.ranks[channel]);
        rank * 8 + ((second.ranks[channel] - rank) & 7)
    });
    let tables = first.table * 32 + second.table * 4 + split.mode;
    Fields { bytes: [r, g, b, tables], high: negative & (outer | holes.eq(0)), low: outer }
}

#[cfg_attr(inlines_vectors, inline(always))]
fn t_fields<S: Simd>(split: &Split<S>, [negative, outer]: [Lanes<S>; 2], has_holes: Lanes<S>) -> Fields<S> {
    let ([r1, g1, b1], [r2, g2, b2], table) = (split.fits[0].ranks, split.fits[1].ranks, split.fits[1].table);
    let bytes = [overflowing(r1), g1 * 16 + b1, r2 * 16 + g2, b2 * 16 + (table & 6) * 2 + (table & 1)];
    let others = !split.texels;
    let moved = (outer | has_holes) & others;
    Fields { bytes, high: (others ^ moved) | (negative & moved), low: moved }
}

#[cfg_attr(inlines_vectors, inline(always))]
fn h_fields<S: Simd>(split: &Split<S>, [negative, _]: [Lanes<S>; 2]) -> Fields<S> {
    let (first, second, table) = (split.fits[0].ranks, split.fits[1].ranks, split.fits[1].table);
    let [r, g, b] = three!(|channel| first[channel] - second[channel]);
    let is_swapped = (r * 256 + g * 16 + b).gt(0) ^ (table & 1).eq(1);
    let [r1, g1, b1] = three!(|channel| is_swapped.select(second[channel], first[channel]));
    let [r2, g2, b2] = three!(|channel| is_swapped.select(first[channel], second[channel]));
    let bytes = [
        in_range(r1 * 8 + (g1 >> 1)),
        overflowing((g1 & 1) * 8 + (b1 >> 1)),
        (b1 & 1) * 128 + r2 * 8 + (g2 >> 1),
        (g2 & 1) * 128 + b2 * 8 + (table & 4) + ((table >> 1) & 1),
    ];
    Fields { bytes, high: !(split.texels ^ is_swapped), low: negative }
}

#[cfg_attr(inlines_vectors, inline(always))]
fn to_block<S: Simd>(Fields { bytes, high, low }: Fields<S>, holes: Lanes<S>) -> [Lanes<S>; 4] {
    let opaque = holes.eq(0) & 2;
    [(bytes[0] << 8) + bytes[1], (bytes[2] << 8) + bytes[3] + opaque, high | holes, low & !holes]
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn pack_split<S: Simd>(colors: &ColorSource<S>, split: &Split<S>) -> [Lanes<S>; 4] {
    let holes = colors.holes_of();
    let (is_differential, has_holes) = (split.mode.lt(MODE_T), !holes.eq(0));
    let mut sides = [holes.filled(0); 2];
    for (fit, texels) in split.fits.iter().zip([split.texels, !split.texels]) {
        let own = sides_of(colors, fit, is_differential, texels);
        sides = two!(|at| sides[at] | own[at]);
    }
    let differential = to_block(differential_fields(split, sides, holes), holes);
    let t = to_block(t_fields(split, sides, has_holes), holes);
    let h = to_block(h_fields(split, sides), holes);
    four!(|at| is_differential.select(differential[at], split.mode.eq(MODE_H).select(h[at], t[at])))
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn pack_slope<S: Simd>(
    &Slope { origin: [r, g, b], right, below, .. }: &Slope<S>,
) -> [Lanes<S>; 4] {
    let bytes = [
        in_range(r * 2 + (g >> 6)),
        in_range((g & 63) * 2 + (b >> 5)),
        overflowing((b >> 1) & 15),
        (b & 1) * 128 + (right[0] & 62) * 2 + (right[0] & 1),
    ];
    let high = (right[1] << 9) + (right[2] << 3) + (below[0] >> 3);
    let low = (below[0] << 13) + (below[1] << 6) + below[2];
    to_block(Fields { bytes, high, low }, r.filled(0))
}
