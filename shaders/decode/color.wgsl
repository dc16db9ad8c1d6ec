// The colour half of BC1, BC2 and BC3: two RGB565 endpoints, then sixteen 2-bit indices.

#import vectors

const OPAQUE = 0xFF000000u;

// Widens each channel to 8 bits by repeating its top bits.
fn widen_565(color: u32) -> vec3<u32> {
    let top = vec3((color >> 8u) & 0xF8u, (color >> 3u) & 0xFCu, (color << 3u) & 0xF8u);
    return top + vec3(top.r >> 5u, top.g >> 6u, top.b >> 5u);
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
    let near_a = shr3((sum + a) * 21846u, 16u);
    let near_b = shr3((sum + b) * 21846u, 16u);
    let palette = vec4(
        pack_rgb(a),
        pack_rgb(b),
        pack_rgb(select(shr3(sum, 1u), near_a, has_four_colors)),
        select(0u, pack_rgb(near_b), has_four_colors),
    );
    return Colors(palette + alphas, block.y);
}

fn color_at(colors: Colors, texel: u32) -> u32 {
    let low = (colors.indices & (1u << (2u * texel))) != 0u;
    let high = (colors.indices & (2u << (2u * texel))) != 0u;
    let palette = colors.palette;
    return select(select(palette.x, palette.y, low), select(palette.z, palette.w, low), high);
}

fn color_row(colors: Colors, row: u32) -> vec4<u32> {
    let left = vec2(color_at(colors, 4u * row), color_at(colors, 4u * row + 1u));
    return vec4(left, color_at(colors, 4u * row + 2u), color_at(colors, 4u * row + 3u));
}
