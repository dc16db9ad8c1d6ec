// A ramp rounded to 8 bits. There is no palette: four texels are worked out at once, a byte each.
// A byte may borrow from the one above it on the way, and the whole sum pays that back.
//
// Each kernel supplies `SIGNED`.

#import decode/ramp
#import vectors

// Signed values are counted from -128, so that no byte of a result is negative.
const RAMP_BIAS = select(0, 128, SIGNED);

struct Ramp {
    block: vec2<u32>,
    has_sevenths: bool,
    // The first endpoint, in each byte.
    start: u32,
    // One step is `whole + fraction / 32`. That is near enough for every multiple to round rightly.
    whole: u32,
    fraction: u32,
    // With fifths: from step 5 to the minimum, and what step 6 then lacks to the maximum.
    to_minimum: u32,
    to_maximum: u32,
}

fn read_ramp(block: vec2<u32>) -> Ramp {
    let ends = ramp_endpoints(block);
    let has_sevenths = ends.x > ends.y;
    // The distance times 32 / 7 or 32 / 5, rounded.
    let step = ((ends.y - ends.x) * select(419430, 299593, has_sevenths) + 0x8000) >> 16u;
    return Ramp(
        block,
        has_sevenths,
        u32(ends.x + RAMP_BIAS) * EACH_BYTE,
        u32(step >> 5u),
        u32(step & 31),
        u32(RAMP_MINIMUM - ends.y),
        u32(RAMP_ONE - RAMP_MINIMUM - ((step + 16) >> 5u)),
    );
}

// 1 in each byte whose index is at least `bound`: adding `8 - bound` carries those into bit 3.
fn at_least(indices: u32, bound: u32) -> u32 {
    return ((indices + (8u - bound) * EACH_BYTE) >> 3u) & EACH_BYTE;
}

// The values of four indices, a byte each.
fn ramp_values(ramp: Ramp, indices: u32) -> u32 {
    // Index 0 is step 0, index 1 is the last step, and any other is one step less than it says.
    let is_inner = at_least(indices, 2u);
    let is_last = indices & (EACH_BYTE - is_inner);
    let steps = indices - is_inner + is_last * select(4u, 6u, ramp.has_sevenths);
    let rounded_fractions = ((steps * ramp.fraction + 16u * EACH_BYTE) >> 5u) & (7u * EACH_BYTE);
    let on_the_line = ramp.start + steps * ramp.whole + rounded_fractions;

    // With fifths, indices 6 and 7 are the minimum and the maximum.
    let is_constant = at_least(indices, 6u);
    let with_constants = on_the_line + is_constant * ramp.to_minimum + (is_constant & indices) * ramp.to_maximum;
    return select(with_constants, on_the_line, ramp.has_sevenths) ^ (u32(RAMP_BIAS) * EACH_BYTE);
}

// A row as four bytes.
fn ramp_row(ramp: Ramp, row: u32) -> u32 {
    let indices = ramp_indices(ramp.block, row);
    // Two indices go to each half of the word. Adding 31 times the upper ones moves those up 5 bits.
    let halves = (indices & 0x3Fu) + ((indices << 10u) & 0x3F0000u);
    return ramp_values(ramp, halves + (halves & 0x380038u) * 31u);
}
