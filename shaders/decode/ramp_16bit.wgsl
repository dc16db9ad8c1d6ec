// A ramp rounded once to 16 bits: half floats if FLOAT16, otherwise unorm or snorm.

// In the 35ths of `ramp_entries`.
const RAMP_FULL_SCALE = u32(35 * RAMP_ONE);

// The full scale is odd, so there are no ties.
fn over_full_scale(numerator: vec4<u32>) -> vec4<u32> {
    return (numerator + RAMP_FULL_SCALE / 2u) / RAMP_FULL_SCALE;
}

fn to_norm16(entries: vec4<i32>) -> vec4<u32> {
    let magnitude = over_full_scale(vec4<u32>(abs(entries)) * select(0xFFFFu, 0x7FFFu, SIGNED));
    return select(magnitude, 0x10000u - magnitude, entries < vec4(0));
}

fn to_float16(entries: vec4<i32>) -> vec4<u32> {
    let magnitude = vec4<u32>(abs(entries));
    // Double until the value is in 1..2. The smallest entry is far above the subnormals.
    var doublings = firstLeadingBit(RAMP_FULL_SCALE) - firstLeadingBit(magnitude | vec4(1u));
    doublings += vec4<u32>((magnitude << doublings) < vec4(RAMP_FULL_SCALE));
    // The significand's leading 1 carries into the exponent, which is why its bias is 14.
    let bits = ((14u - doublings) << vec4(10u)) + over_full_scale(magnitude << (doublings + 10u));
    let sign_bit = select(vec4(0u), vec4(0x8000u), entries < vec4(0));
    return select(bits | sign_bit, vec4(0u), entries == vec4(0));
}

fn pack_pairs(values: vec4<u32>) -> vec2<u32> {
    return values.xz | (values.yw << vec2(16u));
}

fn round_to_pairs(entries: vec4<i32>) -> vec2<u32> {
    if FLOAT16 {
        return pack_pairs(to_float16(entries));
    }
    return pack_pairs(to_norm16(entries));
}

struct Ramp {
    // Eight 16-bit values in four words.
    palette: vec4<u32>,
    block: vec2<u32>,
}

fn read_ramp(block: vec2<u32>) -> Ramp {
    let entries = ramp_entries(block);
    return Ramp(vec4(round_to_pairs(entries.low), round_to_pairs(entries.high)), block);
}

fn ramp_row(ramp: Ramp, row: u32) -> vec4<u32> {
    let indices = vec4(ramp_indices(ramp.block, row));
    let low_bits = vec4(1u, 8u, 64u, 512u);
    let low = (indices & low_bits) != vec4(0u);
    let middle = (indices & (2u * low_bits)) != vec4(0u);
    let high = (indices & (4u * low_bits)) != vec4(0u);
    let words = ramp.palette;
    let pair = select(select(words.xxxx, words.yyyy, middle), select(words.zzzz, words.wwww, middle), high);
    return select(pair & vec4(0xFFFFu), pair >> vec4(16u), low);
}
