// Four RG16 texels.

alias Span = vec4<u32>;

fn pack_span(red: vec4<u32>, green: vec4<u32>) -> Span {
    return red | (green << vec4(16u));
}
