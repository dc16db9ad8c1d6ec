// Four R16 texels.

alias Span = vec2<u32>;

fn pack_span(red: vec4<u32>) -> Span {
    return pack_pairs(red);
}
