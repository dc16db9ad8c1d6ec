// A ramp rounded to 8 bits. There is no palette: the indices become step counts eight at a time, and
// one multiplication interpolates two texels, in 16-bit lanes of 8.8 fixed point.

const LOW_BYTES = 0x00FF00FFu;
// The lowest bit of each of eight indices.
const INDEX_ONES = 0x249249u;
// Signed values are counted from -128, so that no lane is negative.
const RAMP_BIAS = select(0, 128, SIGNED);

// The upper and lower halves of a block, as its four rows.
fn split_rows(halves: vec2<u32>) -> vec4<u32> {
    return halves.xxyy >> vec4(0u, 12u, 0u, 12u);
}

// The first and third 3-bit fields, each in a lane.
fn fields_to_lanes(fields: vec4<u32>) -> vec4<u32> {
    return ((fields & vec4(0x1C7u)) * 0x401u) & vec4(0x00070007u);
}

// The lowest bits of four 3-bit fields, each as a byte of ones or zeros.
fn bits_to_bytes(fields: vec4<u32>) -> vec4<u32> {
    return (((fields & vec4(0x249u)) * 0x8421u) & vec4(0x01010101u)) * 0xFFu;
}

// The four rows, each as four bytes.
fn ramp_rows(block: vec2<u32>) -> vec4<u32> {
    let ends = ramp_endpoints(block);
    let has_sevenths = ends.x > ends.y;
    let start = u32((ends.x + RAMP_BIAS) * 256 + 128) * 0x00010001u;
    // 256 / 7 or 256 / 5 of the distance. Its error adds up to far less than the gap to a tie.
    let stride = u32(((ends.y - ends.x) * select(13107, 9362, has_sevenths) + 128) >> 8u);

    // Index 0 is step 0, index 1 is the last step, and any other is one step less than it says.
    let indices = ramp_indices(block);
    let is_inner = ((indices >> vec2(1u)) | (indices >> vec2(2u))) & vec2(INDEX_ONES);
    let is_last = indices & ~is_inner & vec2(INDEX_ONES);
    // With fifths, indices 6 and 7 are the constants. Their steps must stay inside the lanes.
    let is_constant = (indices >> vec2(1u)) & (indices >> vec2(2u)) & vec2(select(INDEX_ONES, 0u, has_sevenths));
    let steps = split_rows(indices - is_inner - is_constant + is_last * select(4u, 6u, has_sevenths));

    let even = start + fields_to_lanes(steps) * stride;
    let odd = start + fields_to_lanes(steps >> vec4(3u)) * stride;
    let between = ((even >> vec4(8u)) & vec4(LOW_BYTES)) | (odd & vec4(~LOW_BYTES));

    let constants = bits_to_bytes(split_rows(indices)) | vec4(u32(RAMP_MINIMUM + RAMP_BIAS) * 0x01010101u);
    let biased = between ^ ((between ^ constants) & bits_to_bytes(split_rows(is_constant)));
    let sign_bits = vec4(u32(RAMP_BIAS) * 0x01010101u);
    return select(biased ^ sign_bits, between ^ sign_bits, has_sevenths);
}
