// BC2 to RGBA8: sixteen 4-bit alphas, then colour.

#import decode/color
#import grid
#import vectors

alias Block = vec4<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 1u;

struct Header {
    alphas: vec2<u32>,
    colors: Colors,
}

fn read_header(invocation: vec2<u32>) -> Header {
    let block = load_block(invocation, 0u);
    return Header(block.xy, read_colors(block.zw, true, vec4(0u)));
}

fn alpha_bytes(header: Header, row: u32) -> u32 {
    let nibbles = select(header.alphas.x, header.alphas.y, row >= 2u) >> (16u * (row & 1u));
    // Two alphas go to each half of the word, then one to each byte. Times 17, each fills its byte.
    let halves = (nibbles & 0xFFu) + ((nibbles & 0xFF00u) << 8u);
    return ((halves | (halves << 4u)) & 0x0F0F0F0Fu) * 17u;
}

fn decode_row(header: Header, row: u32) -> Span {
    return settled(color_row(header.colors, row) + shl4(four_fields(alpha_bytes(header, row), 8u, 0xFFu), 24u));
}
