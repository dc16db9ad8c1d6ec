// BC3 to RGBA8: a ramp for alpha, then colour.

#import decode/color
#import decode/ramp_8bit
#import grid
#import vectors

alias Block = vec4<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 1u;

struct Header {
    alphas: Ramp,
    colors: Colors,
}

fn read_header(invocation: vec2<u32>) -> Header {
    let block = load_block(invocation, 0u);
    return Header(read_ramp(block.xy), read_colors(block.zw, true, vec4(0u)));
}

fn alpha_bytes(header: Header, row: u32) -> u32 {
    return to_word(ramp_row(header.alphas, row));
}

fn decode_row(header: Header, row: u32) -> Span {
    return settled(color_row(header.colors, row) + shl4(ramp_row(header.alphas, row), 24u));
}
