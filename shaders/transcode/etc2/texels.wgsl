// Any sixteen texels as the source of an ETC2 block. BC7 has no palette of four colours, so it comes this way.
//
// Each group gets levels of its own: its range of brightness is cut into quarters, and the texels of each quarter count
// with their mean. Four colours for the whole block would be faster, but lose 2 dB on grey textures.

#import grid
#import texels
#import transcode/etc2/measures
#import transcode/halves/words
#import vectors

struct ColorSource {
    // Red, green and brightness, from bits 0, 10 and 20. So four texels can be added as words.
    texels: Texels,
    // The first two cuts share a word, to save a register.
    cuts: vec2<u32>,
}

// With blue in place of brightness.
fn with_blue(color: vec3<i32>) -> vec3<i32> {
    return vec3(color.xy, color.z - color.x - color.y);
}

// `rgba` is RGBA8. The block is cut along the channel that has the widest range.
fn read_texels(rgba: Texels) -> ColorSource {
    var lows = vec3(255);
    var highs = vec3(0);
    for (var y = 0u; ; y++) {
        let row = texel_row(rgba, y);
        let red = extremes(channel_of(row, 0u), channel_of(row, 0u));
        let green = extremes(channel_of(row, 1u), channel_of(row, 1u));
        let blue = extremes(channel_of(row, 2u), channel_of(row, 2u));
        lows = min(lows, vec3(red.x, green.x, blue.x));
        highs = max(highs, vec3(red.y, green.y, blue.y));
        if is_last(y, 4u) {
            break;
        }
    }
    let ranges = highs - lows;
    let is_widest = ranges.rb > vec2(ranges.g, max(ranges.r, ranges.g));
    let range = widest(ranges, is_widest);
    let limits = widest(lows, is_widest) + vec3(range >> 2u, range - (range >> 2u) - 1, range >> 1u);

    // Each row makes way for its summable form.
    var rows = rgba;
    var above = vec3(0u);
    for (var y = 0u; ; y++) {
        let values = channel_of(rows.row0, u32(widest(vec3(0, 1, 2), is_widest)));
        above += vec3(set_above(values, limits.x, y), set_above(values, limits.y, y), set_above(values, limits.z, y));
        rows = with_last_row(rows, to_summable(rows.row0));
        if is_last(y, 4u) {
            break;
        }
    }
    return ColorSource(rows, vec2((0xFFFFu ^ above.x) + (above.y << 16u), 0xFFFFu ^ above.z));
}

// The channel with the widest range. `is_widest` says whether red's is wider than green's, and blue's than both.
fn widest(color: vec3<i32>, is_widest: vec2<bool>) -> i32 {
    return select(select(color.g, color.r, is_widest.x), color.b, is_widest.y);
}

fn holes_of(colors: ColorSource) -> u32 {
    return 0u;
}

// Only where the widest range is 0 does its lower half have every texel.
fn is_flat(colors: ColorSource) -> bool {
    return colors.cuts.y == 0xFFFFu;
}

// The lowest quarter of the widest channel's range, its highest quarter, and its lower half.
fn cuts_of(colors: ColorSource) -> vec3<u32> {
    let shared_word = hidden(colors.cuts.xxxx).x;
    return vec3(shared_word & 0xFFFFu, shared_word >> 16u, colors.cuts.y);
}

fn group_of(colors: ColorSource, texels: u32) -> Group {
    var of_columns = vec4(0u);
    var bounds = vec2(765, 0);
    for (var y = 0u; ; y++) {
        let row = texel_row(colors.texels, y);
        let is_member = is_in_set(texels, y);
        let members = select(vec4(0u), row, is_member);
        of_columns += members;
        let own = extremes(select(vec4(765), brightness_of(members), is_member), brightness_of(members));
        bounds = vec2(min(bounds.x, own.x), max(bounds.y, own.y));
        if is_last(y, 4u) {
            break;
        }
    }
    let sums = summed(of_columns, vec4(1));
    let limits = bounds.x + sar3(vec3(1, 2, 3) * (bounds.y - bounds.x), 2u);

    // The tallies of the texels from each quarter of the range up.
    var upward = vec3(0);
    for (var y = 0u; ; y++) {
        // A texel outside the group counts as black, and so is brighter than no limit.
        let members = select(vec4(0), brightness_of(texel_row(colors.texels, y)), is_in_set(texels, y));
        upward += vec3(tally_above(members, limits.x), tally_above(members, limits.y), tally_above(members, limits.z));
        if is_last(y, 4u) {
            break;
        }
    }
    let size = i32(countOneBits(texels & 0xFFFFu));
    let each = vec4(sums.z + size * ONE_TEXEL, upward) - vec4(upward, 0);
    let counts = sar4(each, 16u);
    return to_group((each - counts * ONE_TEXEL + sar4(counts, 1u)) / max(counts, vec4(1)), counts, with_blue(sums));
}

fn moments_of(colors: ColorSource) -> Moments {
    let rows = colors.texels;
    let of_columns = rows.row0 + rows.row1 + rows.row2 + rows.row3;
    let of_rows = vec4(dot(rows.row0, vec4(1u)), dot(rows.row1, vec4(1u)), dot(rows.row2, vec4(1u)), dot(rows.row3, vec4(1u)));
    let places = vec4(-3, -1, 1, 3);
    return Moments(with_blue(summed(of_columns, vec4(1))), with_blue(summed(of_columns, places)), with_blue(summed(of_rows, places)));
}

fn brighter_than(colors: ColorSource, limit: i32) -> u32 {
    // Brightness is at the top, so whole words can be compared.
    let mark = (limit << 20u) + 0xFFFFF;
    let rows = colors.texels;
    let top = set_above(vec4<i32>(rows.row0), mark, 0u) + set_above(vec4<i32>(rows.row1), mark, 1u);
    return top + set_above(vec4<i32>(rows.row2), mark, 2u) + set_above(vec4<i32>(rows.row3), mark, 3u);
}

// ---- Only in the kernel: a row at a time, since a phone has no registers for sixteen of anything else.

// A tally has a sum of brightness, and above that a count of texels.
const ONE_TEXEL = 0x10000;
// The bits of a set's top row.
const TOP_ROW = vec4(0x1u, 0x10u, 0x100u, 0x1000u);

fn to_summable(row: vec4<u32>) -> vec4<u32> {
    let red = channel_of(row, 0u);
    let green = channel_of(row, 1u);
    return vec4<u32>(red + green * (1 << 10u) + (red + green + channel_of(row, 2u)) * (1 << 20u));
}

fn brightness_of(words: vec4<u32>) -> vec4<i32> {
    return vec4<i32>(shr4(words, 20u));
}

// The red, green and brightness of four such words, each times its weight.
fn summed(words: vec4<u32>, weights: vec4<i32>) -> vec3<i32> {
    let red = vec4<i32>(and4(words, 0x3FFu));
    let green = vec4<i32>(and4(shr4(words, 10u), 0x3FFu));
    return vec3(dot(red, weights), dot(green, weights), dot(brightness_of(words), weights));
}

fn is_in_set(texels: u32, y: u32) -> vec4<bool> {
    let bits = texels >> y;
    return vec4(bits & TOP_ROW.x, bits & TOP_ROW.y, bits & TOP_ROW.z, bits & TOP_ROW.w) != vec4(0u);
}

// The set of the texels in row `y` whose values are above a limit.
fn set_above(values: vec4<i32>, limit: i32, y: u32) -> u32 {
    return dot(select(vec4(0u), TOP_ROW, values > vec4(limit)), vec4(1u)) << y;
}

fn tally_above(values: vec4<i32>, limit: i32) -> i32 {
    return dot(select(vec4(0), values + ONE_TEXEL, values > vec4(limit)), vec4(1));
}
