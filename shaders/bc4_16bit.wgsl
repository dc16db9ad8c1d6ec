// BC4 to R16: one ramp.

alias Block = vec2<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 2u;

fn decode_row(a: Ramp, b: Ramp, row: u32) -> Span {
    return vec4(pack_pairs(ramp_row(a, row)), pack_pairs(ramp_row(b, row)));
}

fn decode(invocation: vec2<u32>) -> Rows {
    let a = read_ramp(load_block(invocation, 0u));
    let b = read_ramp(load_block(invocation, 1u));
    return Rows(decode_row(a, b, 0u), decode_row(a, b, 1u), decode_row(a, b, 2u), decode_row(a, b, 3u));
}
