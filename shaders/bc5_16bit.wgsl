// BC5 to RG16: a ramp for red, then one for green.

alias Block = vec4<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 1u;

fn decode_row(red: Ramp, green: Ramp, row: u32) -> Span {
    return ramp_row(red, row) | (ramp_row(green, row) << vec4(16u));
}

fn decode(invocation: vec2<u32>) -> Rows {
    let block = load_block(invocation, 0u);
    let red = read_ramp(block.xy);
    let green = read_ramp(block.zw);
    return Rows(decode_row(red, green, 0u), decode_row(red, green, 1u), decode_row(red, green, 2u), decode_row(red, green, 3u));
}
