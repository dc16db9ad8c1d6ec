// From positions on a line to ASTC's weights ("Weight Unquantization").
//
// A decoder turns a rank into a share of the line, out of 64. Those shares are not evenly spaced: the upper half of a
// range mirrors the lower, and the two meet in a longer step. With 32 weights it is twice as long as the others. So
// each function folds its input into the lower half, where the steps are even.
//
// Positions, ranks and shares have a word per row of the block, and a byte per texel.
//
// Each kernel supplies `tables`.

#import transcode/astc/divide
#import transcode/astc/pack/block
#import vectors

// A position on a line is from 0 up to this.
const LINE_END = 255u;
// A share is out of this.
const WEIGHT_STEPS = 64u;

// Of a range of weights. `Range` in src/tables/astc/ranges.rs explains the fields.
struct Spacing {
    steps: u32,
    density: u32,
    share_per_rank: u32,
}

// For `to_position`: the 2^21ths of a position in each unit of a line's length, which is below 2^15.
fn position_scale(length: u32) -> u32 {
    let inverse = reciprocal(length);
    return ((inverse.mantissa * LINE_END) >> 8u) << (14u - inverse.exponent);
}

// Of one texel, at this distance from the start.
fn to_position(distance: u32, scale: u32) -> u32 {
    return (distance * scale + 0x100000u) >> 21u;
}

// How far each position is from the nearer end.
fn folded(positions: vec4<u32>) -> vec4<u32> {
    return mirror(positions, LINE_END * EACH_BYTE, upper_halves(positions));
}

// As if there were a weight for every share: (position + 2) / 4, in two steps so that no byte overflows.
fn nearest_shares(positions: vec4<u32>) -> vec4<u32> {
    return and4(shr4(and4(shr4(positions, 1u), 0x7F7F7F7Fu) + EACH_BYTE, 1u), 0x7F7F7F7Fu);
}

struct Weights {
    ranks: vec4<u32>,
    shares: vec4<u32>,
}

// The weights that are nearest to these positions.
fn weigh(positions: vec4<u32>, spacing: Spacing) -> Weights {
    let nearest = scaled_bytes(folded(positions), spacing.density, 0x400u, 11u, 0x1Fu);
    // The middle of the line can round up into the other half. Adding 127 - steps / 2 carries those ranks into bit 7.
    let low = nearest - and4(shr4(nearest + (127u - (spacing.steps >> 1u)) * EACH_BYTE, 7u), EACH_BYTE);
    let low_shares = scaled_bytes(low, spacing.share_per_rank, 0u, 8u, 0xFFu);
    let is_upper = upper_halves(positions);
    return Weights(mirror(low, spacing.steps * EACH_BYTE, is_upper), mirror(low_shares, WEIGHT_STEPS * EACH_BYTE, is_upper));
}

// ---- Only in the kernel: four texels to a word, and unpacking the table.

// All ones in each byte from 128 up.
fn upper_halves(positions: vec4<u32>) -> vec4<u32> {
    return 0xFFu * and4(shr4(positions, 7u), EACH_BYTE);
}

// `((byte * factor + offset) >> shift) & mask`, on the even bytes and then on the odd ones, which so have 16 bits each.
fn scaled_bytes(bytes: vec4<u32>, factor: u32, offset: u32, shift: u32, mask: u32) -> vec4<u32> {
    let evens = and4(shr4(and4(bytes, 0x00FF00FFu) * factor + offset * 0x10001u, shift), mask * 0x10001u);
    return evens + 0x100u * and4(shr4(and4(shr4(bytes, 8u), 0x00FF00FFu) * factor + offset * 0x10001u, shift), mask * 0x10001u);
}

fn load_spacing(range: u32) -> Spacing {
    let entry = tables.astc.ranges[range].xw;
    return Spacing(entry.x & 0xFFu, entry.y >> 16u, entry.y & 0xFFFFu);
}
