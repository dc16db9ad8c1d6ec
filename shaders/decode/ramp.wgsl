// The ramp of BC3's alpha, BC4 and BC5: two 8-bit endpoints, then sixteen 3-bit indices.

const RAMP_ONE = select(255, 127, SIGNED);
const RAMP_MINIMUM = select(0, -127, SIGNED);

fn ramp_endpoints(block: vec2<u32>) -> vec2<i32> {
    if SIGNED {
        return max(vec2<i32>(vec2(block.x << 24u, block.x << 16u)) >> vec2(24u), vec2(RAMP_MINIMUM));
    }
    return vec2<i32>(vec2(block.x, block.x >> 8u) & vec2(0xFFu));
}

// A row's four indices, in the low 12 bits.
fn ramp_indices(block: vec2<u32>, row: u32) -> u32 {
    return vec4(block.x >> 16u, (block.x >> 28u) + (block.y << 4u), block.y >> 8u, block.y >> 20u)[row];
}
