// What the fits need to know of a block's texels. A source of colours, palette or texels, works these out.
//
// A set has a bit per texel, in ETC2's order: down each column, from the left. Brightness is the sum of the channels.

#import transcode/halves/words

// Some of the texels. Within a group only the brightness can vary, so four levels of that stand for all of them.
struct Group {
    // Of each level, and how many texels have it.
    brightness: vec4<i32>,
    counts: vec4<i32>,
    size: i32,
    // Of each channel, over its texels.
    sums: vec3<i32>,
    // The least and the most mean of channels.
    bounds: vec2<i32>,
}

// Sums over all texels: of their colours, and of those times 2x - 3 and times 2y - 3, which are 0 at the centre.
struct Moments {
    sums: vec3<i32>,
    across: vec3<i32>,
    down: vec3<i32>,
}

fn to_group(brightness: vec4<i32>, counts: vec4<i32>, sums: vec3<i32>) -> Group {
    let is_empty = counts == vec4(0);
    let bounds = extremes(select(brightness, vec4(765), is_empty), select(brightness, vec4(0), is_empty));
    // 21846 / 65536 is a third.
    return Group(brightness, counts, dot(counts, vec4(1)), sums, vec2((bounds.x * 21846) >> 16u, (bounds.y * 21846) >> 16u));
}

// To 8 bits, by repeating the top ones. The product is the rank twice in a row, and ends at bit 14.
fn widen_rank(rank: i32, bits: u32) -> i32 {
    return (rank * i32(((1u << bits) + 1u) << (14u - 2u * bits))) >> 6u;
}
