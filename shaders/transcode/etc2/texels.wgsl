// Any sixteen texels as the source of an ETC2 block. BC7 has no palette of four colours, so it comes this way.
//
// Each group gets levels of its own: its range of brightness is cut into quarters, and the texels of each quarter count
// with their mean. Four colours for the whole block would be faster, but lose 2 dB on grey textures.

#import transcode/etc2/measures
#import transcode/halves/words
#import vectors

// A word for each texel.
struct Rows {
    first: vec4<u32>,
    second: vec4<u32>,
    third: vec4<u32>,
    fourth: vec4<u32>,
}

struct ColorSource {
    // Red, green and brightness, from bits 0, 10 and 20. So four texels can be added as words.
    texels: Rows,
    cuts: vec3<u32>,
}

// With blue in place of brightness.
fn with_blue(color: vec3<i32>) -> vec3<i32> {
    return vec3(color.xy, color.z - color.x - color.y);
}

// `rows` is RGBA8. The block is cut along the channel that has the widest range.
fn read_texels(rows: Rows) -> ColorSource {
    let red = channel_bounds(rows, 0u);
    let green = channel_bounds(rows, 1u);
    let blue = channel_bounds(rows, 2u);
    let ranges = vec3(red.y - red.x, green.y - green.x, blue.y - blue.x);
    let is_widest = ranges.rb > vec2(ranges.g, max(ranges.r, ranges.g));
    let channel = u32(widest(vec3(0, 1, 2), is_widest));
    let low = widest(vec3(red.x, green.x, blue.x), is_widest);
    let range = widest(ranges, is_widest);
    let start = 0xFFFFu ^ channel_above(rows, channel, low + (range >> 2u));
    let end = channel_above(rows, channel, low + range - (range >> 2u) - 1);
    let first_half = 0xFFFFu ^ channel_above(rows, channel, low + (range >> 1u));
    let texels = Rows(to_summable(rows.first), to_summable(rows.second), to_summable(rows.third), to_summable(rows.fourth));
    return ColorSource(texels, vec3(start, end, first_half));
}

fn widest(color: vec3<i32>, is_widest: vec2<bool>) -> i32 {
    return select(select(color.g, color.r, is_widest.x), color.b, is_widest.y);
}

fn holes_of(colors: ColorSource) -> u32 {
    return 0u;
}

// Otherwise the start would lack the highest texel.
fn is_flat(colors: ColorSource) -> bool {
    return colors.cuts.x == 0xFFFFu;
}

// The lowest quarter of the widest channel's range, its highest quarter, and its lower half.
fn cuts_of(colors: ColorSource) -> vec3<u32> {
    return colors.cuts;
}

fn group_of(colors: ColorSource, texels: u32) -> Group {
    // A texel outside the group counts as black, and so is brighter than no limit.
    let members = kept(colors.texels, texels, 0u);
    let sums = summed(members.first + members.second + members.third + members.fourth, vec4(1));
    let bounds = shr2(vec2(lowest(kept(colors.texels, texels, 765u << 20u)), highest(members)), 20u);
    let limits = vec3(bounds.x) + shr3(vec3(1u, 2u, 3u) * (bounds.y - bounds.x), 2u);
    // Of the texels from each quarter of the range up, and then of those in each quarter.
    let upward = tallies(members.first, limits) + tallies(members.second, limits) + tallies(members.third, limits) + tallies(members.fourth, limits);
    let each = vec4(u32(sums.z) + countOneBits(texels & 0xFFFFu) * ONE_TEXEL, upward) - vec4(upward, 0u);
    let counts = vec4<i32>(shr4(each, 16u));
    let brightness = (vec4<i32>(and4(each, 0xFFFFu)) + sar4(counts, 1u)) / max(counts, vec4(1));
    return to_group(brightness, counts, with_blue(sums));
}

fn moments_of(colors: ColorSource) -> Moments {
    let rows = colors.texels;
    let of_columns = rows.first + rows.second + rows.third + rows.fourth;
    let of_rows = vec4(dot(rows.first, vec4(1u)), dot(rows.second, vec4(1u)), dot(rows.third, vec4(1u)), dot(rows.fourth, vec4(1u)));
    let places = vec4(-3, -1, 1, 3);
    return Moments(with_blue(summed(of_columns, vec4(1))), with_blue(summed(of_columns, places)), with_blue(summed(of_rows, places)));
}

fn brighter_than(colors: ColorSource, limit: i32) -> u32 {
    // Brightness is at the top, so whole words can be compared.
    let least = vec4(u32(max(limit + 1, 0)) << 20u);
    let rows = colors.texels;
    return to_set(rows.first >= least, rows.second >= least, rows.third >= least, rows.fourth >= least);
}

// ---- Only in the kernel: a row at a time.

// A tally has a sum of brightness, and above that a count of texels.
const ONE_TEXEL = 0x10000u;

fn to_summable(row: vec4<u32>) -> vec4<u32> {
    let red = channel_of(row, 0u);
    let green = channel_of(row, 1u);
    return vec4<u32>(red + green * (1 << 10u) + (red + green + channel_of(row, 2u)) * (1 << 20u));
}

// The red, green and brightness of four such words, each times its weight.
fn summed(words: vec4<u32>, weights: vec4<i32>) -> vec3<i32> {
    let red = vec4<i32>(and4(words, 0x3FFu));
    let green = vec4<i32>(and4(shr4(words, 10u), 0x3FFu));
    return vec3(dot(red, weights), dot(green, weights), dot(vec4<i32>(shr4(words, 20u)), weights));
}

// Of a row's texels that are brighter than each limit.
fn tallies(row: vec4<u32>, limits: vec3<u32>) -> vec3<u32> {
    let each = shr4(row, 20u) + ONE_TEXEL;
    let marks = limits + ONE_TEXEL;
    return vec3(sum_above(each, marks.x), sum_above(each, marks.y), sum_above(each, marks.z));
}

fn sum_above(values: vec4<u32>, limit: u32) -> u32 {
    return dot(select(vec4(0u), values, values > vec4(limit)), vec4(1u));
}

// The texels of a set, with `others` in place of the rest.
fn kept(rows: Rows, texels: u32, others: u32) -> Rows {
    return Rows(kept_row(rows.first, texels, others), kept_row(rows.second, texels >> 1u, others), kept_row(rows.third, texels >> 2u, others), kept_row(rows.fourth, texels >> 3u, others));
}

fn kept_row(row: vec4<u32>, texels: u32, others: u32) -> vec4<u32> {
    return select(vec4(others), row, vec4(texels & 0x1u, texels & 0x10u, texels & 0x100u, texels & 0x1000u) != vec4(0u));
}

fn lowest(rows: Rows) -> u32 {
    let row = min(min(rows.first, rows.second), min(rows.third, rows.fourth));
    return min(min(row.x, row.y), min(row.z, row.w));
}

fn highest(rows: Rows) -> u32 {
    let row = max(max(rows.first, rows.second), max(rows.third, rows.fourth));
    return max(max(row.x, row.y), max(row.z, row.w));
}

fn channel_rows(rows: Rows, channel: u32) -> Rows {
    let shift = 8u * channel;
    return Rows(and4(shr4(rows.first, shift), 0xFFu), and4(shr4(rows.second, shift), 0xFFu), and4(shr4(rows.third, shift), 0xFFu), and4(shr4(rows.fourth, shift), 0xFFu));
}

fn channel_bounds(rows: Rows, channel: u32) -> vec2<i32> {
    let values = channel_rows(rows, channel);
    return vec2(i32(lowest(values)), i32(highest(values)));
}

fn channel_above(rows: Rows, channel: u32, limit: i32) -> u32 {
    let values = channel_rows(rows, channel);
    let least = vec4(u32(limit + 1));
    return to_set(values.first >= least, values.second >= least, values.third >= least, values.fourth >= least);
}

fn to_set(first: vec4<bool>, second: vec4<bool>, third: vec4<bool>, fourth: vec4<bool>) -> u32 {
    let top = vec4(0x1u, 0x10u, 0x100u, 0x1000u);
    let none = vec4(0u);
    return dot(select(none, top, first) + select(none, 2u * top, second) + select(none, 4u * top, third) + select(none, 8u * top, fourth), vec4(1u));
}
