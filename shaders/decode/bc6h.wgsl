// BC6H, signed if SIGNED. A value is the bits of a half: no float touches it.
//
// All modes keep the low bits of each field in the same place. They differ in the fields' widths
// and in where twelve stray high bits lie, which a table gives. So nothing branches on the mode.

const HALF_ONE = 0x3C00u;

// `w` and `x` belong to region 0, `y` and `z` to region 1.
struct RegionEnds {
    w: vec3<i32>,
    x: vec3<i32>,
    y: vec3<i32>,
    z: vec3<i32>,
}

fn unpack_bytes(word: u32) -> vec4<u32> {
    return (vec4(word) >> vec4(0u, 8u, 16u, 24u)) & vec4(0xFFu);
}

// The header bits at four packed positions, each moved to its place in a field.
fn stray_bits(block: Block, packed_positions: u32, places: vec4<u32>) -> vec4<u32> {
    let at = unpack_bytes(packed_positions);
    let word = select(select(block.xxxx, block.yyyy, at >= vec4(32u)), block.zzzz, at >= vec4(64u));
    return select(vec4(0u), vec4(1u) << places, ((word >> (at & vec4(31u))) & vec4(1u)) != vec4(0u));
}

// The fields as stored. Above its width, a field holds bits of its neighbours.
fn read_fields(block: Block, mode: vec4<u32>, other_bits: vec3<u32>, one_region: bool) -> RegionEnds {
    let w9_0 = vec3(bits_at(block, 5u), bits_at(block, 15u), bits_at(block, 25u)) & vec3(0x3FFu);
    let x = vec3(bits_at(block, 35u), bits_at(block, 45u), bits_at(block, 55u));
    // w's bits from 10 up follow x: directly with two regions, and backwards from bit 9 with one.
    let w15_10 = select(x >> other_bits, reverseBits(x) >> vec3(22u), one_region);

    let g = stray_bits(block, mode.y, vec4(4u, 5u, 4u, 5u));
    let b = stray_bits(block, mode.z, vec4(4u, 5u, 4u, 5u));
    let bz3_0 = stray_bits(block, mode.w, vec4(0u, 1u, 2u, 3u));
    let ry = bits_at(block, 65u);
    let gy = (bits_at(block, 41u) & 15u) + g.x + g.y;
    let by = (bits_at(block, 61u) & 15u) + b.x + b.y;
    let rz = bits_at(block, 71u);
    let gz = (bits_at(block, 51u) & 15u) + g.z + g.w;
    let bz = bz3_0.x + bz3_0.y + bz3_0.z + bz3_0.w + b.z + b.w;

    let w = w9_0 + (w15_10 << vec3(10u));
    return RegionEnds(vec3<i32>(w), vec3<i32>(x), vec3<i32>(vec3(ry, gy, by)), vec3<i32>(vec3(rz, gz, bz)));
}

fn sign_extend(value: vec3<i32>, bits: vec3<u32>) -> vec3<i32> {
    let unused = 32u - bits;
    return vec3<i32>(vec3<u32>(value) << unused) >> unused;
}

// Takes the low `bits` bits of `field` to the 16-bit range.
fn unquantize_field(field: vec3<i32>, bits: u32) -> vec3<i32> {
    if SIGNED {
        let value = sign_extend(field, vec3(bits));
        let magnitude = abs(value);
        // At 16 bits values stay as they are, even -32768.
        let largest = select((1 << (bits - 1u)) - 1, 0x10000, bits == 16u);
        var wide = ((magnitude << vec3(15u)) + 0x4000) >> vec3(bits - 1u);
        wide = select(wide, vec3(0x7FFF), magnitude >= vec3(largest));
        return select(select(wide, -wide, value < vec3(0)), vec3(0), value == vec3(0));
    }
    let all_ones = vec3((1u << bits) - 1u);
    let value = vec3<u32>(field) & all_ones;
    let wide = select(((value << vec3(16u)) + 0x8000u) >> vec3(bits), vec3(0xFFFFu), value == all_ones);
    return vec3<i32>(select(wide, vec3(0u), value == vec3(0u)));
}

fn read_endpoints(block: Block, one_region: bool) -> RegionEnds {
    let mode = tables.modes[block.x & 31u];
    let widths = unpack_bytes(mode.x);
    let base_bits = widths.x;
    let other_bits = widths.yzw;
    let stored = read_fields(block, mode, other_bits, one_region);
    // transform_inverse. The modes without it are those whose endpoints all have one width.
    let base = select(stored.w, vec3(0), other_bits.r == base_bits);
    return RegionEnds(
        unquantize_field(stored.w, base_bits),
        unquantize_field(base + sign_extend(stored.x, other_bits), base_bits),
        unquantize_field(base + sign_extend(stored.y, other_bits), base_bits),
        unquantize_field(base + sign_extend(stored.z, other_bits), base_bits),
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

// One channel of four texels. `ends` is that channel of w, x, y and z.
fn channel_row(ends: vec4<i32>, in_region_1: vec4<bool>, weights: vec4<i32>) -> vec4<u32> {
    // With 16 bits of fraction, the result is the upper half of a word, which phones read for free.
    let start = (ends.xz << vec2(16u)) + 0x8000;
    let slope = (ends.yw - ends.xz) << vec2(10u);
    let sum = select(start.xxxx, start.yyyy, in_region_1) + select(slope.xxxx, slope.yyyy, in_region_1) * weights;
    return finish_unquantize(select(vec4<i32>(vec4<u32>(sum) >> vec4(16u)), sum >> vec4(16u), SIGNED));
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
    let d = bits_at(block, 77u) & 31u;
    let shape = select(tables.shapes[d].xy, vec2(0u, NO_ANCHOR), one_region);
    let anchors = vec2(shape.y, NO_ANCHOR);
    let indices = read_indices(block, select(82u, 65u, one_region), select(3u, 4u, one_region), anchors);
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
    let red = channel_row(vec4(ends.w.r, ends.x.r, ends.y.r, ends.z.r), in_region_1, weights);
    let green = channel_row(vec4(ends.w.g, ends.x.g, ends.y.g, ends.z.g), in_region_1, weights);
    let blue = channel_row(vec4(ends.w.b, ends.x.b, ends.y.b, ends.z.b), in_region_1, weights);
    return Halves(red, green, blue);
}

// Moves such values to the lower half, and makes the negative ones 0.
fn without_negatives(halves: vec4<u32>) -> vec4<u32> {
    return select(halves >> vec4(16u), vec4<u32>(max(vec4<i32>(halves) >> vec4(16u), vec4(0))), SIGNED);
}
