//! A ramp of BC4 or BC5 as an EAC block. Values count in halves of an 11-bit step.

use std::array;

use glam::IVec4;

use crate::decode::ramp::{Fraction, Ramp};
use crate::tables::eac::MODIFIERS;

const TRIED_TABLES: [usize; 8] = [0, 1, 2, 7, 9, 11, 13, 14];

#[derive(Clone, Copy)]
struct Palette {
    base: i32,
    multiplier: i32,
    table: usize,
}

/// Of a modifier, in 11-bit steps.
fn scale_of(palette: Palette) -> i32 {
    (8 * palette.multiplier).max(1)
}

fn centre_of(palette: Palette, ramp: &Ramp) -> i32 {
    16 * palette.base + if ramp.minimum < 0 { 0 } else { 8 } - scale_of(palette)
}

/// How far its entries are from the centre, on either side.
fn distances_of(palette: Palette) -> IVec4 {
    (2 * IVec4::from_array(MODIFIERS[palette.table]) + 1) * scale_of(palette)
}

/// As near to that much higher as a base can take it.
fn moved(palette: Palette, by: i32, ramp: &Ramp) -> Palette {
    Palette { base: (palette.base + ((by + 8) >> 4)).clamp(ramp.minimum, ramp.one), ..palette }
}

/// From the nearest entry to each value.
#[inline(always)]
fn errors_of(values: [i32; 8], centre: i32, distances: IVec4) -> [i32; 8] {
    let [a, b, c, d] = distances.to_array();
    values.map(|value| {
        let offset = value - centre;
        let twice = 2 * offset.abs();
        let (inner, outer) = (if twice > a + b { b } else { a }, if twice > c + d { d } else { c });
        let nearest = if twice > b + c { outer } else { inner };
        if offset < 0 { offset + nearest } else { offset - nearest }
    })
}

/// `counts` has how many texels have each value.
fn best_palette(ramp: &Ramp, values: [i32; 8], counts: [i32; 8]) -> Palette {
    let used = || values.into_iter().zip(counts).filter(|(_, count)| *count > 0).map(|(value, _)| value);
    let (low, high) = (used().min().unwrap_or(0), used().max().unwrap_or(0));
    let try_table = |table: usize| {
        // The range over the table's span. Rounding up a little leaves room for the palette to move.
        let span = 16 * (2 * MODIFIERS[table][3] + 1);
        let multiplier = (((high - low) * ((8192 + span / 2) / span) + 5632) >> 13).min(15);
        let at_zero = Palette { base: 0, multiplier, table };
        let centred = moved(at_zero, ((low + high) >> 1) - centre_of(at_zero, ramp), ramp);

        let errors = errors_of(values, centre_of(centred, ramp), distances_of(centred));
        let (mut sum, mut squares) = (0, 0);
        for (error, count) in errors.into_iter().zip(counts) {
            sum += count * error;
            squares += count * error * error;
        }
        // Moving by the mean error takes this off the squares, even if no texel changes its entry.
        let palette = moved(centred, sum >> 4, ramp);
        let by = 16 * (palette.base - centred.base);
        (squares - by * (2 * sum - 16 * by), palette)
    };
    let trials = TRIED_TABLES.map(try_table);
    trials.into_iter().fold(trials[0], |best, trial| if trial.0 < best.0 { trial } else { best }).1
}

fn count_indices(ramp: &Ramp) -> [i32; 8] {
    let mut counts = [0; 8];
    (0..16).for_each(|texel| counts[ramp.index(texel)] += 1);
    counts
}

/// For each value, the index of its nearest entry.
fn nearest_entries(values: [i32; 8], palette: Palette, ramp: &Ramp) -> [u64; 8] {
    let (lowest, highest) = if ramp.minimum < 0 { (-2046, 2046) } else { (0, 4094) };
    let (centre, distances) = (centre_of(palette, ramp), distances_of(palette));
    let sides = [centre - distances, centre + distances];
    let entries: [i32; 8] = array::from_fn(|index| sides[index / 4][index % 4].clamp(lowest, highest));
    // With its index below it, the least distance says which entry it is.
    let nearest = |value: i32| {
        (0..)
            .zip(entries)
            .fold(i32::MAX, |least, (index, entry)| least.min(8 * (entry - value).abs() + index))
    };
    values.map(|value| nearest(value) as u64 & 7)
}

/// The block's first byte is the word's lowest, as from every transcoder.
pub(crate) fn to_eac(block: &[u8; 8], signed: bool) -> u64 {
    let ramp = Ramp::read(block, signed);
    let per_35th = if signed { 30166 } else { 30062 };
    let values =
        ramp.palette(|Fraction { numerator, steps }| (numerator * (35 / steps) * per_35th + 0x8000) >> 16);
    let palette = best_palette(&ramp, values, count_indices(&ramp));
    let indices = nearest_entries(values, palette, &ramp);

    // Texels go by columns, from the top bit down.
    let header = u64::from(palette.base as u8) << 8 | (palette.multiplier as u64) << 4 | palette.table as u64;
    (0..16).fold(header, |bits, at| bits << 3 | indices[ramp.index(at / 4 + at % 4 * 4)]).swap_bytes()
}
