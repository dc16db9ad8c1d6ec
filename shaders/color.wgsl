// The colour half of BC1, BC2 and BC3: two RGB565 endpoints, then sixteen 2-bit indices.

const OPAQUE = 0xFF000000u;

fn widen_565(color: u32) -> vec3<u32> {
    let top = vec3(color >> 8u, color >> 3u, color << 3u) & vec3(0xF8u, 0xFCu, 0xF8u);
    return top | (top >> vec3(5u, 6u, 5u));
}

fn pack_rgb(rgb: vec3<u32>) -> u32 {
    return rgb.r | (rgb.g << 8u) | (rgb.b << 16u);
}

// The four entries as packed RGB, with alpha 0.
fn color_palette(endpoints: u32, has_four_colors: bool) -> vec4<u32> {
    let a = widen_565(endpoints);
    let b = widen_565(endpoints >> 16u);
    let sum = a + b + 1u;
    // 683 / 2048 divides by 3 exactly in this range.
    let near_a = ((sum + a) * 683u) >> vec3(11u);
    let near_b = ((sum + b) * 683u) >> vec3(11u);
    return vec4(
        pack_rgb(a),
        pack_rgb(b),
        pack_rgb(select(sum >> vec3(1u), near_a, has_four_colors)),
        select(0u, pack_rgb(near_b), has_four_colors),
    );
}

// The four texels whose indices are in the low byte of `indices`.
fn color_row(palette: vec4<u32>, indices: u32) -> vec4<u32> {
    let low = (vec4(indices) & vec4(1u, 4u, 16u, 64u)) != vec4(0u);
    let high = (vec4(indices) & vec4(2u, 8u, 32u, 128u)) != vec4(0u);
    return select(select(palette.xxxx, palette.yyyy, low), select(palette.zzzz, palette.wwww, low), high);
}
