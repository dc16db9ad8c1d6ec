// Reading numbers from the textures on show. It follows draw.wgsl, and its target holds the bits of floats.

// In texels. Twin of `TILE` in meter.rs.
const TILE = 32u;

// A texel in the units that it is stored in: steps of a byte, or of a half float.
fn to_steps(texel: vec4<f32>) -> vec4<f32> {
    if has(HDR) {
        let size = abs(texel);
        let halves = vec2(pack2x16float(size.rg), pack2x16float(size.ba));
        return sign(texel) * vec4<f32>(vec4(halves.x & 0xFFFFu, halves.x >> 16u, halves.y & 0xFFFFu, 0u));
    }
    if has(SRGB) {
        return round(vec4(encode_srgb(texel.rgb), texel.a) * 255.0);
    }
    return texel * select(vec4(255.0), vec4(127.0), vec4(view.signed_channels, 0.0, 0.0) > vec4(0.0));
}

// Two pixels: the texel that is pointed at as it is stored, and as it is shown.
@fragment
fn probe(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    let texel = sample(shown, Spot(true, view.pointed_face, (view.pointed + 0.5) / view.level_size));
    let stored = select(to_steps(texel), texel, has(HDR));
    return bitcast<vec4<u32>>(select(stored, to_display(texel) * 255.0, position.x > 1.0));
}

// A pixel for each tile, with the faces side by side: the largest error, the sum of their squares, and whether there is alpha.
@fragment
fn compare(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    let size = vec2<u32>(view.level_size);
    let tiles_across = (size.x + TILE - 1u) / TILE;
    let corner = vec2(u32(position.x) % tiles_across, u32(position.y)) * TILE;
    let extent = min(size - corner, vec2(TILE));
    var found = vec4(0.0);
    for (var number = 0u; number < extent.x * extent.y; number++) {
        let place = vec2<f32>(corner + vec2(number % extent.x, number / extent.x)) + 0.5;
        let spot = Spot(true, u32(position.x) / tiles_across, place / view.level_size);
        let ours = sample(shown, spot);
        let theirs = sample(compared, spot);
        let error = abs(to_steps(ours) - to_steps(theirs));
        found.x = max(found.x, max(max(error.r, error.g), max(error.b, error.a)));
        found.y += dot(error, error);
        found.z = max(found.z, f32(min(ours.a, theirs.a) < 0.999));
    }
    return bitcast<vec4<u32>>(found);
}
