// Four RG8 texels.

alias Span = vec2<u32>;

fn pack_span(red: vec4<u32>, green: vec4<u32>) -> Span {
    return vec2(pack_bytes(vec4(red.x, green.x, red.y, green.y)), pack_bytes(vec4(red.z, green.z, red.w, green.w)));
}
