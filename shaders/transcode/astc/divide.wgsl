// Division by multiplying. GPUs have no integer divider, and this is exact enough.
//
// 1. Scale the divisor to lie between 1 and 2.
// 2. Guess its reciprocal from the best straight line, 24/17 - 8x/17.
// 3. Refine that twice by Newton's method: r becomes r * (2 - x * r), which doubles its right bits.

#import vectors

// One over a value is `mantissa / 2^(15 + exponent)`, to 13 bits.
struct Reciprocal {
    mantissa: u32,
    exponent: u32,
}

// `value` is from 1 to 2^30.
fn reciprocal(value: u32) -> Reciprocal {
    let exponent = firstLeadingBit(value);
    let scaled = (value << (30u - exponent)) >> 16u;
    // `scaled` has 14 bits of fraction, and `mantissa` 15.
    var mantissa = 46261u - ((scaled * 15420u) >> 14u);
    mantissa = (mantissa * ((0x40000000u - scaled * mantissa) >> 15u)) >> 14u;
    mantissa = (mantissa * ((0x40000000u - scaled * mantissa) >> 15u)) >> 14u;
    return Reciprocal(mantissa, exponent);
}

// The rounded quotients, clamped to a byte. `denominator` is at most 2^20.
fn divide_to_bytes(numerators: vec4<i32>, denominator: i32) -> vec4<i32> {
    let inverse = reciprocal(u32(denominator));
    let clamped = min(max(numerators, vec4(0)), vec4(255 * denominator));
    // To 16 bits, so that the product fits.
    let scaled = shr4(shl4(vec4<u32>(clamped), 20u - inverse.exponent), 13u);
    return vec4<i32>(shr4(scaled * inverse.mantissa + 0x200000u, 22u));
}
