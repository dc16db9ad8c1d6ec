//! The colour half of BC1, BC2 and BC3: two RGB565 endpoints and sixteen 2-bit indices.

use std::array;

use bytemuck::cast;
use wide::{i16x8, u8x16, u32x4};

/// The widths of red, green and blue in an endpoint.
pub(crate) const CHANNEL_BITS: [u32; 3] = [5, 6, 5];

#[derive(Clone, Copy)]
pub(crate) struct ColorBlock {
    c0: u16,
    c1: u16,
    pub indices: u32,
}

impl ColorBlock {
    #[inline]
    pub fn read(bytes: &[u8; 8]) -> Self {
        let bits = u64::from_le_bytes(*bytes);
        Self { c0: bits as u16, c1: (bits >> 16) as u16, indices: (bits >> 32) as u32 }
    }

    /// Whether BC1 interpolates two colours, and not one plus black. BC2 and BC3 always do.
    #[inline]
    pub fn has_four_colors(&self) -> bool {
        self.c0 > self.c1
    }

    /// Both endpoints in 5, 6 and 5 bits.
    #[inline]
    pub fn stored_endpoints(&self) -> [[u32; 3]; 2] {
        let split = |color: u16| [u32::from(color >> 11), u32::from(color >> 5 & 63), u32::from(color & 31)];
        [split(self.c0), split(self.c1)]
    }

    /// Both endpoints in 8 bits.
    #[inline]
    pub fn endpoints(&self) -> [[u32; 3]; 2] {
        let [a, b] = self.stored_endpoints();
        let widened =
            |color: [u32; 3]| array::from_fn(|channel| widen(color[channel], CHANNEL_BITS[channel]));
        [widened(a), widened(b)]
    }

    #[inline]
    pub fn index(&self, texel: usize) -> usize {
        (self.indices >> (2 * texel) & 3) as usize
    }

    /// The palette with two colours between the endpoints: `(2 * a + b + 1) / 3`, and the same from `b`.
    #[inline(always)]
    pub fn four_colors(&self) -> [[u8; 4]; 4] {
        let [ends, others] = self.both_ends();
        // 21846 / 2^16 is a third, exactly enough for any such sum.
        cast(u8x16::narrow_i16x8(ends, (ends + ends + others + 1).mul_keep_high(i16x8::splat(21846))))
    }

    /// The palette with the midpoint, `(a + b + 1) / 2`, and black.
    #[inline(always)]
    pub fn three_colors(&self, black: [u8; 4]) -> [[u8; 4]; 4] {
        let [ends, others] = self.both_ends();
        let [a, b, midpoint, _] = cast(u8x16::narrow_i16x8(ends, (ends + others + 1) >> 1u32));
        [a, b, midpoint, black]
    }

    /// The channels of both endpoints, with `a` first and with `b` first.
    #[inline(always)]
    fn both_ends(&self) -> [i16x8; 2] {
        let [[r0, g0, b0], [r1, g1, b1]] = self.endpoints();
        let words = u32x4::from_array([r0 | g0 << 16, b0 | 255 << 16, r1 | g1 << 16, b1 | 255 << 16]);
        cast([words, words.shuffle_consts::<2, 3, 0, 1>()])
    }
}

/// Widens a value of 4 to 8 bits to 8, by repeating its top bits.
#[inline]
pub(crate) fn widen(value: u32, bits: u32) -> u32 {
    value << (8 - bits) | value >> (2 * bits - 8)
}
