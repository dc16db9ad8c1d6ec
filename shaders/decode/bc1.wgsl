// BC1 to RGBA8. With NEVER_TRANSPARENT, the fourth entry of a three-colour block is opaque black.
//
// Each kernel supplies `NEVER_TRANSPARENT`.

#import decode/color
#import grid

alias Block = vec2<u32>;
alias Span = vec4<u32>;
alias Header = Colors;
const BLOCKS_PER_SPAN = 1u;

fn read_header(invocation: vec2<u32>) -> Colors {
    let block = load_block(invocation, 0u);
    let has_four_colors = (block.x & 0xFFFFu) > (block.x >> 16u);
    let alphas = vec4(vec3(OPAQUE), select(0u, OPAQUE, has_four_colors | NEVER_TRANSPARENT));
    return read_colors(block, has_four_colors, alphas);
}

fn decode_row(colors: Colors, row: u32) -> Span {
    return color_row(colors, row);
}
