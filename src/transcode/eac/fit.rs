//! One channel as an EAC block. Values count in halves of an 11-bit step.
//!
//! Where the kernel has a loop over the tables, this has a lane for each.

use bytemuck::cast;
use wide::{i16x8, i32x4, u16x8};

use crate::tables::eac::MODIFIERS;
use crate::vectors::{four, largest_short};

const TRIED_TABLES: [usize; 8] = [0, 1, 2, 7, 9, 11, 13, 14];

/// For each tried table: twice one of its positive modifiers, plus 1.
const fn odd_modifiers(entry: usize) -> [i16; 8] {
    let mut lanes = [0; 8];
    let mut lane = 0;
    while lane < 8 {
        lanes[lane] = 2 * MODIFIERS[TRIED_TABLES[lane]][entry] as i16 + 1;
        lane += 1;
    }
    lanes
}

const ODD_MODIFIERS: [[i16; 8]; 4] = [odd_modifiers(0), odd_modifiers(1), odd_modifiers(2), odd_modifiers(3)];
/// 8192 over each table's span.
const INVERSE_SPANS: i16x8 = i16x8::from_array([18, 20, 20, 24, 27, 27, 27, 30]);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Channel {
    Unsigned,
    Signed,
    Alpha,
}

impl Channel {
    /// The least and the most that a value can be.
    const fn limits(self) -> [i16; 2] {
        match self {
            Self::Unsigned => [0, 4094],
            Self::Signed => [-2046, 2046],
            Self::Alpha => [8, 4088],
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Palette {
    base: i16,
    multiplier: i16,
    lane: usize,
}

/// Of a modifier, in 11-bit steps.
#[cfg_attr(has_vectors, inline(always))]
fn scale_of(multipliers: i16x8) -> i16x8 {
    (multipliers << 3u32).max(i16x8::ONE)
}

#[cfg_attr(has_vectors, inline(always))]
fn centre_of(bases: i16x8, scales: i16x8, signed: bool) -> i16x8 {
    (bases << 4u32) + if signed { 0 } else { 8 } - scales
}

/// How far the entries are from the centre, on either side.
#[cfg_attr(has_vectors, inline(always))]
fn distances_of(scales: i16x8) -> [i16x8; 4] {
    four(|entry| i16x8::from_array(ODD_MODIFIERS[entry]) * scales)
}

/// As near to that much higher as bases can go, within their `room`.
#[cfg_attr(has_vectors, inline(always))]
fn moved(bases: i16x8, by: i16x8, [least, most]: [i16x8; 2]) -> i16x8 {
    (bases + ((by + 8) >> 4u32)).min(most).max(least)
}

/// From the nearest entry to a value.
#[cfg_attr(has_vectors, inline(always))]
fn error_of(value: i16x8, centres: i16x8, [a, b, c, d]: [i16x8; 4]) -> i16x8 {
    let offsets = value - centres;
    let signs = offsets >> 15u32;
    let sizes = (offsets ^ signs) - signs;
    let step = |from: i16x8, to: i16x8| sizes.simd_gt((from + to) >> 1u32) & (to - from);
    ((sizes - a - step(a, b) - step(b, c) - step(c, d)) ^ signs) - signs
}

/// Each part of `source` has eight values, and how many texels have each.
#[cfg_attr(has_vectors, inline(always))]
pub(super) fn best_palette(source: &[(i16x8, i16x8)], channel: Channel) -> Palette {
    let ([lowest, highest], signed) = (channel.limits(), channel == Channel::Signed);
    let (mut below, mut above) = (i16x8::ZERO, i16x8::ZERO);
    for &(values, counts) in source {
        below = below.max((highest - values) & counts.simd_gt(0));
        above = above.max((values - lowest) & counts.simd_gt(0));
    }
    let (low, high) = (highest - largest_short(below), lowest + largest_short(above));
    let (has_lowest, has_highest) = (low == lowest, high == highest);

    // The range over the table's span. Rounding up a little leaves room for the palette to move.
    let rounding = if has_lowest && has_highest { 16 } else { 11 };
    let spans =
        (u16x8::splat((high - low) as u16) << 1u32).mul_keep_high(INVERSE_SPANS.cast_unsigned() << 6u32);
    let multipliers = ((spans.cast_signed() + rounding) >> 4u32).min(i16x8::splat(15));
    let multipliers = multipliers.max(i16x8::splat((channel == Channel::Alpha).into()));
    let scales = scale_of(multipliers);
    let (at_zero, distances) = (centre_of(i16x8::ZERO, scales, signed), distances_of(scales));
    let [mut least, mut most] = if signed { [-127, 127] } else { [0, 255] }.map(i16x8::splat);
    if has_lowest {
        most = most.min((lowest + distances[3] - at_zero) >> 4u32);
    }
    if has_highest {
        least = least.max((highest + 15 - distances[3] - at_zero) >> 4u32);
    }
    let centred = moved(i16x8::ZERO, ((low + high) >> 1) - at_zero, [least, most]);

    let (centres, mut sums, mut squares) = (at_zero + (centred << 4u32), i16x8::ZERO, [i32x4::ZERO; 2]);
    let mut add = |errors: [i16x8; 2], weighted: [i16x8; 2]| {
        sums += weighted[0] + weighted[1];
        squares[0] += errors[0].interleave_low(errors[1]).dot(weighted[0].interleave_low(weighted[1]));
        squares[1] += errors[0].interleave_high(errors[1]).dot(weighted[0].interleave_high(weighted[1]));
    };
    let mut inner_count = 0;
    for &(values, counts) in source {
        // A decoder clamps, so the texels at either limit have no error.
        let counts = counts & values.simd_gt(lowest) & values.simd_lt(highest);
        inner_count += counts.reduce_add();
        for (values, counts) in
            values.as_array().as_chunks::<2>().0.iter().zip(counts.as_array().as_chunks::<2>().0)
        {
            let errors = [
                error_of(values[0].into(), centres, distances),
                error_of(values[1].into(), centres, distances),
            ];
            add(errors, [errors[0] * counts[0], errors[1] * counts[1]]);
        }
    }

    // Moving by the mean error takes this off the squares, even if no texel changes its entry.
    let bases = moved(centred, sums >> 4u32, [least, most]);
    let by = (bases - centred) << 4u32;
    let factors = (by * inner_count) - sums;
    let [first, second] = [
        squares[0] + by.interleave_low(by).dot(factors.interleave_low(-sums)),
        squares[1] + by.interleave_high(by).dot(factors.interleave_high(-sums)),
    ];
    // A table that cannot reach both limits is last. With its lane below it, the least error says which table it is.
    let is_short = least.simd_gt(most);
    let key = |errors: i32x4, is_short: i16x8, lanes: [i32; 4]| {
        (errors << 3u32 | i32x4::from_array(lanes) | cast::<_, i32x4>(is_short)) & i32::MAX
    };
    let keys = key(first, is_short.interleave_low(is_short), [0, 1, 2, 3]).min(key(
        second,
        is_short.interleave_high(is_short),
        [4, 5, 6, 7],
    ));
    let lane = keys.reduce_min() as usize & 7;
    Palette { base: bases.as_array()[lane], multiplier: multipliers.as_array()[lane], lane }
}

/// For each value, the index of its nearest entry.
#[cfg_attr(has_vectors, inline(always))]
pub(super) fn nearest_entry(values: i16x8, palette: Palette, channel: Channel) -> [i16; 8] {
    let scales = scale_of(palette.multiplier.into());
    let offsets = values - centre_of(palette.base.into(), scales, channel == Channel::Signed);
    let sizes = offsets.abs();
    let is_past = |entry: usize| {
        sizes.simd_gt(
            scales * ((ODD_MODIFIERS[entry][palette.lane] + ODD_MODIFIERS[entry + 1][palette.lane]) >> 1),
        )
    };
    let nearest = (offsets.simd_gt(-1) & 4) - is_past(0) - is_past(1) - is_past(2);
    let [lowest, highest] = channel.limits();
    values.simd_eq(lowest).select(i16x8::splat(3), nearest | (values.simd_eq(highest) & 7)).to_array()
}

/// `entry` gives the index of each texel, counted by rows. The block's first byte is the word's lowest, as from every
/// transcoder.
#[cfg_attr(has_vectors, inline(always))]
pub(super) fn pack_eac(palette: Palette, entry: impl Fn(usize) -> i16) -> u64 {
    // Texels go by columns, from the top bit down.
    let column = |x: usize| (0..4).fold(0, |bits, y| bits << 3 | entry(4 * y + x) as u64);
    let header = u64::from(palette.base as u8) << 8
        | (palette.multiplier as u64) << 4
        | TRIED_TABLES[palette.lane] as u64;
    (header << 48 | column(0) << 36 | column(1) << 24 | column(2) << 12 | column(3)).swap_bytes()
}
