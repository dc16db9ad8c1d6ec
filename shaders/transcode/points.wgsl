// BC2 and BC3 texels as points with two coordinates: how far along the colour line, and alpha.
//
// A line between points has the first coordinate in its red byte, from 0 to 255, and the second in its green.
// `spread` gives texels their ranks with no search:
//
// 1. Find the range of their alphas. With the colour line, that spans a rectangle.
// 2. Project each texel onto a diagonal of that rectangle, and round to the nearest rank.
// 3. Sum up what `regress` needs to fit a line to those ranks.
//
// Needs: bits, transcode/divide, transcode/four_colors, transcode/lines, transcode/regress, vectors.

struct Points {
    // From 0 to 3, in two bits per texel.
    thirds: u32,
    // A word per row, with a byte per texel.
    alphas: vec4<u32>,
}

// Which way ranks rise: towards the corner with the last colour and the most alpha.
struct Direction {
    // Of the colour line. With 0, ranks follow alpha alone, if that varies.
    squared_length: u32,
    // Towards the least alpha instead.
    is_falling: bool,
}

// The least and the most among the bytes of some texels.
fn byte_range(rows: vec4<u32>, texels: u32) -> vec2<u32> {
    let upper = widened(widened(vec2(0u), rows.x, texels), rows.y, texels >> 4u);
    let ends = shr2(widened(widened(upper, rows.z, texels >> 8u), rows.w, texels >> 12u), 24u);
    return vec2(255u - ends.x, ends.y);
}

struct Spread {
    nibbles: vec2<u32>,
    sums: Sums,
}

// Spreads some texels over the ranks from 0 to `steps`, and adds those to the `nibbles` of others.
fn spread(points: Points, texels: u32, direction: Direction, steps: u32, nibbles: vec2<u32>) -> Spread {
    let flip = select(0u, 0xFFFFFFFFu, direction.is_falling);
    let ends = byte_range(points.alphas, texels);
    let base = select(ends.x, 255u - ends.y, direction.is_falling);

    // Alpha takes its share of the diagonal, and the colour the rest.
    let rise = ends.y - ends.x;
    let inverse = reciprocal(max(direction.squared_length + rise * rise, 1u));
    let per_alpha = (rise * steps * inverse.mantissa) >> (3u + inverse.exponent);
    let rates = vec2(((max(steps << 12u, per_alpha * rise) - per_alpha * rise) * 21845u) >> 16u, per_alpha);

    var totals = Totals(vec2(0u), vec3(0u), nibbles);
    // The bit above the texels counts the rows, so that the loop is not unrolled. That saves registers.
    let marked = texels + 0x10000u;
    for (var row = 0u; (marked >> (4u * row)) > 1u; row++) {
        // Other texels are put at the first corner, where they add nothing to any sum.
        let mask = to_byte_mask(marked >> (4u * row));
        let pair = select(points.alphas.xy, points.alphas.zw, row >= 2u);
        let rises = ((select(pair.x, pair.y, (row & 1u) != 0u) ^ flip) - base * (mask & 0x01010101u)) & mask;
        let lanes = and2(vec2(mask, mask >> 8u), 3u * EACH_LANE);
        // The row's thirds stand twice: as they are, and with texel 2 at the start of the upper lane.
        let twice = byte_of(points.thirds, row) * 0x1001u;
        let thirds = vec2(twice & lanes.x, (twice >> 2u) & lanes.y);
        totals = with_row(totals, row, thirds, and2(vec2(rises, rises >> 8u), 0xFFu * EACH_LANE), rates);
    }

    let values = vec2<i32>(shr2(totals.values * EACH_LANE, 16u));
    let products = vec3<i32>(shr3(totals.times_ranks, 16u));
    // From rises back to alphas: their sum, and their sum times ranks.
    let factors = vec2(i32(countOneBits(texels)), values.x & 0xFF);
    let rising = vec2(values.y, products.z) + i32(base) * factors;
    let alphas = select(rising, 255 * factors - rising, flip != 0u);
    let colors = vec4(85 * (values.x >> 8u), alphas.x, 0, 0);
    return Spread(totals.nibbles, Sums(factors.x, factors.y, products.x, colors, vec4(85 * products.y, alphas.y, 0, 0)));
}

// The sums of squares, in one word to save a register: of the thirds in a byte, and above it of the alphas.
fn point_energies(points: Points) -> u32 {
    // The square of a third is its low bit, plus 4 times its high bit, plus 4 if it has both.
    let low = points.thirds & LOW_BITS;
    let thirds = countOneBits(low) + 4u * countOneBits((points.thirds - low) + (low & (points.thirds >> 1u)));
    let rows = points.alphas;
    let alphas = dot(unpack(rows.x), unpack(rows.x)) + dot(unpack(rows.y), unpack(rows.y))
        + dot(unpack(rows.z), unpack(rows.z)) + dot(unpack(rows.w), unpack(rows.w));
    return thirds + (u32(alphas) << 8u);
}

// ---- Only in the kernel: four texels to a word, and a row at a time.

// The low four bits of `texels`, as a byte of ones or zeros each. The product has four copies, 7 bits apart, so
// that each bit lands at the start of a byte in one of them.
fn to_byte_mask(texels: u32) -> u32 {
    return (((texels & 15u) * 0x204081u) & 0x01010101u) * 0xFFu;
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

// A row is worked on as two words of two 16-bit lanes: texels 0 and 2, and texels 1 and 3.
const EACH_LANE = 0x00010001u;

// Sums on their way.
struct Totals {
    // In both lanes: the ranks with the thirds above them, and the rises in alpha.
    values: vec2<u32>,
    // In the upper lane: ranks, thirds and rises, each times ranks.
    times_ranks: vec3<u32>,
    nibbles: vec2<u32>,
}

// `rates` are the 4096ths of a rank per third, and per unit of alpha.
fn with_row(totals: Totals, row: u32, thirds: vec2<u32>, rises: vec2<u32>, rates: vec2<u32>) -> Totals {
    let ranks = and2(shr2(thirds * rates.x + rises * rates.y + 0x800u * EACH_LANE, 12u), 15u * EACH_LANE);
    // With one side's lanes swapped, both products of a word land in its upper lane.
    let swapped = vec2((ranks.x << 16u) | (ranks.x >> 16u), (ranks.y << 16u) | (ranks.y >> 16u));
    let pairs = ranks.x + (ranks.y << 4u);
    let nibbles = ((pairs | (pairs >> 8u)) & 0xFFFFu) << (16u * (row & 1u));
    return Totals(
        totals.values + vec2(ranks.x + ranks.y + ((thirds.x + thirds.y) << 8u), rises.x + rises.y),
        totals.times_ranks + vec3(dot(ranks, swapped), dot(thirds, swapped), dot(rises, swapped)),
        totals.nibbles + select(vec2(nibbles, 0u), vec2(0u, nibbles), row >= 2u),
    );
}
