//! The lines that colours lie on, and the ways to split a block between two.

use bytemuck::cast;
use wide::{i16x8, i32x4, i32x8, u8x16, u32x4};

pub(super) const ALPHA_BYTE: u32 = 0xFF00_0000;

/// A colour is a word of four bytes, with red lowest.
#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn unpack(color: u32) -> i32x4 {
    let bytes: u8x16 = cast(u32x4::splat(color));
    cast(i16x8::from_u8x16_low(bytes).interleave_low(i16x8::ZERO))
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn pack(color: i32x4) -> u32 {
    let halves = i16x8::from_i32x8_saturate(cast::<_, i32x8>([color, color]));
    cast::<_, [u32; 4]>(u8x16::narrow_i16x8(halves, halves))[0]
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn brightness(color: i32x4) -> i32 {
    let [red, green, blue, _] = color.to_array();
    red + green + blue
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn largest(values: i32x4) -> i32 {
    let [a, b, c, d] = values.to_array();
    a.max(b).max(c.max(d))
}

#[derive(Clone, Copy, Default)]
pub(super) struct Line {
    pub start: u32,
    pub end: u32,
}

impl Line {
    /// Two lines in different channels, as one.
    pub fn merged(self, other: Self) -> Self {
        Self { start: self.start | other.start, end: self.end | other.end }
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn along(self) -> i32x4 {
        unpack(self.end) - unpack(self.start)
    }

    pub fn darker_first(self) -> Self {
        if brightness(self.along()) < 0 { Self { start: self.end, end: self.start } } else { self }
    }
}

/// How a block is divided between two lines: by texels, by channels, or not at all.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Split {
    /// An entry of a table of patterns, or 0.
    pub pattern: u32,
    /// The byte of the channel that has a plane of weights to itself, or 0.
    pub own_channel: u32,
    /// Which row of [`RANGE_OPTIONS`](crate::tables::astc::RANGE_OPTIONS) it has.
    kind: u8,
}

/// What one line stands for: a bit per texel, and a byte per channel.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub texels: u32,
    pub channels: u32,
}

impl Split {
    pub const NONE: Self = Self { pattern: 0, own_channel: 0, kind: 0 };
    /// Also one line, with other ranges to choose from.
    pub const LONG_LINE: Self = Self { kind: 3, ..Self::NONE };

    pub fn by_pattern(pattern: u32) -> Self {
        Self { pattern, own_channel: 0, kind: 2 }
    }

    pub fn by_channel(channel: u32) -> Self {
        Self { pattern: 0, own_channel: 0xFF << (8 * channel), kind: 1 }
    }

    pub fn line_count(self) -> usize {
        if self.pattern | self.own_channel == 0 { 1 } else { 2 }
    }
}

pub(super) fn part_of(split: Split, line: usize) -> Part {
    match (line, split.own_channel) {
        (0, _) => Part { texels: !split.pattern & 0xFFFF, channels: !split.own_channel },
        (_, 0) => Part { texels: split.pattern & 0xFFFF, channels: !0 },
        _ => Part { texels: 0xFFFF, channels: split.own_channel },
    }
}

pub(super) fn kind_of(split: Split) -> usize {
    split.kind as usize & 3
}
