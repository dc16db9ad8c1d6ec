// BC1 to RGBA8. With NEVER_TRANSPARENT, the fourth entry of a three-colour block is opaque black.

alias Block = vec2<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 1u;

fn decode(invocation: vec2<u32>) -> Rows {
    let block = load_block(invocation, 0u);
    let has_four_colors = (block.x & 0xFFFFu) > (block.x >> 16u);
    let alpha = vec4(vec3(OPAQUE), select(0u, OPAQUE, has_four_colors | NEVER_TRANSPARENT));
    let palette = color_palette(block.x, has_four_colors) | alpha;
    return Rows(
        color_row(palette, block.y),
        color_row(palette, block.y >> 8u),
        color_row(palette, block.y >> 16u),
        color_row(palette, block.y >> 24u),
    );
}
