// BC4 to R8: one ramp.

alias Block = vec2<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 4u;

fn decode(invocation: vec2<u32>) -> Rows {
    let a = ramp_rows(load_block(invocation, 0u));
    let b = ramp_rows(load_block(invocation, 1u));
    let c = ramp_rows(load_block(invocation, 2u));
    let d = ramp_rows(load_block(invocation, 3u));
    return Rows(vec4(a.x, b.x, c.x, d.x), vec4(a.y, b.y, c.y, d.y), vec4(a.z, b.z, c.z, d.z), vec4(a.w, b.w, c.w, d.w));
}
