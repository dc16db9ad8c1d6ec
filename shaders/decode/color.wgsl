// The colour half of BC1, BC2 and BC3: two RGB565 endpoints, then sixteen 2-bit indices.

const OPAQUE = 0xFF000000u;

// Widens each channel to 8 bits by repeating its top bits.
fn widen_565(color: u32) -> vec3<u32> {
    let top = vec3(color >> 8u, color >> 3u, color << 3u) & vec3(0xF8u, 0xFCu, 0xF8u);
    return top + (top >> vec3(5u, 6u, 5u));
}

fn pack_rgb(rgb: vec3<u32>) -> u32 {
    return rgb.r + (rgb.g << 8u) + (rgb.b << 16u);
}

struct Colors {
    // The four entries as packed RGBA.
    palette: vec4<u32>,
    indices: u32,
}

// `alphas` has each entry's alpha in its top byte.
fn read_colors(block: vec2<u32>, has_four_colors: bool, alphas: vec4<u32>) -> Colors {
    let a = widen_565(block.x);
    let b = widen_565(block.x >> 16u);
    let sum = a + b + 1u;
    // 21846 / 65536 divides by 3 exactly in this range.
    let near_a = ((sum + a) * 21846u) >> vec3(16u);
    let near_b = ((sum + b) * 21846u) >> vec3(16u);
    let palette = vec4(
        pack_rgb(a),
        pack_rgb(b),
        pack_rgb(select(sum >> vec3(1u), near_a, has_four_colors)),
        select(0u, pack_rgb(near_b), has_four_colors),
    );
    return Colors(palette + alphas, block.y);
}

fn color_row(colors: Colors, row: u32) -> vec4<u32> {
    let low_bits = vec4(1u, 4u, 16u, 64u) << vec4(8u * row);
    let low = (vec4(colors.indices) & low_bits) != vec4(0u);
    let high = (vec4(colors.indices) & (2u * low_bits)) != vec4(0u);
    let palette = colors.palette;
    return select(select(palette.xxxx, palette.yyyy, low), select(palette.zzzz, palette.wwww, low), high);
}

// Four bytes, each as the alpha of a texel.
fn to_alphas(bytes: u32) -> vec4<u32> {
    return (vec4(bytes) << vec4(24u, 16u, 8u, 0u)) & vec4(OPAQUE);
}
