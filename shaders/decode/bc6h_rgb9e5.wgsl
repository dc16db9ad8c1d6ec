// BC6H to RGB9E5: three mantissas of 9 bits, under one exponent of 5.

#import decode/bc6h

alias Span = vec4<u32>;

// The half that is 65,408.
const LARGEST_HALF = 0x7BFCu;

fn in_range(halves: vec4<u32>) -> vec4<u32> {
    return min(without_negatives(halves), vec4(LARGEST_HALF));
}

// A half is `significand * 2^(its exponent - 25)`, and the result counts in `2^(exponent - 24)`.
fn to_mantissa(half: u32, exponent: u32) -> u32 {
    // Subnormals have the exponent 1, without the leading bit.
    let own_exponent = max(half >> 10u, 1u);
    let significand = half + 0x400u - (own_exponent << 10u);
    // One bit more than needed, which then rounds.
    return (((significand + significand) >> (exponent + 1u - own_exponent)) + 1u) >> 1u;
}

fn to_rgb9e5(red: u32, green: u32, blue: u32) -> u32 {
    let largest = max(max(red, green), blue);
    // A half's bits rise with its value, so adding half of the last kept bit carries into the exponent
    // just when the mantissa would round up to 512. The two lowest exponents are for subnormal halves.
    let exponent = select(largest >> 9u, ((largest + 2u) >> 10u) + 1u, largest >= 0x3FFu);
    return to_mantissa(red, exponent) + (to_mantissa(green, exponent) << 9u) + (to_mantissa(blue, exponent) << 18u)
        + (exponent << 27u);
}

fn decode_row(header: Header, row: u32) -> Span {
    let halves = row_halves(header, row);
    let r = in_range(halves.red);
    let g = in_range(halves.green);
    let b = in_range(halves.blue);
    let texels = vec4(to_rgb9e5(r.x, g.x, b.x), to_rgb9e5(r.y, g.y, b.y), to_rgb9e5(r.z, g.z, b.z), to_rgb9e5(r.w, g.w, b.w));
    return select(texels, vec4(0u), header.is_reserved);
}
