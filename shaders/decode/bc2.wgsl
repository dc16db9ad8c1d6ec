// BC2 to RGBA8: sixteen 4-bit alphas, then colour.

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

// Each alpha in the top byte of a word.
fn alpha_row(header: Header, row: u32) -> vec4<u32> {
    let nibbles = select(header.alphas.x, header.alphas.y, row >= 2u);
    let top = (vec4(nibbles) << (vec4(28u, 24u, 20u, 16u) - 16u * (row & 1u))) & vec4(0xF0000000u);
    return top | (top >> vec4(4u));
}

fn decode_row(header: Header, row: u32) -> Span {
    return settled(color_row(header.colors, row) | alpha_row(header, row));
}
