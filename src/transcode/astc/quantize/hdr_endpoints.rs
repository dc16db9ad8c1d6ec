//! A line of HDR colours in endpoint mode 7 (class 1) or 11 (class 2). `tables::astc` names the fields.

use wide::{i16x8, i32x4};

use super::ranges::{quantize, value_of_rank};
use crate::tables::astc::{HDR_LAYOUTS, HdrLayout, LAYOUTS_OF_CLASS, POOL_PLACES, Range};
use crate::transcode::astc::lines::largest;

/// In the 14-bit logarithms of `hdr_texels`.
#[derive(Clone, Copy)]
pub(crate) struct HdrLine {
    pub start: i32x4,
    pub end: i32x4,
}

/// The largest endpoint: twelve bits, and two more below them.
const LARGEST_ENDPOINT: i32 = 0xFFF << 2;

pub(crate) struct Stored {
    /// The ranks of the specification's v0 to v5.
    pub ranks: i16x8,
    /// What a decoder makes of them.
    pub line: HdrLine,
}

/// The rank nearest to a byte, of those that have the same bits above `free_bits`, and its value.
fn quantize_within(range: &Range, byte: i32, free_bits: u32) -> (i32, i32) {
    let value_of = |rank: i32| i32::from(value_of_rank(range, i16x8::splat(rank as i16)).to_array()[0]);
    let nearest: i32 = quantize(range, i16x8::splat(byte as i16)).to_array()[0].into();
    let rank = nearest + ((byte >> free_bits) - (value_of(nearest) >> free_bits)).signum();
    (rank, value_of(rank))
}

/// Puts the major channel first, or back.
fn swap_major(color: i32x4, major: u32) -> [i32; 4] {
    let mut channels = color.to_array();
    channels.swap(0, major as usize);
    channels
}

/// The most precise that holds these fields.
fn find_layout(class: u32, c: i32, b: i32, d: i32) -> Option<&'static HdrLayout> {
    let holds = |layout: &&HdrLayout| {
        c >> layout.room(1) == 0 && b >> layout.room(2) == 0 && (2 * d) >> layout.room(4) == 0
    };
    HDR_LAYOUTS[LAYOUTS_OF_CLASS[class as usize - 1].clone()].iter().find(holds)
}

/// Fields on their way into bytes.
struct FieldWriter<'a> {
    layout: &'a HdrLayout,
    range: &'a Range,
    pool: u32,
    ranks: [i16; 8],
}

impl FieldWriter<'_> {
    /// Gives what a decoder gets.
    #[cfg_attr(inlines_vectors, inline(always))]
    fn store_field(&mut self, index: usize, wanted: i32) -> i32 {
        let (field, shift) = (self.layout.fields[index], 14 - self.layout.fields[0].width);
        let least = if index >= 4 { -1 << field.width >> 1 } else { 0 };
        let rounded = ((wanted + (1 << shift >> 1)) >> shift).clamp(least, least + (1 << field.width) - 1);
        self.pool |= (rounded as u32 & ((1 << field.width) - 1)) >> 5 << POOL_PLACES[index];
        let top_bits = field.sources.iter().fold(0, |top, source| top << 1 | self.pool >> source & 1);
        let byte = top_bits as i32 * 32 + (rounded & 31);
        let (rank, value) = quantize_within(self.range, byte, field.free_bits);
        self.ranks[index] = rank as i16;
        (rounded + value - byte) << shift
    }
}

pub(crate) fn store_line(line: HdrLine, class: u32, range: &Range) -> Stored {
    let is_rising = largest(line.start) <= largest(line.end);
    let (dark, bright) = if is_rising { (line.start, line.end) } else { (line.end, line.start) };
    let [red, green, blue, _] = bright.to_array();
    let major = if red == largest(bright) { 0 } else { 1 + u32::from(green < blue) };
    let (low, high) = (swap_major(dark, major), swap_major(bright, major));
    let fall = |channel: usize| high[channel] - low[channel];
    let tilt = if class == 1 { 0 } else { (fall(1) - fall(0)).abs().max((fall(2) - fall(0)).abs()) };
    let layout = match find_layout(class, fall(0), high[0] - high[1].min(high[2]), tilt) {
        Some(layout) => layout,
        None if class == 1 => &HDR_LAYOUTS[LAYOUTS_OF_CLASS[0].end - 1],
        None => return store_directly(dark, bright, range),
    };

    // Each field makes up for the rounding of those before it.
    let pool = (layout.selector + (major << layout.major_shift)) << POOL_PLACES[6];
    let mut writer = FieldWriter { layout, range, pool, ranks: [0; 8] };
    let a = writer.store_field(0, high[0]);
    let c = writer.store_field(1, a - low[0]);
    let end = [a, a - writer.store_field(2, a - high[1]), a - writer.store_field(3, a - high[2]), 0];
    let mut start = [a - c, end[1] - c, end[2] - c, 0];
    if class == 2 {
        start[1] -= writer.store_field(4, start[1] - low[1]);
        start[2] -= writer.store_field(5, start[2] - low[2]);
    } else {
        writer.ranks[1..4].rotate_left(1);
    }
    Stored {
        ranks: writer.ranks.into(),
        line: HdrLine { start: as_decoded(start, major), end: as_decoded(end, major) },
    }
}

fn as_decoded(color: [i32; 4], major: u32) -> i32x4 {
    swap_major(i32x4::from_array(color).clamp(i32x4::ZERO, i32x4::splat(LARGEST_ENDPOINT)), major).into()
}

/// The three ranks, and the colour that a decoder gets.
fn store_color(color: i32x4, range: &Range) -> (i16x8, i32x4) {
    let [red, green, blue, _] = color.to_array().map(|log| log as i16);
    // A range's upper half has the values from 128 up, so the 1 survives.
    let bytes = [(red + 32) >> 6, (green + 32) >> 6, 0x80 + ((blue + 64) >> 7), 0, 0, 0, 0, 0];
    let ranks = quantize(range, bytes.into());
    let [red, green, blue, ..] = value_of_rank(range, ranks).to_array().map(i32::from);
    (ranks, i32x4::from_array([red << 6, green << 6, (blue - 0x80) << 7, 0]))
}

/// Mode 11's form for a line that no layout holds: 8 bits of red and green, and 7 of blue under a 1.
fn store_directly(start: i32x4, end: i32x4, range: &Range) -> Stored {
    let ((evens, start), (odds, end)) = (store_color(start, range), store_color(end, range));
    Stored { ranks: evens.interleave_low(odds), line: HdrLine { start, end } }
}
