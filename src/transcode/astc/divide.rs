//! Division by multiplying. GPUs have no integer divider, and this is exact enough.

use wide::i32x4;

/// One over a value is `mantissa / 2^(15 + exponent)`, to 13 bits.
#[derive(Clone, Copy)]
pub(super) struct Reciprocal {
    pub mantissa: u32,
    pub exponent: u32,
}

/// `value` is from 1 to 2^30.
#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn reciprocal(value: u32) -> Reciprocal {
    let exponent = value.ilog2();
    let scaled = (value << (30 - exponent)) >> 16;
    // The best straight line through 1 / x, then two steps of Newton's method.
    let mut mantissa = 46261 - ((scaled * 15420) >> 14);
    mantissa = (mantissa * (((1 << 30) - scaled * mantissa) >> 15)) >> 14;
    mantissa = (mantissa * (((1 << 30) - scaled * mantissa) >> 15)) >> 14;
    Reciprocal { mantissa, exponent }
}

/// The rounded quotients, clamped to a byte. `denominator` is at most 2^20.
#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn divide_to_bytes(numerators: i32x4, denominator: i32) -> i32x4 {
    let Reciprocal { mantissa, exponent } = reciprocal(denominator as u32);
    let clamped = numerators.clamp(i32x4::ZERO, i32x4::splat(255 * denominator));
    // To 16 bits, so that the product fits.
    let scaled = (clamped << (20 - exponent)) >> 13u32;
    (scaled * mantissa as i32 + (1 << 21)) >> 22u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_quotients_are_exact_and_others_are_near() {
        for denominator in (1..5000).chain((5000..=1 << 18).step_by(97)) {
            let whole = i32x4::from_array([0, 1, 128, 255]);
            assert_eq!(divide_to_bytes(whole * denominator, denominator), whole, "over {denominator}");
            let numerators =
                i32x4::from_array([-7, denominator * 2002 / 10, denominator * 2008 / 10, 300 * denominator]);
            let expected =
                numerators.to_array().map(|n| ((2 * n + denominator) / (2 * denominator)).clamp(0, 255));
            let actual = divide_to_bytes(numerators, denominator);
            assert!(denominator < 10 || actual.to_array() == expected, "over {denominator}");
        }
    }
}
