// BC5: a ramp for red, then one for green. `Span` and `pack_span` depend on the output; see
// span_*.wgsl.

alias Block = vec4<u32>;

fn decode(block: Block) -> Rows {
    let reds = ramp_palette(block.x);
    let greens = ramp_palette(block.z);
    let red_indices = ramp_indices(block.xy);
    let green_indices = ramp_indices(block.zw);
    return Rows(
        pack_span(ramp_row(reds, red_indices.x), ramp_row(greens, green_indices.x)),
        pack_span(ramp_row(reds, red_indices.y), ramp_row(greens, green_indices.y)),
        pack_span(ramp_row(reds, red_indices.z), ramp_row(greens, green_indices.z)),
        pack_span(ramp_row(reds, red_indices.w), ramp_row(greens, green_indices.w)),
    );
}
