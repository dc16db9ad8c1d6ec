// A block's sixteen colours, and where they lie along a line.
//
// 1. `extremes` gives a first line through a part, between the two ends of its widest channel.
// 2. `projection_onto` prepares a dot product with that line, with which `positions_of` places the texels on it.
// 3. Once those have their shares of the line, `to_sums` gives what `regress` needs to move it.
//
// The texels take a quarter of a phone's registers. So each of those steps visits them one after another, and leaves
// only a byte per texel for the next.

#import bits
#import grid
#import texels
#import transcode/astc/fit/exact_alpha
#import transcode/astc/fit/least_squares
#import transcode/astc/fit/weights
#import transcode/astc/lines
#import transcode/astc/pack/block
#import vectors

struct Extremes {
    // Between the two texels that are the extremes of the widest channel, with the lesser alpha first.
    line: Line,
    alphas: AlphaRange,
}

fn extremes(texels: Texels, part: Part) -> Extremes {
    var sorted = UNSORTED;
    var row = hidden_zero();
    loop {
        sorted = with_colors(sorted, texel_row(texels, row), part.texels >> (4u * row));
        if row == 3u {
            break;
        }
        row++;
    }
    return widest_of(sorted, part.channels);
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

fn projection_onto(start: vec4<i32>, along: vec4<i32>) -> Projection {
    // Joined by `|`, these have the top bit of the largest. Through Dawn, NVIDIA gets a `max` of `abs` wrong.
    let sizes = abs(along);
    // Six bits of the direction are enough, and keep a dot product within 16.
    let direction = sar4(along, firstLeadingBit(u32(sizes.x | sizes.y | sizes.z | sizes.w | 16)) - 4u);
    let length = max(dot(direction, along), 1);
    let factors = vec2<u32>(direction.ba + vec2(direction.r << 16u, direction.g << 16u));
    // Half of the lower lane keeps what lands there from borrowing.
    return Projection(factors, (u32(dot(direction, start)) << 16u) - 0x8000u, length, position_scale(u32(length)));
}

// A word per row, and a byte per texel. Those outside the part are at 0.
fn positions_of(texels: Texels, part: Part, projection: Projection) -> vec4<u32> {
    var positions = vec4(0u);
    var row = hidden_zero();
    loop {
        positions = vec4(positions.yzw, row_positions(texel_row(texels, row), projection));
        if row == 3u {
            break;
        }
        row++;
    }
    // Subtracted, because FXC would get a mask wrong if a shift follows it.
    return positions - and_each(positions, 0xFFu * to_bytes(0xFFFFu - part.texels));
}

// `shares` has a byte per texel, which is 0 outside the part.
fn to_sums(texels: Texels, part: Part, shares: vec4<u32>) -> Sums {
    var totals = Totals();
    var row = hidden_zero();
    loop {
        totals = with_row(totals, texel_row(texels, row), part.texels >> (4u * row), row_word(shares, row));
        if row == 3u {
            break;
        }
        row++;
    }
    let is_in = unpack(hidden(vec4(part.channels)).x) != vec4(0);
    let colors = select(vec4(0), from_channel_pairs(totals.colors), is_in);
    return Sums(i32(countOneBits(part.texels)), i32(totals.shares >> 21u), i32(totals.shares & 0x1FFFFFu), colors, select(vec4(0), totals.moments, is_in));
}

// ---- Only in the kernel: one texel after another, with two channels to a word.

// `by` is from 1 to 31.
fn rotate_left(word: u32, by: u32) -> u32 {
    return (word << by) | (word >> (32u - by));
}

// One colour four times, with red, green, blue and alpha in turn rotated to the top byte.
fn turns(color: u32) -> vec4<u32> {
    return vec4(rotate_left(color, 24u), rotate_left(color, 16u), rotate_left(color, 8u), color);
}

// Words sort by their top byte, so each lane has the turns of the extremes of one channel.
struct Sorted {
    low: vec4<u32>,
    high: vec4<u32>,
}

const UNSORTED = Sorted(vec4(0xFFFFFFFFu), vec4(0u));

// A texel outside the part is all zeros for the most, and all ones for the least.
fn with_color(sorted: Sorted, color: u32, is_in: bool) -> Sorted {
    let keys = turns(select(0u, color, is_in));
    return Sorted(min(sorted.low, keys + select(0xFFFFFFFFu, 0u, is_in)), max(sorted.high, keys));
}

// The low four bits of `members` say which texels of the row count.
fn with_colors(sorted: Sorted, row: vec4<u32>, members: u32) -> Sorted {
    let left = with_color(with_color(sorted, row.x, (members & 1u) != 0u), row.y, (members & 2u) != 0u);
    return with_color(with_color(left, row.z, (members & 4u) != 0u), row.w, (members & 8u) != 0u);
}

fn widest_of(sorted: Sorted, channels: u32) -> Extremes {
    let low = sorted.low;
    let high = sorted.high;
    let widths = select(vec4(0), vec4<i32>(shr4(high, 24u) - shr4(low, 24u)), unpack(channels) != vec4(0));
    // Of equals, the last.
    let is_widest = widths == vec4(largest(widths));
    // The two extremes, and the rotation that brings their bytes back.
    var keys = vec3(low.r, high.r, 8u);
    keys = select(keys, vec3(low.g, high.g, 16u), is_widest.g);
    keys = select(keys, vec3(low.b, high.b, 24u), is_widest.b);
    // For BC6H, which has no alpha, a compiler can tell from this that the last lanes are never needed.
    let is_by_alpha = is_widest.a & (channels >= ALPHA_BYTE);
    let colors = select(vec2(rotate_left(keys.x, keys.z), rotate_left(keys.y, keys.z)), vec2(low.a, high.a), is_by_alpha);
    let ends = and2(colors, channels);
    return Extremes(Line(min(ends.x, ends.y), max(ends.x, ends.y)), shr2(and2(vec2(low.a, high.a), channels), 24u));
}

// Two words of two 16-bit lanes: red with blue, and green with alpha.
fn to_channel_pairs(color: u32) -> vec2<u32> {
    return and2(vec2(color, color >> 8u), LOW_BYTES);
}

fn from_channel_pairs(lanes: vec2<u32>) -> vec4<i32> {
    return vec4<i32>(vec4(and2(lanes, 0xFFFFu), shr2(lanes, 16u)));
}

fn position_of(color: u32, projection: Projection) -> u32 {
    let distance = i32(dot(to_channel_pairs(color), projection.factors) - projection.origin) >> 16u;
    return to_position(u32(min(max(distance, 0), projection.length)), projection.scale);
}

fn row_positions(row: vec4<u32>, projection: Projection) -> u32 {
    return position_of(row.x, projection) + (position_of(row.y, projection) << 8u)
        + (position_of(row.z, projection) << 16u) + (position_of(row.w, projection) << 24u);
}

// `Sums` on their way.
struct Totals {
    // The shares in the upper 11 bits, and their squares below.
    shares: u32,
    // In lanes.
    colors: vec2<u32>,
    // A row's moments fit in lanes, but a block's do not.
    row_moments: vec2<u32>,
    moments: vec4<i32>,
}

fn with_texel(totals: Totals, color: u32, is_in: bool, share: u32) -> Totals {
    let lanes = to_channel_pairs(select(0u, color, is_in));
    return Totals(totals.shares + share * (share + 0x200000u), totals.colors + lanes, totals.row_moments + lanes * share, totals.moments);
}

fn with_row(before: Totals, row: vec4<u32>, members: u32, shares: u32) -> Totals {
    var totals = with_texel(before, row.x, (members & 1u) != 0u, byte_of(shares, 0u));
    totals = with_texel(totals, row.y, (members & 2u) != 0u, byte_of(shares, 1u));
    totals = with_texel(totals, row.z, (members & 4u) != 0u, byte_of(shares, 2u));
    totals = with_texel(totals, row.w, (members & 8u) != 0u, byte_of(shares, 3u));
    return Totals(totals.shares, totals.colors, vec2(0u), totals.moments + from_channel_pairs(totals.row_moments));
}
