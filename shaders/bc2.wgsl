// BC2 to RGBA8: sixteen 4-bit alphas, then colour.

alias Block = vec4<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 1u;

// The four alphas in the low 16 bits of `nibbles`, each widened in a top byte.
fn alpha_row(nibbles: u32) -> vec4<u32> {
    let top = (vec4(nibbles) << vec4(28u, 24u, 20u, 16u)) & vec4(0xF0000000u);
    return top | (top >> vec4(4u));
}

fn decode(invocation: vec2<u32>) -> Rows {
    let block = load_block(invocation, 0u);
    let palette = color_palette(block.z, true);
    return Rows(
        color_row(palette, block.w) | alpha_row(block.x),
        color_row(palette, block.w >> 8u) | alpha_row(block.x >> 16u),
        color_row(palette, block.w >> 16u) | alpha_row(block.y),
        color_row(palette, block.w >> 24u) | alpha_row(block.y >> 16u),
    );
}
