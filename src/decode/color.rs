//! The colour half of BC1, BC2 and BC3: two RGB565 endpoints and sixteen 2-bit indices.

use std::array;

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

    /// The palette with two colours between the endpoints.
    #[inline]
    pub fn four_colors(&self) -> [[u8; 4]; 4] {
        [self.mix(1, 0), self.mix(0, 1), self.mix(2, 1), self.mix(1, 2)]
    }

    /// The palette with the midpoint, and black.
    #[inline]
    pub fn three_colors(&self, black: [u8; 4]) -> [[u8; 4]; 4] {
        [self.mix(1, 0), self.mix(0, 1), self.mix(1, 1), black]
    }

    /// The weighted mean of the endpoints, rounded to nearest.
    #[inline(always)]
    fn mix(&self, weight_a: u32, weight_b: u32) -> [u8; 4] {
        let [a, b] = self.endpoints();
        let total = weight_a + weight_b;
        let mean = |channel: usize| (weight_a * a[channel] + weight_b * b[channel] + total / 2) / total;
        (mean(0) | mean(1) << 8 | mean(2) << 16 | 255 << 24).to_le_bytes()
    }
}

/// Widens a value of 4 to 8 bits to 8, by repeating its top bits.
#[inline]
pub(crate) fn widen(value: u32, bits: u32) -> u32 {
    value << (8 - bits) | value >> (2 * bits - 8)
}
