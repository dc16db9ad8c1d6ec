// BC4: one ramp. `Span` and `pack_span` depend on the output; see span_*.wgsl.

alias Block = vec2<u32>;

fn decode(block: Block) -> Rows {
    let palette = ramp_palette(block.x);
    let indices = ramp_indices(block);
    return Rows(
        pack_span(ramp_row(palette, indices.x)),
        pack_span(ramp_row(palette, indices.y)),
        pack_span(ramp_row(palette, indices.z)),
        pack_span(ramp_row(palette, indices.w)),
    );
}
