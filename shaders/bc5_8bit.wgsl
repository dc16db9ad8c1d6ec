// BC5 to RG8: a ramp for red, then one for green.

alias Block = vec4<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 2u;

// The same row of two blocks, from four bytes of each channel of each.
fn interleave(reds: vec2<u32>, greens: vec2<u32>) -> Span {
    let even = (reds & vec2(LOW_BYTES)) | ((greens & vec2(LOW_BYTES)) << vec2(8u));
    let odd = ((reds >> vec2(8u)) & vec2(LOW_BYTES)) | (greens & vec2(~LOW_BYTES));
    let left = (even & vec2(0xFFFFu)) | (odd << vec2(16u));
    let right = (even >> vec2(16u)) | (odd & vec2(0xFFFF0000u));
    return vec4(left.x, right.x, left.y, right.y);
}

fn decode(invocation: vec2<u32>) -> Rows {
    let a = load_block(invocation, 0u);
    let b = load_block(invocation, 1u);
    let a_red = ramp_rows(a.xy);
    let a_green = ramp_rows(a.zw);
    let b_red = ramp_rows(b.xy);
    let b_green = ramp_rows(b.zw);
    return Rows(
        interleave(vec2(a_red.x, b_red.x), vec2(a_green.x, b_green.x)),
        interleave(vec2(a_red.y, b_red.y), vec2(a_green.y, b_green.y)),
        interleave(vec2(a_red.z, b_red.z), vec2(a_green.z, b_green.z)),
        interleave(vec2(a_red.w, b_red.w), vec2(a_green.w, b_green.w)),
    );
}
