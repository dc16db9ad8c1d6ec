// A BC7 block's sixteen colours, and where they lie along a line.
//
// 1. `extremes` gives a first line through a part, between the two ends of its widest channel.
// 2. `projection_onto` prepares a dot product with that line, scaled to run from 0 to 2^13.
// 3. `to_ranks` rounds those places to weights, and `to_sums` gives what `regress` needs to move the line.
//
// Loops over rows shift a part's texels down by four until none is left. As their count is not constant they are not
// unrolled, which keeps a kernel small and within a phone's registers.
//
// Needs: decode/bc7, transcode/divide, transcode/lines, transcode/regress, vectors.

struct Texels {
    row0: vec4<u32>,
    row1: vec4<u32>,
    row2: vec4<u32>,
    row3: vec4<u32>,
}

fn decode_texels(header: Header) -> Texels {
    return Texels(decode_row(header, 0u), decode_row(header, 1u), decode_row(header, 2u), decode_row(header, 3u));
}

fn is_flat(texels: Texels) -> bool {
    let first = texels.row0.x;
    let upper = row_differences(texels.row0, first) | row_differences(texels.row1, first);
    return (upper | row_differences(texels.row2, first) | row_differences(texels.row3, first)) == 0u;
}

// The line between the two texels that are the extremes of the widest channel.
fn extremes(texels: Texels, part: Part) -> Line {
    let first = firstTrailingBit(part.texels);
    let first_row = texel_row(texels, first >> 2u);
    let first_pair = select(first_row.xy, first_row.zw, (first & 2u) != 0u);
    // It stands in for those outside the part.
    let member = select(first_pair.x, first_pair.y, (first & 1u) != 0u);

    // Colours sort by their top byte, so each lane finds the extremes of one channel.
    var low = vec4(0xFFFFFFFFu);
    var high = vec4(0u);
    for (var row = 0u; (part.texels >> (4u * row)) != 0u; row++) {
        let colors = and4(select(vec4(member), texel_row(texels, row), are_in(part.texels >> (4u * row))), part.channels);
        low = min(min(low, turns(colors.x)), min(min(turns(colors.y), turns(colors.z)), turns(colors.w)));
        high = max(max(high, turns(colors.x)), max(max(turns(colors.y), turns(colors.z)), turns(colors.w)));
    }

    let widths = vec4<i32>(shr4(high, 24u) - shr4(low, 24u));
    // Of equals, the last.
    let is_widest = widths == vec4(largest(widths));
    // The two extremes, and the rotation that brings their bytes back.
    var keys = vec3(low.r, high.r, 8u);
    keys = select(keys, vec3(low.g, high.g, 16u), is_widest.g);
    keys = select(keys, vec3(low.b, high.b, 24u), is_widest.b);
    let line = Line(rotate_left(keys.x, keys.z), rotate_left(keys.y, keys.z));
    return darker_first(select(line, vec2(low.a, high.a), is_widest.a));
}

// A colour is split into two words of two 16-bit lanes, (red, blue) and (green, alpha), so that one
// multiplication serves two channels.
const LOW_BYTES = 0x00FF00FFu;

// Measures along a line.
struct Projection {
    // Times these, the two words of a colour have its dot product with the line in their upper lanes.
    factors: vec2<u32>,
    origin: u32,
    length: i32,
    scale: u32,
}

fn projection_onto(line: Line) -> Projection {
    // Six bits of the direction are enough, and keep a dot product within 16.
    let direction = sar4(along(line), firstLeadingBit(u32(largest(abs(along(line))) | 16)) - 4u);
    let length = max(dot(direction, along(line)), 1);
    let inverse = reciprocal(u32(length));
    let factors = vec2<u32>(direction.ba + vec2(direction.r << 16u, direction.g << 16u));
    // Half of the lower lane keeps what lands there from borrowing.
    let origin = (line.x & LOW_BYTES) * factors.x + ((line.x >> 8u) & LOW_BYTES) * factors.y - 0x8000u;
    return Projection(factors, origin, length, inverse.mantissa << (14u - inverse.exponent));
}

// The nearest of `steps + 1` even places.
fn to_ranks(positions: vec4<u32>, steps: u32) -> vec4<u32> {
    return shr4(positions * steps + 0x1000u, 13u);
}

fn to_sums(totals: Totals, part: Part) -> Sums {
    let ranks = vec2<i32>(vec2(totals.ranks >> 21u, totals.ranks & 0x1FFFFFu));
    return Sums(i32(countOneBits(part.texels)), ranks.x, ranks.y, from_lanes(totals.colors), totals.moments);
}

// ---- Only in the kernel: a row at a time, with two channels to a word.

fn texel_row(texels: Texels, row: u32) -> vec4<u32> {
    return select(select(texels.row0, texels.row1, row == 1u), select(texels.row2, texels.row3, row == 3u), row >= 2u);
}

// The bits in which any texel of a row differs from `first`.
fn row_differences(row: vec4<u32>, first: u32) -> u32 {
    return (row.x ^ first) | (row.y ^ first) | (row.z ^ first) | (row.w ^ first);
}

// Which texels of a row are in the low four bits of `rest`.
fn are_in(rest: u32) -> vec4<bool> {
    return and4(vec4(1u, 2u, 4u, 8u), rest) != vec4(0u);
}

// `by` is from 1 to 31.
fn rotate_left(word: u32, by: u32) -> u32 {
    return (word << by) | (word >> (32u - by));
}

// One colour four times, with red, green, blue and alpha in turn rotated to the top byte.
fn turns(color: u32) -> vec4<u32> {
    return vec4(rotate_left(color, 24u), rotate_left(color, 16u), rotate_left(color, 8u), color);
}

// A row of a part. Outside the part, colours and positions are 0.
struct Placed {
    red_blue: vec4<u32>,
    green_alpha: vec4<u32>,
    // Where each texel lies along the line, from 0 to 2^13.
    positions: vec4<u32>,
}

fn place_row(texels: Texels, part: Part, projection: Projection, row: u32) -> Placed {
    let is_in = are_in(part.texels >> (4u * row));
    let colors = select(vec4(0u), texel_row(texels, row), is_in);
    let red_blue = and4(colors, part.channels & LOW_BYTES);
    let green_alpha = and4(shr4(colors, 8u), (part.channels >> 8u) & LOW_BYTES);
    let distances = sar4(vec4<i32>(red_blue * projection.factors.x + green_alpha * projection.factors.y - projection.origin), 16u);
    let clamped = vec4<u32>(min(max(distances, vec4(0)), vec4(projection.length)));
    return Placed(red_blue, green_alpha, select(vec4(0u), shr4(clamped * projection.scale, 16u), is_in));
}

// `Sums` on their way.
struct Totals {
    // The ranks in the upper 11 bits, and their squares below.
    ranks: u32,
    // In lanes.
    colors: vec2<u32>,
    // A row's fit in lanes, but a block's do not.
    moments: vec4<i32>,
}

fn from_lanes(lanes: vec2<u32>) -> vec4<i32> {
    return vec4<i32>(vec4(and2(lanes, 0xFFFFu), shr2(lanes, 16u)));
}

fn with_row(totals: Totals, row: Placed, ranks: vec4<u32>) -> Totals {
    return Totals(
        totals.ranks + dot(ranks, ranks + 0x200000u),
        totals.colors + vec2(total(row.red_blue), total(row.green_alpha)),
        totals.moments + from_lanes(vec2(dot(row.red_blue, ranks), dot(row.green_alpha, ranks))),
    );
}
