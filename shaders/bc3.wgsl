// BC3 to RGBA8: a ramp for alpha, then colour.

alias Block = vec4<u32>;
alias Span = vec4<u32>;

fn decode(block: Block) -> Rows {
    let alphas = ramp_palette(block.x);
    let alpha_indices = ramp_indices(block.xy);
    let colors = color_palette(block.z, true);
    return Rows(
        color_row(colors, block.w) | (ramp_row(alphas, alpha_indices.x) << vec4(24u)),
        color_row(colors, block.w >> 8u) | (ramp_row(alphas, alpha_indices.y) << vec4(24u)),
        color_row(colors, block.w >> 16u) | (ramp_row(alphas, alpha_indices.z) << vec4(24u)),
        color_row(colors, block.w >> 24u) | (ramp_row(alphas, alpha_indices.w) << vec4(24u)),
    );
}
