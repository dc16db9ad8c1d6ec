// BC2 and BC3 texels as points in a plane: how far along the colour line, and alpha.
//
// A line in that plane has the first in its red byte, from 0 to 255, and the second in its green.

// A 16-bit lane per texel, so that one operation serves two. A word has a texel and the one two rows below.
struct Lanes {
    even_rows: vec4<u32>,
    odd_rows: vec4<u32>,
}

const EACH_LANE = 0x00010001u;

// Sixteen fields of `width` bits, of which the last eight start at bit 16.
fn to_lanes(fields: u32, width: u32) -> Lanes {
    let shifts = vec4(0u, 1u, 2u, 3u) * width;
    let mask = vec4((EACH_LANE << width) - EACH_LANE);
    return Lanes((vec4(fields) >> shifts) & mask, (vec4(fields) >> (shifts + 4u * width)) & mask);
}

// All ones for each of these texels.
fn to_mask(texels: u32) -> Lanes {
    let ones = to_lanes((texels & 0xFFu) + ((texels >> 8u) << 16u), 1u);
    return Lanes(ones.even_rows * 0xFFFFu, ones.odd_rows * 0xFFFFu);
}

fn masked(values: Lanes, mask: Lanes) -> Lanes {
    return Lanes(values.even_rows & mask.even_rows, values.odd_rows & mask.odd_rows);
}

fn lane_sum(values: Lanes) -> i32 {
    return i32((total(values.even_rows + values.odd_rows) * EACH_LANE) >> 16u);
}

fn swap_lanes(words: vec4<u32>) -> vec4<u32> {
    return (words << vec4(16u)) | (words >> vec4(16u));
}

// The sum of products, which must be below 2^16. With one side's lanes swapped, both of a word's
// products land in its upper lane.
fn lane_dot(a: Lanes, b: Lanes) -> i32 {
    return i32((dot(a.even_rows, swap_lanes(b.even_rows)) + dot(a.odd_rows, swap_lanes(b.odd_rows))) >> 16u);
}

// Words sort by their upper lane, so the lower one has its turn there.
fn lane_max(a: vec4<u32>, b: vec4<u32>) -> u32 {
    let words = max(max(a, b), max(a << vec4(16u), b << vec4(16u)));
    return max(max(words.x, words.y), max(words.z, words.w)) >> 16u;
}

// The least and the most among the masked lanes.
fn lane_range(values: Lanes, mask: Lanes) -> vec2<u32> {
    let least = 0xFFFFu - lane_max(~values.even_rows & mask.even_rows, ~values.odd_rows & mask.odd_rows);
    return vec2(least, lane_max(values.even_rows & mask.even_rows, values.odd_rows & mask.odd_rows));
}

fn lanes_to_nibbles(levels: Lanes) -> vec2<u32> {
    let places = vec4(1u, 0x10u, 0x100u, 0x1000u);
    let rows = vec2(dot(levels.even_rows, places), dot(levels.odd_rows, places));
    return vec2((rows.x & 0xFFFFu) + (rows.y << 16u), (rows.x >> 16u) + (rows.y & 0xFFFF0000u));
}

struct Points {
    // From 0 to 3, in two bits per texel.
    thirds: u32,
    alphas: Lanes,
}

// A direction in the plane. A point's dot product with it is at most 2^13 more than any other's.
struct Direction {
    per_third: u32,
    per_alpha: u32,
    least_alpha: u32,
}

fn distances_along(thirds: vec4<u32>, alphas: vec4<u32>, direction: Direction) -> vec4<u32> {
    let products = thirds * direction.per_third + (alphas - direction.least_alpha * EACH_LANE) * direction.per_alpha;
    return (products >> vec4(4u)) & vec4(0x1FFu * EACH_LANE);
}

fn to_levels(distances: vec4<u32>, mask: vec4<u32>, least: u32, scale: u32) -> vec4<u32> {
    let above_least = (distances & mask) - (vec4(least * EACH_LANE) & mask);
    return ((above_least * scale + 0x800u * EACH_LANE) >> vec4(12u)) & vec4(15u * EACH_LANE);
}

// Spreads the masked texels over the levels from 0 to `steps`, by where they lie in a direction. The others get 0.
fn levels_along(points: Points, mask: Lanes, direction: Direction, steps: u32) -> Lanes {
    let thirds = to_lanes(points.thirds, 2u);
    let distances = Lanes(
        distances_along(thirds.even_rows, points.alphas.even_rows, direction),
        distances_along(thirds.odd_rows, points.alphas.odd_rows, direction),
    );
    let ends = lane_range(distances, mask);
    // 2^12 levels per unit of distance, rounded.
    let inverse = reciprocal(max(ends.y - ends.x, 1u));
    let scale = (((steps * inverse.mantissa) >> (2u + inverse.exponent)) + 1u) >> 1u;
    return Lanes(
        to_levels(distances.even_rows, mask.even_rows, ends.x, scale),
        to_levels(distances.odd_rows, mask.odd_rows, ends.x, scale),
    );
}

fn point_sums(points: Points, texels: u32, levels: Lanes) -> Sums {
    let thirds = to_lanes(points.thirds, 2u);
    let mask = to_mask(texels);
    return Sums(
        i32(countOneBits(texels)),
        lane_sum(levels),
        lane_dot(levels, levels),
        vec4(85 * lane_sum(masked(thirds, mask)), lane_sum(masked(points.alphas, mask)), 0, 0),
        vec4(85 * lane_dot(thirds, levels), lane_dot(points.alphas, levels), 0, 0),
    );
}

// The squares of alphas overflow a lane.
fn squares(lanes: vec4<u32>) -> u32 {
    return dot(lanes & vec4(0xFFFFu), lanes & vec4(0xFFFFu)) + dot(lanes >> vec4(16u), lanes >> vec4(16u));
}

// By axis: the sum of squares.
fn point_energies(points: Points) -> vec2<u32> {
    let thirds = to_lanes(points.thirds, 2u);
    return vec2(85u * 85u * u32(lane_dot(thirds, thirds)), squares(points.alphas.even_rows) + squares(points.alphas.odd_rows));
}
