// The ramp of BC3's alpha, BC4 and BC5: two 8-bit endpoints, then sixteen 3-bit indices.
//
// Each kernel supplies `SIGNED`.

#import vectors

const RAMP_ONE = select(255, 127, SIGNED);
const RAMP_MINIMUM = select(0, -127, SIGNED);

fn ramp_endpoints(block: vec2<u32>) -> vec2<i32> {
    if SIGNED {
        return max(vec2(i32(block.x << 24u) >> 24u, i32(block.x << 16u) >> 24u), vec2(RAMP_MINIMUM));
    }
    return vec2<i32>(and2(vec2(block.x, block.x >> 8u), 0xFFu));
}

// A row's four indices, in the low 12 bits.
fn ramp_indices(block: vec2<u32>, row: u32) -> u32 {
    let upper = select(block.x >> 16u, (block.x >> 28u) + (block.y << 4u), row == 1u);
    return select(upper, select(block.y >> 8u, block.y >> 20u, row == 3u), row >= 2u);
}

// Something for each index.
struct Eight {
    low: vec4<i32>,
    high: vec4<i32>,
}

// Unrounded: in 35ths of an endpoint step, in which fifths and sevenths are both whole.
fn ramp_entries(block: vec2<u32>) -> Eight {
    let ends = ramp_endpoints(block);
    let has_sevenths = ends.x > ends.y;
    let stride = (ends.y - ends.x) * select(7, 5, has_sevenths);
    let a = 35 * ends.x;
    let last = select(35 * vec2(RAMP_MINIMUM, RAMP_ONE), a + vec2(5, 6) * stride, has_sevenths);
    return Eight(vec4(a, 35 * ends.y, a + vec2(1, 2) * stride), vec4(a + vec2(3, 4) * stride, last));
}
