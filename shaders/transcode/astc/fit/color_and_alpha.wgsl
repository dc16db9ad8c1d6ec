// BC2 and BC3 texels as points with two coordinates: how far along the colour line, and alpha.
//
// A line between points has the first coordinate in its red byte, from 0 to 255, and the second in its green.
// `spread` gives texels their ranks with no search:
//
// 1. Find the rectangle round them.
// 2. Project each texel onto the diagonal along which alpha rises, and round to the nearest rank.
// 3. Sum up what `regress` needs to fit a line to those ranks.

#import bits
#import grid
#import transcode/astc/divide
#import transcode/astc/fit/exact_alpha
#import transcode/astc/fit/least_squares
#import transcode/astc/lines
#import transcode/astc/pack/block
#import transcode/astc/pack/four_colors
#import transcode/astc/split/nearest_pattern
#import vectors

struct Points {
    // From 0 to 3, in two bits per texel.
    thirds: u32,
    // Whether alpha falls along the colour line.
    is_falling: bool,
    // A word per row, with a byte per texel.
    alphas: vec4<u32>,
    // Two bits per texel: the lower if its alpha is 0, and the upper if it is 255.
    at_limits: u32,
}

// The rectangle round some points.
struct Bounds {
    first_third: u32,
    // In thirds.
    run: u32,
    alphas: AlphaRange,
}

fn bounds_of(points: Points, texels: u32) -> Bounds {
    let fields = to_low_bits(texels);
    let first_third = 3u - largest_third(~rising_thirds(points), fields);
    return Bounds(first_third, largest_third(rising_thirds(points), fields) - first_third, byte_range(points.alphas, texels));
}

// The squared length of the rectangle's side along the colour line. 57 / 2^9 is a ninth.
fn squared_run(bounds: Bounds, squared_length: u32) -> u32 {
    return (squared_length * bounds.run * bounds.run * 57u) >> 9u;
}

// Along the rectangle's diagonal: the 4096ths of a rank per third, and per unit of alpha.
fn rates_of(bounds: Bounds, squared_length: u32, steps: u32) -> vec2<u32> {
    // Alpha takes its share of the diagonal, and the colour the rest.
    let rise = bounds.alphas.y - bounds.alphas.x;
    let inverse = reciprocal(max(squared_run(bounds, squared_length) + rise * rise, 1u));
    let per_alpha = (rise * steps * inverse.mantissa) >> (3u + inverse.exponent);
    let per_run = max(steps << 12u, per_alpha * rise) - per_alpha * rise;
    // 1, a half or a third, out of 2^16.
    let share = select(select(65536u, 32768u, bounds.run == 2u), 21845u, bounds.run == 3u);
    return vec2((per_run * share) >> 16u, per_alpha);
}

struct Spread {
    // Two rows to a word, the second in the upper nibbles.
    weights: vec2<u32>,
    sums: Sums,
}

// Spreads some texels over the ranks from 0 to `steps`, and adds those to the `weights` of others.
fn spread(points: Points, texels: u32, bounds: Bounds, squared_length: u32, steps: u32, weights: vec2<u32>) -> Spread {
    // Other texels are put at the first corner, where they add nothing to any sum.
    let fields = to_low_bits(texels);
    let thirds = points.thirds & (3u * fields);
    let pins = select(0u, points.at_limits & (3u * fields), pins_texels(bounds.alphas));
    let solid = (pins >> 1u) & LOW_BITS;
    let free = fields - solid - (pins & LOW_BITS);
    let runs = (rising_thirds(points) & (3u * free)) - bounds.first_third * free + bounds.run * solid;
    let rates = rates_of(bounds, squared_length, steps);

    var totals = Totals(vec2(0u), vec3(0u), weights);
    var row = hidden_zero();
    loop {
        let mask = to_byte_mask(texels >> (4u * row));
        let rises = (row_word(points.alphas, row) & mask) - bounds.alphas.x * (mask & EACH_BYTE);
        totals = with_row(totals, row, row_in_pairs(thirds, row), row_in_pairs(runs, row), and2(vec2(rises, rises >> 8u), 0xFFu * EACH_LANE), rates);
        if row == 3u {
            break;
        }
        row++;
    }

    let values = vec2<i32>(shr2(totals.values * EACH_LANE, 16u));
    let products = vec3<i32>(shr3(totals.times_ranks, 16u));
    // From rises back to alphas: their sum, and their sum times ranks.
    let factors = vec2(i32(countOneBits(texels)), values.x & 0xFF);
    let alphas = vec2(values.y, products.z) + i32(bounds.alphas.x) * factors;
    let colors = vec4(85 * (values.x >> 8u), alphas.x, 0, 0);
    return Spread(totals.weights, Sums(factors.x, factors.y, products.x, colors, vec4(85 * products.y, alphas.y, 0, 0)));
}

// The sums of squares, in one word to save a register: of the thirds in a byte, and above it of the alphas.
fn point_energies(points: Points) -> u32 {
    // The square of a third is its low bit, plus 4 times its high bit, plus 4 if it has both.
    let low = points.thirds & LOW_BITS;
    let thirds = countOneBits(low) + 4u * countOneBits((points.thirds - low) + (low & (points.thirds >> 1u)));
    // Unrolled, this would spill on VideoCore.
    var alphas = 0;
    for (var row = 0u; ; row++) {
        let values = unpack(row_word(points.alphas, row));
        alphas += dot(values, values);
        if is_last(row, 4u) {
            break;
        }
    }
    return thirds + (u32(alphas) << 8u);
}

const CUTS = 5u;

// The texels on one side of a cut are these. The likeliest cut comes first:
//
// 0. Those of the colour at which alpha is low, such as the black that many tools leave round a glyph.
// 1. Those between the least and the most alpha, through which an edge runs.
// 2. Those in the upper half of alpha.
// 3. Those of the most alpha.
// 4. Every other third. Two colours on each side are exact, wherever they lie.
//
// Texels of that first colour count as far from each cut, since they would spoil the line of a glyph.
fn cut_leanings(points: Points, alphas: AlphaRange, cut: u32) -> Leanings {
    let lowest = select(select(alphas.y, ((alphas.x + alphas.y) >> 1u) + 1u, cut == 2u), alphas.x + 1u, cut == 1u);
    let count = select(256u, alphas.y - lowest, cut == 1u);
    var by_alpha = 0u;
    for (var row = 0u; row < rolled(4u); row++) {
        by_alpha += row_bits(four_fields(row_word(points.alphas, row), 8u, 0xFFu) - lowest < vec4(count)) << (4u * row);
    }
    let first_color = to_texel_bits(~(rising_thirds(points) | (rising_thirds(points) >> 1u)));
    let by_color = select(to_texel_bits(points.thirds), first_color, is_zero(cut));
    return Leanings(select(by_color, by_alpha, cut - 1u < 3u), 0xFFFFu + (first_color << 16u));
}

// ---- Only in the kernel: four texels to a word, and a row at a time.

// The thirds, counted so that alpha rises with them.
fn rising_thirds(points: Points) -> u32 {
    return select(points.thirds, ~points.thirds, points.is_falling);
}

// A bit per texel, as the low bits of sixteen 2-bit fields. Each step opens every other gap.
fn to_low_bits(texels: u32) -> u32 {
    var bits = (texels | (texels << 8u)) & 0x00FF00FFu;
    bits = (bits | (bits << 4u)) & 0x0F0F0F0Fu;
    bits = (bits | (bits << 2u)) & 0x33333333u;
    return (bits | (bits << 1u)) & LOW_BITS;
}

// Among the fields whose low bit is in `fields`. If any has the high bit, only those count for the low bit.
fn largest_third(thirds: u32, fields: u32) -> u32 {
    let high = (thirds >> 1u) & fields;
    return select(0u, 2u, high != 0u) + u32((thirds & select(fields, high, high != 0u)) != 0u);
}

// A row's part of `at_limits`, in a byte.
fn row_at_limits(alphas: u32) -> u32 {
    // Adding 127 to its low seven bits carries into the top bit of any byte but 0. Adding 1 does so only for 127.
    let low = alphas & 0x7F7F7F7Fu;
    let clear = ~((low + 0x7F7F7F7Fu) | alphas) & 0x80808080u;
    let solid = (low + EACH_BYTE) & alphas & 0x80808080u;
    // The product has four copies, 6 bits apart, so that the two bits of each byte meet in the top one.
    return (((solid >> 6u) + (clear >> 7u)) * 0x01041040u) >> 24u;
}

fn to_points(thirds: u32, alphas: vec4<u32>) -> Points {
    let at_limits = row_at_limits(alphas.x) + (row_at_limits(alphas.y) << 8u) + (row_at_limits(alphas.z) << 16u) + (row_at_limits(alphas.w) << 24u);
    return Points(thirds, false, alphas, at_limits);
}

// The low four bits of `texels`, as a byte of ones or zeros each.
fn to_byte_mask(texels: u32) -> u32 {
    return to_bytes(texels).x * 0xFFu;
}

// Words sort by their top byte, so each byte has its turn there.
fn with_largest_byte(largest: u32, word: u32) -> u32 {
    return max(max(largest, word), max(max(word << 8u, word << 16u), word << 24u));
}

// In the top bytes: the complement of the least so far, and the most.
fn widened(ends: vec2<u32>, row: u32, texels: u32) -> vec2<u32> {
    let mask = to_byte_mask(texels);
    return vec2(with_largest_byte(ends.x, mask - (row & mask)), with_largest_byte(ends.y, row & mask));
}

// The least and the most among the bytes of some texels.
fn byte_range(rows: vec4<u32>, texels: u32) -> vec2<u32> {
    let upper = widened(widened(vec2(0u), rows.x, texels), rows.y, texels >> 4u);
    let ends = shr2(widened(widened(upper, rows.z, texels >> 8u), rows.w, texels >> 12u), 24u);
    return vec2(255u - ends.x, ends.y);
}

// A row is worked on as two words of two 16-bit lanes: texels 0 and 2, and texels 1 and 3.
const EACH_LANE = 0x00010001u;

// A row of 2-bit fields. They stand twice: as they are, and with texel 2 at the start of the upper lane.
fn row_in_pairs(fields: u32, row: u32) -> vec2<u32> {
    let twice = byte_of(fields, row) * 0x1001u;
    return and2(vec2(twice, twice >> 2u), 3u * EACH_LANE);
}

// Sums on their way.
struct Totals {
    // In both lanes: the ranks with the thirds above them, and the rises in alpha.
    values: vec2<u32>,
    // In the upper lane: ranks, thirds and rises, each times ranks.
    times_ranks: vec3<u32>,
    weights: vec2<u32>,
}

fn with_row(totals: Totals, row: u32, thirds: vec2<u32>, runs: vec2<u32>, rises: vec2<u32>, rates: vec2<u32>) -> Totals {
    let ranks = and2(shr2(runs * rates.x + rises * rates.y + 0x800u * EACH_LANE, 12u), 15u * EACH_LANE);
    // With one side's lanes swapped, both products of a word land in its upper lane.
    let swapped = vec2((ranks.x << 16u) | (ranks.x >> 16u), (ranks.y << 16u) | (ranks.y >> 16u));
    let nibbles = (ranks.x + (ranks.y << 8u)) << (4u * (row & 1u));
    return Totals(
        totals.values + vec2(ranks.x + ranks.y + ((thirds.x + thirds.y) << 8u), rises.x + rises.y),
        totals.times_ranks + vec3(dot(ranks, swapped), dot(thirds, swapped), dot(rises, swapped)),
        totals.weights + select(vec2(nibbles, 0u), vec2(0u, nibbles), row >= 2u),
    );
}
