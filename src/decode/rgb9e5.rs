//! Half floats as RGB9E5, by Vulkan's rule for shared exponents.

use fearless_simd::prelude::*;

use crate::simd::{three, two, with_vectors};

/// 511/512 of 2^16, as the bits of a half. Those of positive halves are in the order of their values.
const LARGEST: i32 = 0x7BFC;

/// Each texel has four little-endian halves. Negative ones become 0, and alpha is dropped.
pub(crate) fn from_halves(texels: &[[u8; 8]; 16]) -> [[u8; 4]; 16] {
    let mut packed = [[0; 4]; 16];
    with_vectors!(simd => convert(simd, texels.as_flattened(), packed.as_flattened_mut()));
    packed
}

#[inline(always)]
fn convert<S: Simd>(simd: S, texels: &[u8], packed: &mut [u8]) {
    let length = S::u8s::LEN;
    for (texels, place) in texels.chunks_exact(2 * length).zip(packed.chunks_exact_mut(length)) {
        let [a, b] =
            two!(|at| S::u8s::from_slice(simd, &texels[at * length..][..length]).bitcast::<S::i32s>());
        let (red_green, blue_alpha) = a.deinterleave(b);
        let color = three!(|at| to_float::<S>([red_green << 16, red_green, blue_alpha << 16][at] >> 16));
        let largest = color[0].max(color[1]).max(color[2]);

        // floor(log2(largest)) + 16, or 0 if that is less.
        let estimate = ((largest.bitcast::<S::i32s>() >> 23) - (127 - 16)).max(0);
        // Where the largest rounds up to 512, the exponent is one more.
        let exponent = estimate + (mantissa::<S>(largest, estimate) >> 9);
        let [red, green, blue] = three!(|at| mantissa::<S>(color[at], exponent));
        (red | green << 9 | blue << 18 | exponent << 27).to_bytes().store_slice(place);
    }
}

/// From the bits of halves, as signed numbers. It clamps them to the range of RGB9E5.
#[inline(always)]
fn to_float<S: Simd>(halves: S::i32s) -> S::f32s {
    let halves = halves.max(0).min(LARGEST);
    // A subnormal half has the scale of exponent 1, without the leading 1.
    let exponent = (halves >> 10).max(1);
    (halves - ((exponent - 1) << 10)).to_float::<S::f32s>() * power_of_two::<S>(exponent - 25)
}

/// The value over 2^(exponent - 24), rounded. With a half's 11 bits, no step here loses any.
#[inline(always)]
fn mantissa<S: Simd>(value: S::f32s, exponent: S::i32s) -> S::i32s {
    (value * power_of_two::<S>(-exponent + 24) + 0.5).to_int()
}

#[inline(always)]
fn power_of_two<S: Simd>(exponent: S::i32s) -> S::f32s {
    ((exponent + 127) << 23).bitcast()
}
