//! Half floats as RGB9E5, by Vulkan's rule for shared exponents.

use std::array;

/// 511/512 of 2^16, as the bits of a half. Those of positive halves are in the order of their values.
const LARGEST: i16 = 0x7BFC;

/// `texel` has four little-endian halves. Negative ones become 0, and alpha is dropped.
#[inline(always)]
pub(crate) fn from_halves(texel: [u8; 8]) -> [u8; 4] {
    let half = |channel: usize| i16::from_le_bytes(texel.as_chunks().0[channel]).clamp(0, LARGEST);
    let color: [f32; 3] = array::from_fn(|channel| to_float(half(channel).into()));
    let largest = color[0].max(color[1]).max(color[2]);

    // The value over 2^(exponent - 24), rounded. With a half's 11 bits, no step here loses any.
    let mantissa =
        |value: f32, exponent: u32| (value * f32::from_bits((127 + 24 - exponent) << 23) + 0.5) as u32;
    // floor(log2(largest)) + 16, or 0 if that is less.
    let estimate = (largest.to_bits() >> 23).saturating_sub(127 - 16);
    let exponent = estimate + u32::from(mantissa(largest, estimate) == 512);
    let [red, green, blue] = color.map(|value| mantissa(value, exponent));
    (red | green << 9 | blue << 18 | exponent << 27).to_le_bytes()
}

/// Of a half that is finite and not negative. It needs no branch.
#[inline(always)]
fn to_float(half: i32) -> f32 {
    // A subnormal half has the scale of exponent 1, without the leading 1.
    let exponent = (half >> 10).max(1);
    (half - ((exponent - 1) << 10)) as f32 * f32::from_bits((127 - 25 + exponent as u32) << 23)
}
