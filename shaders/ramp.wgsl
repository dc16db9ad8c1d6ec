// The ramp of BC3's alpha, BC4 and BC5: two 8-bit endpoints, then sixteen 3-bit indices.

const RAMP_ONE = select(255, 127, SIGNED);
const RAMP_MINIMUM = select(0, -127, SIGNED);

fn ramp_endpoints(block: vec2<u32>) -> vec2<i32> {
    let bytes = vec2<i32>(vec2(block.x, block.x >> 8u) & vec2(0xFFu));
    if SIGNED {
        return max((bytes ^ vec2(0x80)) - 0x80, vec2(RAMP_MINIMUM));
    }
    return bytes;
}

// The indices of the upper and the lower eight texels, in the low 24 bits.
fn ramp_indices(block: vec2<u32>) -> vec2<u32> {
    return vec2((block.x >> 16u) | (block.y << 16u), block.y >> 8u);
}
