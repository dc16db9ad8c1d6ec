// BC6H, signed if SIGNED. A value is the bits of a half: no float touches it.
//
// All modes keep the low bits of each field in the same place. They differ in the fields' widths
// and in where twelve stray high bits lie, which a table gives. So nothing branches on the mode.
//
// Each kernel supplies `SIGNED`, `tables`.

#import bits
#import decode/indices
#import grid
#import vectors

const HALF_ONE = 0x3C00u;

// Where fields start, in bits. These are the columns of `FIELDS` in src/tables/bc6h.rs.
const RW_AT = 5u;
const RX_AT = 35u;
// From w or x of one channel to that of the next.
const CHANNEL_STRIDE = 10u;
const GY_AT = 41u;
const GZ_AT = 51u;
const BY_AT = 61u;
const RY_AT = 65u;
const RZ_AT = 71u;
// With two regions, the shape follows those.
const SHAPE_AT = 77u;

// By channel: the endpoints w and x of region 0, and y and z of region 1.
struct RegionEnds {
    red: vec4<i32>,
    green: vec4<i32>,
    blue: vec4<i32>,
}

// The header's bit at a position, moved to its place in a field.
fn stray_bit(block: Block, position: u32, place: u32) -> u32 {
    // The third word's stray bits, 69, 70, 75 and 76, lie where the second word has none.
    let word = select(block.x, (block.y & ~0x1860u) + (block.z & 0x1860u), position >= 32u);
    return select(0u, 1u << place, ((word >> (position & 31u)) & 1u) != 0u);
}

// Two bits of a field, from `place` up. The low two bytes of `positions` say where they are.
fn stray_pair(block: Block, positions: u32, place: u32) -> u32 {
    return stray_bit(block, byte_of(positions, 0u), place) + stray_bit(block, byte_of(positions, 1u), place + 1u);
}

// Takes a value of `bits` bits, at the top of a word, to the 16-bit range: to the middle of its step there, except
// that 0 stays 0 and the largest value becomes the largest.
fn unquantize(top: u32, bits: u32) -> i32 {
    let step = 0x10000 >> bits;
    if SIGNED {
        let value = i32(top) >> 16u;
        // At 16 bits values stay as they are, even -32768.
        let is_largest = abs(value) >= select(0x8000 - step, 0x10000, bits == 16u);
        return select(abs(value) + (step >> 1u), 0x7FFF, is_largest) * max(min(value, 1), -1);
    }
    let value = i32(top >> 16u);
    return select(select(value + (step >> 1u), 0xFFFF, value == 0x10000 - step), 0, is_zero(top));
}

// One channel of w, x, y and z. Above its width, a field holds bits of its neighbours.
// `widths` has a byte for the base, and then for the other endpoints in each channel.
fn read_channel(block: Block, channel: u32, y: u32, z: u32, widths: u32, one_region: bool) -> vec4<i32> {
    let base_bits = byte_of(widths, 0u);
    let other_bits = byte_of(widths, 1u + channel);
    let x = bits_at(block, RX_AT + CHANNEL_STRIDE * channel);
    let w9_0 = bits_at(block, RW_AT + CHANNEL_STRIDE * channel) & 0x3FFu;
    // w's bits from 10 up follow x: directly with two regions, and backwards from bit 9 with one.
    let w15_10 = select(x >> other_bits, reverseBits(x) >> 22u, one_region);
    let w = (w9_0 + (w15_10 << 10u)) << (32u - base_bits);
    // transform_inverse. The modes without it are those whose endpoints all have one width.
    let base = select(w, 0u, byte_of(widths, 1u) == base_bits);
    let deltas = sar3(vec3<i32>(shl4(vec4(x, y, z, 0u), 32u - other_bits).xyz), base_bits - other_bits);
    let others = base + vec3<u32>(deltas);
    return vec4(unquantize(w, base_bits), unquantize(others.x, base_bits), unquantize(others.y, base_bits), unquantize(others.z, base_bits));
}

fn read_endpoints(block: Block, one_region: bool) -> RegionEnds {
    let mode = tables.modes[block.x & 31u];
    let ry = bits_at(block, RY_AT);
    let gy = (bits_at(block, GY_AT) & 15u) + stray_pair(block, mode.y, 4u);
    let by = (bits_at(block, BY_AT) & 15u) + stray_pair(block, mode.z, 4u);
    let rz = bits_at(block, RZ_AT);
    let gz = (bits_at(block, GZ_AT) & 15u) + stray_pair(block, mode.y >> 16u, 4u);
    let bz = stray_pair(block, mode.w, 0u) + stray_pair(block, mode.w >> 16u, 2u) + stray_pair(block, mode.z >> 16u, 4u);
    return RegionEnds(
        read_channel(block, 0u, ry, rz, mode.x, one_region),
        read_channel(block, 1u, gy, gz, mode.x, one_region),
        read_channel(block, 2u, by, bz, mode.x, one_region),
    );
}

// The bits of a half, in the upper half of a word. The lower half is arbitrary.
fn finish_unquantize(value: vec4<i32>) -> vec4<u32> {
    if SIGNED {
        // 31 / 32 of the magnitude. That of -1 is 0, and gives +0.
        return vec4<u32>(abs(value)) * (31u << 11u) + select(vec4(0u), vec4(0x80000000u), value < vec4(-1));
    }
    // 31 / 64 of the value.
    return vec4<u32>(value) * (31u << 10u);
}

// One channel of four texels.
fn channel_row(ends: vec4<i32>, in_region_1: vec4<bool>, weights: vec4<i32>) -> vec4<u32> {
    // With 16 bits of fraction, the result is the upper half of a word, which phones read for free.
    let start = vec2(ends.x << 16u, ends.z << 16u) + 0x8000;
    let slope = vec2((ends.y - ends.x) << 10u, (ends.w - ends.z) << 10u);
    let sum = select(start.xxxx, start.yyyy, in_region_1) + select(slope.xxxx, slope.yyyy, in_region_1) * weights;
    return finish_unquantize(select(vec4<i32>(shr4(vec4<u32>(sum), 16u)), sar4(sum, 16u), SIGNED));
}

// All that the texels of a block need.
struct Header {
    is_reserved: bool,
    ends: RegionEnds,
    // The shape, and the region of each texel.
    shape: u32,
    subsets: u32,
    indices: Indices,
}

fn read_header(invocation: vec2<u32>) -> Header {
    let block = load_block(invocation, 0u);
    let one_region = (block.x & 3u) == 3u;
    let d = bits_at(block, SHAPE_AT) & 31u;
    let shape = select(tables.shapes[d].xy, ONE_SUBSET, one_region);
    let indices = read_indices(block, select(3u, 4u, one_region), shape.y);
    return Header((block.x & 0x13u) == 0x13u, read_endpoints(block, one_region), d, shape.x, indices);
}

// Four texels, each value in the upper half of a word. Those of a reserved block mean nothing.
struct Halves {
    red: vec4<u32>,
    green: vec4<u32>,
    blue: vec4<u32>,
}

fn row_halves(header: Header, row: u32) -> Halves {
    let ends = header.ends;
    let in_region_1 = row_subsets(header.subsets, row) != vec4(0u);
    let weights = vec4<i32>(row_weights(header.indices, row));
    return Halves(
        channel_row(ends.red, in_region_1, weights),
        channel_row(ends.green, in_region_1, weights),
        channel_row(ends.blue, in_region_1, weights),
    );
}

// Moves such values to the lower half, and makes the negative ones 0.
fn without_negatives(halves: vec4<u32>) -> vec4<u32> {
    return select(shr4(halves, 16u), vec4<u32>(max(sar4(vec4<i32>(halves), 16u), vec4(0))), SIGNED);
}
