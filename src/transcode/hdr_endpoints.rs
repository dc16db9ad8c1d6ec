//! A line of HDR colours in endpoint mode 7 (class 1) or 11 (class 2). `tables::astc` names the fields.

use glam::{IVec3, IVec4, Vec3Swizzles};

use super::ranges::{quantize, unquantize};
use crate::tables::astc::{HDR_LAYOUTS, HdrLayout, LAYOUTS_OF_CLASS, POOL_PLACES, Range};

/// In the 14-bit logarithms of `hdr_texels`.
#[derive(Clone, Copy, Default)]
pub(super) struct HdrLine {
    pub start: IVec3,
    pub end: IVec3,
}

/// The largest endpoint: twelve bits, and two more below them.
const LARGEST_ENDPOINT: i32 = 0xFFF << 2;

pub(super) struct Stored {
    /// The ranks of the specification's v0 to v5.
    pub ranks: [i32; 6],
    /// What a decoder makes of them.
    pub line: HdrLine,
}

/// The rank nearest to a byte, of those that have the same bits above `free_bits`, and its value.
fn quantize_within(range: &Range, byte: i32, free_bits: u32) -> (i32, i32) {
    let value_of = |rank| unquantize(range, IVec4::splat(rank)).x;
    let nearest = quantize(range, IVec4::splat(byte)).x;
    let rank = nearest + ((byte >> free_bits) - (value_of(nearest) >> free_bits)).signum();
    (rank, value_of(rank))
}

/// Puts the major channel first, or back.
fn swap_major(color: IVec3, major: u32) -> IVec3 {
    [color, color.yxz(), color.zyx()][major as usize]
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
    ranks: [i32; 6],
}

impl FieldWriter<'_> {
    /// Gives what a decoder gets.
    #[inline(always)]
    fn store_field(&mut self, index: usize, wanted: i32) -> i32 {
        let (field, shift) = (self.layout.fields[index], 14 - self.layout.fields[0].width);
        let least = if index >= 4 { -1 << field.width >> 1 } else { 0 };
        let rounded = ((wanted + (1 << shift >> 1)) >> shift).clamp(least, least + (1 << field.width) - 1);
        self.pool |= (rounded as u32 & ((1 << field.width) - 1)) >> 5 << POOL_PLACES[index];
        let top_bits = field.sources.iter().fold(0, |top, source| top << 1 | self.pool >> source & 1);
        let byte = top_bits as i32 * 32 + (rounded & 31);
        let (rank, value) = quantize_within(self.range, byte, field.free_bits);
        self.ranks[index] = rank;
        (rounded + value - byte) << shift
    }
}

pub(super) fn store_line(line: HdrLine, class: u32, range: &Range) -> Stored {
    let is_rising = line.start.max_element() <= line.end.max_element();
    let (dark, bright) = if is_rising { (line.start, line.end) } else { (line.end, line.start) };
    let major = if bright.x == bright.max_element() { 0 } else { 1 + u32::from(bright.y < bright.z) };
    let (low, high) = (swap_major(dark, major), swap_major(bright, major));
    let drop = high - low;
    let tilt = if class == 1 { 0 } else { (drop.yz() - drop.x).abs().max_element() };
    let layout = match find_layout(class, drop.x, high.x - high.min_element(), tilt) {
        Some(layout) => layout,
        None if class == 1 => &HDR_LAYOUTS[LAYOUTS_OF_CLASS[0].end - 1],
        None => return store_directly(dark, bright, range),
    };

    // Each field makes up for the rounding of those before it.
    let pool = (layout.selector + (major << layout.major_shift)) << POOL_PLACES[6];
    let mut writer = FieldWriter { layout, range, pool, ranks: [0; 6] };
    let a = writer.store_field(0, high.x);
    let c = writer.store_field(1, a - low.x);
    let end = a - IVec3::new(0, writer.store_field(2, a - high.y), writer.store_field(3, a - high.z));
    let mut start = end - c;
    if class == 2 {
        start -=
            IVec3::new(0, writer.store_field(4, start.y - low.y), writer.store_field(5, start.z - low.z));
    } else {
        writer.ranks[1..4].rotate_left(1);
    }
    Stored {
        ranks: writer.ranks,
        line: HdrLine { start: as_decoded(start, major), end: as_decoded(end, major) },
    }
}

fn as_decoded(color: IVec3, major: u32) -> IVec3 {
    swap_major(color.clamp(IVec3::ZERO, IVec3::splat(LARGEST_ENDPOINT)), major)
}

/// The three ranks, and the colour that a decoder gets.
fn store_color(color: IVec3, range: &Range) -> (IVec4, IVec3) {
    // A range's upper half has the values from 128 up, so the 1 survives.
    let bytes = IVec4::new((color.x + 32) >> 6, (color.y + 32) >> 6, 0x80 + ((color.z + 64) >> 7), 0);
    let ranks = quantize(range, bytes);
    let values = unquantize(range, ranks);
    (ranks, IVec3::new(values.x << 6, values.y << 6, (values.z - 0x80) << 7))
}

/// Mode 11's form for a line that no layout holds: 8 bits of red and green, and 7 of blue under a 1.
fn store_directly(start: IVec3, end: IVec3, range: &Range) -> Stored {
    let ((evens, start), (odds, end)) = (store_color(start, range), store_color(end, range));
    Stored { ranks: std::array::from_fn(|at| [evens, odds][at % 2][at / 2]), line: HdrLine { start, end } }
}
