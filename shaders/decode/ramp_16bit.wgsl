// A ramp rounded once to 16 bits: half floats if FLOAT16, otherwise unorm or snorm.
//
// Each kernel supplies `FLOAT16`, `SIGNED`.

#import decode/ramp

// In the 35ths of `ramp_entries`.
const RAMP_FULL_SCALE = u32(35 * RAMP_ONE);

// Both divisions by the full scale are products. Their constants are rounded, but give every entry's nearest value.

fn to_norm16(entry: i32) -> u32 {
    // The largest value over the full scale is 7 and so many 2^20ths.
    const FRACTION = select(359512u, 389707u, SIGNED);
    let magnitude = u32(abs(entry));
    let scaled = 7u * magnitude + ((magnitude * FRACTION + 0x80000u) >> 20u);
    return select(scaled, 0x10000u - scaled, entry < 0);
}

fn to_float16(entry: i32) -> u32 {
    // 2^32 over the full scale, rounded up. A little less than half of 2^21 makes up for that.
    const INVERSE = 0xFFFFFFFFu / RAMP_FULL_SCALE + 1u;
    const ROUNDING = 0x100000u - 768u;
    let magnitude = u32(abs(entry));
    // Double until the value is above a half. The smallest entry is far above the subnormals.
    var doublings = firstLeadingBit(RAMP_FULL_SCALE) - firstLeadingBit(magnitude | 1u);
    doublings -= u32((magnitude << doublings) > RAMP_FULL_SCALE);
    // Less its leading bit, of 2^31, it is from 0 to 1024. The last carries into the exponent.
    let fraction = ((magnitude << doublings) * INVERSE - (0x80000000u - ROUNDING)) >> 21u;
    let bits = ((14u - doublings) << 10u) + fraction;
    return select(bits | select(0u, 0x8000u, entry < 0), 0u, entry == 0);
}

fn to_16_bits(entry: i32) -> u32 {
    if FLOAT16 {
        return to_float16(entry);
    }
    return to_norm16(entry);
}

fn to_pair(entries: vec2<i32>) -> u32 {
    return to_16_bits(entries.x) | (to_16_bits(entries.y) << 16u);
}

struct Ramp {
    // Eight 16-bit values in four words.
    palette: vec4<u32>,
    block: vec2<u32>,
}

fn read_ramp(block: vec2<u32>) -> Ramp {
    let entries = ramp_entries(block);
    return Ramp(vec4(to_pair(entries.low.xy), to_pair(entries.low.zw), to_pair(entries.high.xy), to_pair(entries.high.zw)), block);
}

fn ramp_value(palette: vec4<u32>, indices: u32, column: u32) -> u32 {
    let low = (indices & (1u << (3u * column))) != 0u;
    let middle = (indices & (2u << (3u * column))) != 0u;
    let high = (indices & (4u << (3u * column))) != 0u;
    let pair = select(select(palette.x, palette.y, middle), select(palette.z, palette.w, middle), high);
    return select(pair & 0xFFFFu, pair >> 16u, low);
}

fn ramp_row(ramp: Ramp, row: u32) -> vec4<u32> {
    let indices = ramp_indices(ramp.block, row);
    return vec4(
        ramp_value(ramp.palette, indices, 0u),
        ramp_value(ramp.palette, indices, 1u),
        ramp_value(ramp.palette, indices, 2u),
        ramp_value(ramp.palette, indices, 3u),
    );
}
