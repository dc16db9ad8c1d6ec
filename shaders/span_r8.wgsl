// Four R8 texels.

alias Span = u32;

fn pack_span(red: vec4<u32>) -> Span {
    return pack_bytes(red);
}
