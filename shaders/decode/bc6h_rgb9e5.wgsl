// BC6H to RGB9E5: three mantissas of 9 bits, under one exponent of 5.

alias Span = vec4<u32>;

// The half that is 65,408.
const LARGEST_HALF = 0x7BFCu;

fn in_range(halves: vec4<u32>) -> vec4<u32> {
    return min(without_negatives(halves), vec4(LARGEST_HALF));
}

// A half is `significand * 2^(its exponent - 25)`, and the result counts in `2^(exponent - 24)`.
fn to_mantissas(halves: vec4<u32>, exponents: vec4<u32>) -> vec4<u32> {
    // Subnormals have the exponent 1, without the leading bit.
    let own_exponents = max(halves >> vec4(10u), vec4(1u));
    let significands = halves + 0x400u - (own_exponents << vec4(10u));
    // One bit more than needed, which then rounds.
    return (((significands + significands) >> (exponents + 1u - own_exponents)) + 1u) >> vec4(1u);
}

fn decode_row(header: Header, row: u32) -> Span {
    let halves = row_halves(header, row);
    let red = in_range(halves.red);
    let green = in_range(halves.green);
    let blue = in_range(halves.blue);
    let largest = max(max(red, green), blue);
    // A half's bits rise with its value, so adding half of the last kept bit carries into the exponent
    // just when the mantissa would round up to 512. The two lowest exponents are for subnormal halves.
    let exponents = select(largest >> vec4(9u), ((largest + 2u) >> vec4(10u)) + 1u, largest >= vec4(0x3FFu));
    let texels = to_mantissas(red, exponents) + (to_mantissas(green, exponents) << vec4(9u))
        + (to_mantissas(blue, exponents) << vec4(18u)) + (exponents << vec4(27u));
    return select(texels, vec4(0u), header.is_reserved);
}
