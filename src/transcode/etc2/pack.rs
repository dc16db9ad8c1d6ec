//! The bits of ETC2 colour blocks, as four big-endian words of 16 bits.

use wide::i16x8;

use super::groups::{Fit, MODE_H, MODE_T, Split, base_of, is_outer};
use super::palette::{FourColors, texels_where};
use super::planar::Slope;
use crate::vectors::{four, three};

#[cfg_attr(has_vectors, inline(always))]
fn overflowing(bits: i16x8) -> i16x8 {
    let (high, low) = (bits >> 2u32, bits & 3);
    (high << 3u32) + low + (high + low).simd_lt(4).select(i16x8::splat(0x04), i16x8::splat(0xE0))
}

#[cfg_attr(has_vectors, inline(always))]
fn in_range(bits: i16x8) -> i16x8 {
    bits + ((bits & 4) << 5u32)
}

fn sides_of(colors: &FourColors, fit: &Fit, is_differential: i16x8, texels: i16x8) -> [i16x8; 2] {
    let [coarse, fine] = [4, 5].map(|bits| base_of(fit.ranks, bits)).map(|[r, g, b]| r + g + b);
    let offsets = four(|at| colors.brightness[at] - is_differential.select(fine, coarse));
    let is_negative = four(|at| offsets[at] >> 15u32);
    [
        texels_where(colors, is_negative) & texels,
        texels_where(colors, is_outer(offsets, fit.modifiers)) & texels,
    ]
}

struct Fields {
    bytes: [i16x8; 4],
    high: i16x8,
    low: i16x8,
}

#[cfg_attr(has_vectors, inline(always))]
fn differential_fields(split: &Split, [negative, outer]: [i16x8; 2], has_holes: i16x8) -> Fields {
    let [first, second] = &split.fits;
    let [r, g, b] = three(|channel| {
        let rank = first.is_empty.select(second.ranks[channel], first.ranks[channel]);
        rank * 8 + ((second.ranks[channel] - rank) & 7)
    });
    let tables = first.table * 32 + second.table * 4 + split.mode;
    Fields { bytes: [r, g, b, tables], high: negative & (outer | !has_holes), low: outer }
}

#[cfg_attr(has_vectors, inline(always))]
fn t_fields(split: &Split, [negative, outer]: [i16x8; 2], has_holes: i16x8) -> Fields {
    let ([r1, g1, b1], [r2, g2, b2], table) = (split.fits[0].ranks, split.fits[1].ranks, split.fits[1].table);
    let bytes = [overflowing(r1), g1 * 16 + b1, r2 * 16 + g2, b2 * 16 + (table & 6) * 2 + (table & 1)];
    let others = !split.texels;
    let moved = (outer | has_holes) & others;
    Fields { bytes, high: (others ^ moved) | (negative & moved), low: moved }
}

#[cfg_attr(has_vectors, inline(always))]
fn h_fields(split: &Split, [negative, _]: [i16x8; 2]) -> Fields {
    let (first, second, table) = (split.fits[0].ranks, split.fits[1].ranks, split.fits[1].table);
    let [r, g, b] = three(|channel| first[channel] - second[channel]);
    let is_swapped = (r * 256 + g * 16 + b).simd_gt(0) ^ (table & 1).simd_eq(1);
    let [r1, g1, b1] = three(|channel| is_swapped.select(second[channel], first[channel]));
    let [r2, g2, b2] = three(|channel| is_swapped.select(first[channel], second[channel]));
    let bytes = [
        in_range(r1 * 8 + (g1 >> 1u32)),
        overflowing((g1 & 1) * 8 + (b1 >> 1u32)),
        (b1 & 1) * 128 + r2 * 8 + (g2 >> 1u32),
        (g2 & 1) * 128 + b2 * 8 + (table & 4) + ((table >> 1u32) & 1),
    ];
    Fields { bytes, high: !(split.texels ^ is_swapped), low: negative }
}

#[cfg_attr(has_vectors, inline(always))]
fn to_block(Fields { bytes, high, low }: Fields, holes: i16x8) -> [i16x8; 4] {
    let opaque = holes.simd_eq(0) & 2;
    [(bytes[0] << 8u32) + bytes[1], (bytes[2] << 8u32) + bytes[3] + opaque, high | holes, low & !holes]
}

#[cfg_attr(has_vectors, inline(always))]
pub(super) fn pack_split(colors: &FourColors, split: &Split) -> [i16x8; 4] {
    let (is_differential, has_holes) = (split.mode.simd_lt(MODE_T), !colors.holes.simd_eq(0));
    let first = sides_of(colors, &split.fits[0], is_differential, split.texels);
    let second = sides_of(colors, &split.fits[1], is_differential, !split.texels);
    let sides = [first[0] | second[0], first[1] | second[1]];
    let differential = to_block(differential_fields(split, sides, has_holes), colors.holes);
    let t = to_block(t_fields(split, sides, has_holes), colors.holes);
    let h = to_block(h_fields(split, sides), colors.holes);
    four(|at| is_differential.select(differential[at], split.mode.simd_eq(MODE_H).select(h[at], t[at])))
}

#[cfg_attr(has_vectors, inline(always))]
pub(super) fn pack_slope(&Slope { origin: [r, g, b], right, below, .. }: &Slope) -> [i16x8; 4] {
    let bytes = [
        in_range(r * 2 + (g >> 6u32)),
        in_range((g & 63) * 2 + (b >> 5u32)),
        overflowing((b >> 1u32) & 15),
        (b & 1) * 128 + (right[0] & 62) * 2 + (right[0] & 1),
    ];
    let high = (right[1] << 9u32) + (right[2] << 3u32) + (below[0] >> 3u32);
    let low = (below[0] << 13u32) + (below[1] << 6u32) + below[2];
    to_block(Fields { bytes, high, low }, i16x8::ZERO)
}
