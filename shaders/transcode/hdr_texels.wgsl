// A block's sixteen HDR colours as logarithms, and lines through them.
//
// ASTC interpolates HDR colours in a logarithm that is made of straight pieces ("Weight Application"). This keeps 14
// bits of it, so one stop is 512. A line is fitted to a part of the block like this:
//
// 1. `extremes` gives a first line, between the two ends of the widest channel.
// 2. `regress` projects the texels onto that to get their weights, and moves its ends by least squares.
// 3. Once the endpoints are stored, `place_texels` chooses the weights again, and sums the squared error.
//
// Needs: decode/bc6h, transcode/divide, transcode/hdr_endpoints, transcode/lines, vectors.

// That of the largest finite half.
const LARGEST_LOG = 0x3DFF;
// A larger error, of over eight stops, counts as this, so that a block's squares fit a word.
const LARGEST_ERROR = 4095;

// The top 14 of the 16 bits that a decoder would turn into this half. It bends the fraction in three
// straight pieces, of which the inverse is the lowest.
fn to_log(half: i32) -> i32 {
    let fraction = half & 0x3FF;
    // The slopes are 2/3, 1/2 and 2/5, out of 2^12.
    let unbent = min(min(2731 * fraction + 3413, 2048 * fraction + 134144), 1638 * fraction + 422298);
    return ((half >> 10u) << 9u) + (unbent >> 12u);
}

fn to_logs(rows: Row) -> Row {
    return Row(channel_to_logs(rows.red), channel_to_logs(rows.green), channel_to_logs(rows.blue));
}

fn is_flat(texels: HdrTexels) -> bool {
    let first = texel_at(texels, 0u) * 0x10001;
    let a = texels.upper;
    let b = texels.lower;
    return (differences(a.red, b.red, first.r) | differences(a.green, b.green, first.g) | differences(a.blue, b.blue, first.b)) == 0;
}

// 1 for each texel of a row that is in the part.
fn members(part: u32, row: u32) -> vec4<i32> {
    return vec4<i32>(four_fields(part >> (4u * row), 1u, 1u));
}

// The numbers of the two texels that are the extremes of the widest channel, in a nibble each.
fn extremes(texels: HdrTexels, part: u32) -> u32 {
    var red = vec2(0);
    var green = vec2(0);
    var blue = vec2(0);
    for (var row = 0u; (part >> (4u * row)) != 0u; row++) {
        // With its number below it, a channel's extreme says which texel it is.
        let numbers = 4 * i32(row) + vec4(0, 1, 2, 3);
        let colors = row_of(texels, row);
        red = max(red, key_range(16 * colors.red + numbers, members(part, row)));
        green = max(green, key_range(16 * colors.green + numbers, members(part, row)));
        blue = max(blue, key_range(16 * colors.blue + numbers, members(part, row)));
    }
    var widest = select(red, green, green.x + green.y > red.x + red.y);
    widest = select(widest, blue, blue.x + blue.y > widest.x + widest.y);
    return u32((~widest.x & 15) + ((widest.y & 15) << 4u));
}

// Measures along a line, in ranks from 0 to `steps`.
struct Projection {
    direction: vec3<i32>,
    origin: i32,
    length: i32,
    inverse: Reciprocal,
    steps: i32,
}

fn projection_onto(line: HdrLine, steps: i32) -> Projection {
    let along = line.end - line.start;
    // Eight bits of the direction are enough.
    let direction = sar3(along, firstLeadingBit(u32(largest(abs(along).rgbb) | 64)) - 6u);
    let length = max(dot(direction, along), 1);
    return Projection(direction, dot(direction, line.start), length, reciprocal(u32(length)), steps);
}

fn ranks_along(row: Row, projection: Projection) -> vec4<i32> {
    let distances = projection.direction.r * row.red + projection.direction.g * row.green + projection.direction.b * row.blue - projection.origin;
    let scaled = shr4(shl4(vec4<u32>(min(max(distances, vec4(0)), vec4(projection.length))), 30u - projection.inverse.exponent), 16u);
    // From 0 to 2^13.
    let positions = vec4<i32>(shr4(scaled * projection.inverse.mantissa, 16u));
    return sar4(positions * projection.steps + 0x1000, 13u);
}

// A decoder's weights out of 64. The upper half of the ranks mirrors the lower.
fn to_weights(ranks: vec4<i32>, steps: i32) -> vec4<i32> {
    // 16320 / steps, but for 2 steps.
    let per_rank = select(select(8192, 5440, steps == 3), select(select(2331, 1483, steps == 11), 1088, steps == 15), steps > 3);
    let low = sar4(min(ranks, steps - ranks) * per_rank, 8u);
    return select(low, 64 - low, ranks + ranks > vec4(steps));
}

fn within_logs(color: vec3<i32>, least: i32) -> vec3<i32> {
    return min(max(color, vec3(least)), vec3(LARGEST_LOG));
}

// The line with the least squared error for texels at the projection's weights. One of class 1 keeps their tint.
fn regress(texels: HdrTexels, part: u32, projection: Projection, form_class: u32) -> HdrLine {
    var sum = 0;
    var squares = 0;
    var colors = vec3(0);
    var moments = vec3(0);
    for (var row = 0u; (part >> (4u * row)) != 0u; row++) {
        let values = row_of(texels, row);
        let weights = of_members(to_weights(ranks_along(values, projection), projection.steps), members(part, row));
        sum += dot(weights, vec4(1));
        squares += dot(weights, weights);
        colors += dot_channels(values, members(part, row));
        moments += dot_channels(values, weights);
    }
    let count = i32(countOneBits(part));
    let slope = within_logs(quotients(16 * (count * moments - sum * colors), max((count * squares - sum * sum) >> 2u, 1)), -LARGEST_LOG);
    let along = select(slope, vec3(((slope.r + slope.g + slope.b) * 21845) >> 16u), form_class == 1u);
    let start = quotients(64 * colors - sum * along + 32 * count, 64 * count);
    return HdrLine(within_logs(start, 0), within_logs(start + along, 0));
}

struct Placed {
    error: i32,
    // The rank of each texel of the part.
    nibbles: vec2<u32>,
}

fn squared_errors(values: vec4<i32>, start: i32, end: i32, weights: vec4<i32>) -> vec4<i32> {
    let errors = min(abs(start + sar4((end - start) * weights + 32, 6u) - values), vec4(LARGEST_ERROR));
    return errors * errors;
}

fn place_texels(texels: HdrTexels, part: u32, line: HdrLine, steps: i32) -> Placed {
    let projection = projection_onto(line, steps);
    var placed = Placed();
    for (var row = 0u; (part >> (4u * row)) != 0u; row++) {
        let values = row_of(texels, row);
        let ranks = of_members(ranks_along(values, projection), members(part, row));
        let weights = to_weights(ranks, steps);
        let errors = squared_errors(values.red, line.start.r, line.end.r, weights)
            + squared_errors(values.green, line.start.g, line.end.g, weights)
            + squared_errors(values.blue, line.start.b, line.end.b, weights);
        placed.error += dot(of_members(errors, members(part, row)), vec4(1));
        let nibbles = u32(dot(ranks, vec4(1, 0x10, 0x100, 0x1000))) << (16u * (row & 1u));
        placed.nibbles += select(vec2(nibbles, 0u), vec2(0u, nibbles), row >= 2u);
    }
    return placed;
}

// ---- Only in the kernel: two texels to a word, and a row at a time, which is all that a phone has registers for.

struct Row {
    red: vec4<i32>,
    green: vec4<i32>,
    blue: vec4<i32>,
}

// Each word has a value of two rows, the later in its upper half.
struct HdrTexels {
    upper: Row,
    lower: Row,
}

fn join_rows(first: vec4<u32>, second: vec4<u32>) -> vec4<i32> {
    return vec4<i32>(without_negatives(first) + shl4(without_negatives(second), 16u));
}

// As half floats.
fn two_rows(header: Header, row: u32) -> Row {
    let a = row_halves(header, row);
    let b = row_halves(header, row + 1u);
    return Row(join_rows(a.red, b.red), join_rows(a.green, b.green), join_rows(a.blue, b.blue));
}

fn both_to_log(word: i32) -> i32 {
    return to_log(word & 0xFFFF) + (to_log(word >> 16u) << 16u);
}

fn channel_to_logs(words: vec4<i32>) -> vec4<i32> {
    return vec4(both_to_log(words.x), both_to_log(words.y), both_to_log(words.z), both_to_log(words.w));
}

fn pick_row(upper: vec4<i32>, lower: vec4<i32>, row: u32) -> vec4<i32> {
    return vec4<i32>(and4(shr4(vec4<u32>(select(upper, lower, row >= 2u)), 16u * (row & 1u)), 0xFFFFu));
}

fn row_of(texels: HdrTexels, row: u32) -> Row {
    let a = texels.upper;
    let b = texels.lower;
    return Row(pick_row(a.red, b.red, row), pick_row(a.green, b.green, row), pick_row(a.blue, b.blue, row));
}

fn pick_column(values: vec4<i32>, texel: u32) -> i32 {
    let pair = select(values.xy, values.zw, (texel & 2u) != 0u);
    return select(pair.x, pair.y, (texel & 1u) != 0u);
}

fn texel_at(texels: HdrTexels, texel: u32) -> vec3<i32> {
    let row = row_of(texels, texel >> 2u);
    return vec3(pick_column(row.red, texel), pick_column(row.green, texel), pick_column(row.blue, texel));
}

// The bits in which any of eight words differs from `first`.
fn differences(a: vec4<i32>, b: vec4<i32>, first: i32) -> i32 {
    return (a.x ^ first) | (a.y ^ first) | (a.z ^ first) | (a.w ^ first) | (b.x ^ first) | (b.y ^ first) | (b.z ^ first) | (b.w ^ first);
}

// The values of those texels, and 0 for the others.
fn of_members(values: vec4<i32>, is_in: vec4<i32>) -> vec4<i32> {
    return vec4(values.x & -is_in.x, values.y & -is_in.y, values.z & -is_in.z, values.w & -is_in.w);
}

// The complement of the least among some of four keys, and the most.
fn key_range(keys: vec4<i32>, is_in: vec4<i32>) -> vec2<i32> {
    return vec2(largest(of_members(0x3FFFF - keys, is_in)), largest(of_members(keys, is_in)));
}

fn line_between(texels: HdrTexels, ends: u32) -> HdrLine {
    return HdrLine(texel_at(texels, ends & 15u), texel_at(texels, ends >> 4u));
}

fn dot_channels(row: Row, factors: vec4<i32>) -> vec3<i32> {
    return vec3(dot(row.red, factors), dot(row.green, factors), dot(row.blue, factors));
}

// Rounded toward zero. GLSL ES leaves that open for negative numbers.
fn quotients(numerators: vec3<i32>, denominator: i32) -> vec3<i32> {
    let sizes = abs(numerators) / denominator;
    return select(sizes, -sizes, numerators < vec3(0));
}
