// Not a kernel: the conformance check reads a texture through the device's own decoder with this.
// It is a fragment shader, which every device has, and hands on the bits of each float unchanged.

@group(0) @binding(0) var source: texture_2d<f32>;

@vertex
fn cover_target(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4<f32> {
    return vec4(f32(corner & 1u) * 4.0 - 1.0, f32(corner >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn read_texel(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    return bitcast<vec4<u32>>(textureLoad(source, vec2<u32>(position.xy), 0));
}
