//! One channel as an EAC block. Values count in halves of an 11-bit step.

use fearless_simd::Simd;

use crate::simd::lanes::Lanes;
use crate::simd::{four, three, two};
use crate::tables::eac::MODIFIERS;

/// The number of each table that is tried, and 8192 over its span at a multiplier of 1.
const TRIED_TABLES: [(usize, i16); 8] =
    [(0, 18), (1, 20), (2, 20), (7, 24), (9, 27), (11, 27), (13, 27), (14, 30)];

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

    /// The same of a base.
    pub(super) const fn bases(self) -> [i16; 2] {
        if matches!(self, Self::Signed) { [-127, 127] } else { [0, 255] }
    }
}

/// A value for each texel. Or eight values, with the index of each texel among them.
pub(super) struct Source<S: Simd> {
    pub values: [Lanes<S>; 16],
    /// How many texels have each value.
    pub counts: [Lanes<S>; 16],
    pub indices: Option<[Lanes<S>; 16]>,
}

#[derive(Clone, Copy)]
struct Palette<S: Simd> {
    base: Lanes<S>,
    multiplier: Lanes<S>,
    table: Lanes<S>,
    /// How far its entries are from the centre, on either side.
    distances: [Lanes<S>; 4],
}

/// Of a modifier, in 11-bit steps.
#[cfg_attr(inlines_vectors, inline(always))]
fn scale_of<S: Simd>(multiplier: Lanes<S>) -> Lanes<S> {
    (multiplier << 3).max(1)
}

#[cfg_attr(inlines_vectors, inline(always))]
fn centre_of<S: Simd>(palette: &Palette<S>, channel: Channel) -> Lanes<S> {
    (palette.base << 4) + if channel == Channel::Signed { 0 } else { 8 } - scale_of(palette.multiplier)
}

#[cfg_attr(inlines_vectors, inline(always))]
fn distances_of<S: Simd>(multiplier: Lanes<S>, table: usize) -> [Lanes<S>; 4] {
    four!(|entry| scale_of(multiplier) * (2 * MODIFIERS[table][entry] as i16 + 1))
}

/// As near to that much higher as a base can go, within its room.
#[cfg_attr(inlines_vectors, inline(always))]
fn moved_base<S: Simd>(base: Lanes<S>, by: Lanes<S>, [least, most]: [Lanes<S>; 2]) -> Lanes<S> {
    (base + ((by + 8) >> 4)).min(most).max(least)
}

/// Whether an offset of this size is past the halfway mark between each distance and the next.
#[cfg_attr(inlines_vectors, inline(always))]
fn is_past<S: Simd>(size: Lanes<S>, distances: [Lanes<S>; 4]) -> [Lanes<S>; 3] {
    three!(|entry| size.gt((distances[entry] + distances[entry + 1]) >> 1))
}

/// From the nearest entry to a value.
#[cfg_attr(inlines_vectors, inline(always))]
fn error_of<S: Simd>(value: Lanes<S>, centre: Lanes<S>, distances: [Lanes<S>; 4]) -> Lanes<S> {
    let offset = value - centre;
    let (size, sign) = (offset.abs(), offset >> 15);
    let is_past = is_past(size, distances);
    let [a, b, c] = three!(|entry| is_past[entry] & (distances[entry + 1] - distances[entry]));
    ((size - distances[0] - a - b - c) ^ sign) - sign
}

#[cfg_attr(inlines_vectors, inline(always))]
fn best_palette<S: Simd>(values: &[Lanes<S>], mut counts: [Lanes<S>; 16], channel: Channel) -> Palette<S> {
    let ([lowest, highest], zero) = (channel.limits(), counts[0].filled(0));
    let (mut low, mut high, mut inner_count) = (zero + highest, zero + lowest, zero);
    for (&value, count) in values.iter().zip(&mut counts) {
        let is_used = count.gt(0);
        (low, high) = (low.min(is_used.select(value, highest)), high.max(is_used.select(value, lowest)));
        // A decoder clamps, so the texels at either limit will have no error.
        *count = *count & value.gt(lowest) & value.lt(highest);
        inner_count = inner_count + *count;
    }
    let (has_lowest, has_highest) = (low.eq(lowest), high.eq(highest));
    let rounding = (has_lowest & has_highest).select(16, 11);

    let mut best = Palette { base: zero, multiplier: zero, table: zero, distances: [zero; 4] };
    let mut least_error = zero.largest_sums();
    for &(table, inverse_span) in &TRIED_TABLES {
        let spans = ((high - low) << 2).scaled(inverse_span << 5);
        let multiplier = ((spans + rounding) >> 4).max(i16::from(channel == Channel::Alpha)).min(15);
        let distances = distances_of(multiplier, table);
        let at_zero = centre_of(&Palette { base: zero, multiplier, ..best }, channel);
        let [least, most] = channel.bases();
        let room = [
            has_highest.select(((zero + (highest + 15) - distances[3] - at_zero) >> 4).max(least), least),
            has_lowest.select(((distances[3] + lowest - at_zero) >> 4).min(most), most),
        ];
        let centred = moved_base(zero, ((low + high) >> 1) - at_zero, room);

        let (mut sum, mut squares) = (zero, zero.times(zero));
        for (&value, &count) in values.iter().zip(&counts) {
            let error = error_of(value, at_zero + (centred << 4), distances);
            (sum, squares) = (sum + count * error, squares + error.times(count * error));
        }
        let base = moved_base(centred, sum >> 4, room);
        let by = (base - centred) << 4;
        let error =
            (squares + by.times(by * inner_count - sum) + by.times(-sum)).largest_where(room[0].gt(room[1]));
        let is_better = error.lt(least_error);
        least_error = least_error.min(error);
        best = Palette {
            base: is_better.select(base, best.base),
            multiplier: is_better.select(multiplier, best.multiplier),
            table: is_better.select(table as i16, best.table),
            distances: four!(|entry| is_better.select(distances[entry], best.distances[entry])),
        };
    }
    best
}

/// The index of a value's nearest entry.
#[cfg_attr(inlines_vectors, inline(always))]
fn nearest_entry<S: Simd>(value: Lanes<S>, palette: &Palette<S>, channel: Channel) -> Lanes<S> {
    let (offset, [lowest, highest]) = (value - centre_of(palette, channel), channel.limits());
    let [a, b, c] = is_past(offset.abs(), palette.distances);
    value.eq(lowest).select(3, ((offset.gt(-1) & 4) - a - b - c) | (value.eq(highest) & 7))
}

/// `columns` has each column's four indices, from the top bit down.
#[cfg_attr(inlines_vectors, inline(always))]
fn pack_eac<S: Simd>(palette: &Palette<S>, [a, b, c, d]: [Lanes<S>; 4]) -> [Lanes<S>; 4] {
    [
        palette.base << 8 | palette.multiplier << 4 | palette.table,
        a << 4 | b >> 8,
        b << 8 | c >> 4,
        c << 12 | d,
    ]
}

/// One of eight entries, by the bits of its index from the top down.
#[cfg_attr(inlines_vectors, inline(always))]
fn picked<S: Simd>(entries: &[Lanes<S>; 16], index: Lanes<S>) -> Lanes<S> {
    let [is_odd, is_far, is_upper] = three!(|bit| index << (15 - bit as u32) >> 15);
    let half = four!(|at| is_upper.select(entries[4 + at], entries[at]));
    let [even, odd] = two!(|at| is_far.select(half[2 + at], half[at]));
    is_odd.select(odd, even)
}

/// The block's four big-endian words.
#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn to_eac<S: Simd>(source: &Source<S>, channel: Channel) -> [Lanes<S>; 4] {
    let values = &source.values[..if source.indices.is_some() { 8 } else { 16 }];
    let palette = best_palette(values, source.counts, channel);
    let mut entries = source.values;
    for (entry, &value) in entries.iter_mut().zip(values) {
        *entry = nearest_entry(value, &palette, channel);
    }
    let mut columns = [palette.base.filled(0); 4];
    for texel in 0..16 {
        let entry = match &source.indices {
            Some(indices) => picked(&entries, indices[texel]),
            None => entries[texel],
        };
        columns[texel % 4] = columns[texel % 4] << 3 | entry;
    }
    pack_eac(&palette, columns)
}
