// A block's sixteen HDR colours as logarithms, and as bytes within their own range.
//
// ASTC interpolates HDR colours in a logarithm that is made of straight pieces ("Weight Application"). This keeps 14
// bits of it, so one stop is 512. Sixteen such colours would not fit a phone's registers, and weights of 4 bits need
// no such precision. So:
//
// 1. Find the range of each channel, and put a frame of 256 steps round the widest.
// 2. Decode the texels again, as bytes in that frame. The code for BC7's texels can then place them on lines.
// 3. Fit each line in logarithms, which are finer than the frame.

#import decode/bc6h
#import decode/indices
#import grid
#import texels
#import transcode/astc/fit/least_squares
#import transcode/astc/lines
#import transcode/astc/quantize/hdr_endpoints
#import vectors

// That of the largest finite half.
const LARGEST_LOG = 0x3DFF;
// In bytes. A stored endpoint can lie outside the frame, and this is as far as a projection has bits for.
const OVERHANG = 48;

// A byte stands for the logarithm `base + (byte << shift)`.
struct Frame {
    base: vec3<i32>,
    shift: u32,
}

// The top 14 of the 16 bits that a decoder would turn into this half. It bends the fraction in three
// straight pieces, of which the inverse is the lowest.
fn to_log(half: u32) -> i32 {
    let fraction = half & 0x3FFu;
    // The slopes are 2/3, 1/2 and 2/5, out of 2^16.
    let unbent = min(min((fraction + 1u) * 43691u, (fraction + 65u) << 15u), (fraction + 258u) * 26214u);
    return i32(((half >> 10u) << 9u) + (unbent >> 16u));
}

// It is centred, and at least an eighth wider than the widest channel.
fn frame_round(low: vec3<i32>, high: vec3<i32>) -> Frame {
    let width = u32(largest((high - low).rgbb));
    let shift = firstLeadingBit((width + (width >> 3u)) | 128u) - 7u;
    return Frame(sar3(low + high, 1u) - (128 << shift), shift);
}

// The bytes of alpha are 0.
fn framed(header: Header, frame: Frame) -> Texels {
    var texels = Texels();
    for (var row = 0u; row < rolled(4u); row++) {
        let ends = header.ends;
        let in_region_1 = row_subsets(header.subsets, row) != vec4(0u);
        let weights = vec4<i32>(row_weights(header.indices, row));
        var colors = row_bytes(channel_row(ends.red, in_region_1, weights), frame.base.r, frame.shift);
        colors += 0x100u * row_bytes(channel_row(ends.green, in_region_1, weights), frame.base.g, frame.shift);
        colors += 0x10000u * row_bytes(channel_row(ends.blue, in_region_1, weights), frame.base.b, frame.shift);
        texels = with_last_row(texels, colors);
    }
    return texels;
}

fn from_bytes(frame: Frame, bytes: vec3<i32>) -> vec3<i32> {
    return frame.base + bytes * (1 << frame.shift);
}

fn to_frame(frame: Frame, logs: vec3<i32>) -> vec3<i32> {
    let bytes = sar3(logs - frame.base + ((1 << frame.shift) >> 1u), frame.shift);
    return min(max(bytes, vec3(-OVERHANG)), vec3(255 + OVERHANG));
}

fn within_logs(color: vec3<i32>, least: i32) -> vec3<i32> {
    return min(max(color, vec3(least)), vec3(LARGEST_LOG));
}

// Rounded toward zero. GLSL ES leaves that open for negative numbers.
fn quotients(numerators: vec3<i32>, denominator: i32) -> vec3<i32> {
    let sizes = abs(numerators) / denominator;
    return select(sizes, -sizes, numerators < vec3(0));
}

// The line with the least squared error. One of class 1 keeps its tint.
fn regress_logs(frame: Frame, sums: Sums, form_class: u32) -> HdrLine {
    let rise = (sums.count * sums.moments.rgb - sums.ranks * sums.colors.rgb) * (16 << frame.shift);
    let slope = within_logs(quotients(rise, max((sums.count * sums.squared_ranks - sums.ranks * sums.ranks) >> 2u, 1)), -LARGEST_LOG);
    // 21845 / 2^16 is a third.
    let along = select(slope, vec3(((slope.r + slope.g + slope.b) * 21845) >> 16u), form_class == 1u);
    let start = frame.base + quotients(sums.colors.rgb * (64 << frame.shift) - sums.ranks * along + 32 * sums.count, 64 * sums.count);
    return HdrLine(within_logs(start, 0), within_logs(start + along, 0));
}

// Like `explained`, but for all channels and in 64ths. So it fits a word, however far the line is from the texels.
fn gain_of(sums: Sums, start: vec4<i32>, along: vec4<i32>) -> i32 {
    let of_slope = 2 * (sums.moments - sums.ranks * start) - sar4(along * sums.squared_ranks, 6u);
    return 64 * dot(start, 2 * sums.colors - sums.count * start) + dot(along, of_slope);
}

// ---- Only in the kernel: a row at a time.

// By channel: the least and the most of a block's halves.
struct HalfRange {
    low: vec3<u32>,
    high: vec3<u32>,
}

fn half_range(header: Header) -> HalfRange {
    var range = HalfRange(vec3(0xFFFFu), vec3(0u));
    for (var row = 0u; row < rolled(4u); row++) {
        let halves = row_halves(header, row);
        let red = row_range(halves.red);
        let green = row_range(halves.green);
        let blue = row_range(halves.blue);
        range = HalfRange(min(range.low, vec3(red.x, green.x, blue.x)), max(range.high, vec3(red.y, green.y, blue.y)));
    }
    return range;
}

fn row_range(halves: vec4<u32>) -> vec2<u32> {
    let values = without_negatives(halves);
    return vec2(min(min(values.x, values.y), min(values.z, values.w)), max(max(values.x, values.y), max(values.z, values.w)));
}

fn to_logs(halves: vec3<u32>) -> vec3<i32> {
    return vec3(to_log(halves.x), to_log(halves.y), to_log(halves.z));
}

// Three values from -512 to 511 in one word, and back.
fn to_tens(values: vec3<i32>) -> u32 {
    return u32(dot(values + 512, vec3(1, 0x400, 0x100000)));
}

fn from_tens(word: u32) -> vec4<i32> {
    return vec4(vec3<i32>(four_fields(word, 10u, 0x3FFu).xyz) - 512, 0);
}

// A frame in two words, of which a compiler keeps nothing else in registers.
fn to_words(frame: Frame) -> vec2<u32> {
    let base = vec3<u32>(frame.base + 0x8000);
    return hidden(vec4(base.r + (base.g << 16u), base.b + (frame.shift << 16u), 0u, 0u)).xy;
}

fn from_words(words: vec2<u32>) -> Frame {
    return Frame(vec3<i32>(vec3(words.x & 0xFFFFu, words.x >> 16u, words.y & 0xFFFFu)) - 0x8000, words.y >> 16u);
}

fn row_bytes(halves: vec4<u32>, base: i32, shift: u32) -> vec4<u32> {
    let values = without_negatives(halves);
    return shr4(vec4<u32>(vec4(to_logs(values.xyz), to_log(values.w)) - (base - ((1 << shift) >> 1u))), shift);
}
