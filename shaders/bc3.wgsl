// BC3 to RGBA8: a ramp for alpha, then colour.

alias Block = vec4<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 1u;

// Four bytes, each as the alpha of a texel.
fn alpha_row(bytes: u32) -> vec4<u32> {
    return (vec4(bytes) << vec4(24u, 16u, 8u, 0u)) & vec4(OPAQUE);
}

fn decode(invocation: vec2<u32>) -> Rows {
    let block = load_block(invocation, 0u);
    let alphas = ramp_rows(block.xy);
    let palette = color_palette(block.z, true);
    return Rows(
        color_row(palette, block.w) | alpha_row(alphas.x),
        color_row(palette, block.w >> 8u) | alpha_row(alphas.y),
        color_row(palette, block.w >> 16u) | alpha_row(alphas.z),
        color_row(palette, block.w >> 24u) | alpha_row(alphas.w),
    );
}
