// The ramp of BC3's alpha, BC4 and BC5: two 8-bit endpoints, then sixteen 3-bit indices.

const RAMP_ONE = select(255, 127, SIGNED);
const RAMP_MINIMUM = select(0, -127, SIGNED);

// Entries 0-3 and 4-7. Counted in 35ths of an endpoint step, fifths and sevenths are both whole.
struct Ramp {
    low: vec4<i32>,
    high: vec4<i32>,
}

fn read_ramp(endpoints: u32) -> Ramp {
    var ends = vec2<i32>(vec2(endpoints, endpoints >> 8u) & vec2(0xFFu));
    if SIGNED {
        ends = max((ends ^ vec2(0x80)) - 0x80, vec2(RAMP_MINIMUM));
    }
    let has_sevenths = ends.x > ends.y;
    let stride = (ends.y - ends.x) * select(7, 5, has_sevenths);
    let a = 35 * ends.x;
    let last = select(35 * vec2(RAMP_MINIMUM, RAMP_ONE), a + vec2(5, 6) * stride, has_sevenths);
    return Ramp(vec4(a, 35 * ends.y, a + vec2(1, 2) * stride), vec4(a + vec2(3, 4) * stride, last));
}

// The indices of each row, in the low 12 bits.
fn ramp_indices(block: vec2<u32>) -> vec4<u32> {
    return vec4(block.x >> 16u, (block.x >> 28u) | (block.y << 4u), block.y >> 8u, block.y >> 20u);
}
