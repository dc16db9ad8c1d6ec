// A ramp rounded to 8 bits. Its eight entries are the bytes of two words, so that a shift looks one up.
//
// Each kernel supplies `SIGNED`.

#import decode/ramp
#import vectors

// Signed values are counted from -128, so that no byte of a sum is negative.
const RAMP_BIAS = select(0, 128, SIGNED);

struct Ramp {
    palette: vec2<u32>,
    // Eight to a word, from bit 8 up.
    indices: vec2<u32>,
}

// `start + count * step` for the count in each byte of `steps`. `step` is in 32nds, which is fine enough for every
// multiple to round rightly. A byte may borrow from the one above it on the way, and the whole sum pays that back.
fn after_steps(start: i32, step: i32, steps: u32) -> u32 {
    let rounded_fractions = ((steps * u32(step & 31) + 16u * EACH_BYTE) >> 5u) & (7u * EACH_BYTE);
    return (u32(start + RAMP_BIAS) * EACH_BYTE + steps * u32(step >> 5u) + rounded_fractions) ^ (u32(RAMP_BIAS) * EACH_BYTE);
}

fn read_ramp(block: vec2<u32>) -> Ramp {
    let ends = ramp_endpoints(block);
    let has_sevenths = ends.x > ends.y;
    // The distance times 32 / 7 or 32 / 5, rounded.
    let step = ((ends.y - ends.x) * select(419430, 299593, has_sevenths) + 0x8000) >> 16u;
    // Index 0 is step 0, index 1 is the last step, and any other is one step less than it says.
    let low = after_steps(ends.x, step, select(0x02010500u, 0x02010700u, has_sevenths));
    let high = after_steps(ends.x, step, 0x06050403u);
    // With fifths, indices 6 and 7 are the minimum and the maximum.
    let with_limits = (high & 0xFFFFu) + select(0xFF000000u, 0x7F810000u, SIGNED);
    return Ramp(vec2(low, select(with_limits, high, has_sevenths)), vec2((block.x >> 8u) + (block.y << 24u), block.y));
}

fn ramp_value(ramp: Ramp, texel: u32) -> u32 {
    let word = select(ramp.indices.x, ramp.indices.y, texel >= 8u);
    let even = word & 0x1C71C700u;
    // With every other index cleared, the byte that starts 3 bits below an index is 8 times that index.
    let place = (select(even, word - even, (texel & 1u) != 0u) >> (5u + 3u * (texel & 7u))) & 0xFFu;
    return (select(ramp.palette.x, ramp.palette.y, place >= 32u) >> (place & 31u)) & 0xFFu;
}

fn ramp_row(ramp: Ramp, row: u32) -> vec4<u32> {
    let left = vec2(ramp_value(ramp, 4u * row), ramp_value(ramp, 4u * row + 1u));
    return vec4(left, ramp_value(ramp, 4u * row + 2u), ramp_value(ramp, 4u * row + 3u));
}

fn to_word(bytes: vec4<u32>) -> u32 {
    return bytes.x + (bytes.y << 8u) + (bytes.z << 16u) + (bytes.w << 24u);
}
