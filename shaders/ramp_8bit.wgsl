// A ramp rounded to 8 bits.

fn pack_bytes(bytes: vec4<u32>) -> u32 {
    return bytes.x | (bytes.y << 8u) | (bytes.z << 16u) | (bytes.w << 24u);
}

fn round_to_bytes(entries: vec4<i32>) -> u32 {
    // 119837 / 2^22 is 1/35, close enough that no entry rounds differently.
    return pack_bytes(vec4<u32>((entries * 119837 + (1 << 21u)) >> vec4(22u)) & vec4(0xFFu));
}

// Eight bytes in two words, so that a lookup is a shift.
fn ramp_palette(endpoints: u32) -> vec2<u32> {
    let ramp = read_ramp(endpoints);
    return vec2(round_to_bytes(ramp.low), round_to_bytes(ramp.high));
}

// The four values whose indices are in the low 12 bits of `indices`.
fn ramp_row(palette: vec2<u32>, indices: u32) -> vec4<u32> {
    let is_high = (vec4(indices) & vec4(4u, 32u, 256u, 2048u)) != vec4(0u);
    let shift = vec4(indices << 3u, indices, indices >> 3u, indices >> 6u) & vec4(24u);
    return (select(palette.xxxx, palette.yyyy, is_high) >> shift) & vec4(0xFFu);
}
