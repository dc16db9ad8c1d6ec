// The forms in which ASTC stores a line of LDR colours, and the choice among them ("LDR Endpoint Decoding").
//
// A form that assumes something of the line stores fewer values, and each of those then gets more bits. Class 1 has
// four values, class 2 six, and class 3 eight.
//
// 1. Estimate the loss of each assumption: that the line is grey, that it is opaque, or that it points at black.
// 2. Take the form with the least loss in the class that the caller chose.
// 3. For two full colours, gain a bit by blue contraction and another by an offset, where those fit.
// 4. Quantise. If rounding makes a decoder read the pair in another way, do it again without those gains.

#import bits
#import grid
#import transcode/astc/divide
#import transcode/astc/lines
#import transcode/astc/pack/block
#import transcode/astc/quantize/ranges
#import vectors

// The specification's colour endpoint modes. A mode's class is its number over 4.
const GREY_ALPHA = 4u;
const SCALED = 6u;
const RGB = 8u;
const SCALED_ALPHA = 10u;
const RGBA = 12u;
// Added to `RGB` or `RGBA`.
const WITH_OFFSET = 1u;

// In steps of a range. A finer range gains too little from blue contraction to pay for its rounding.
const CONTRACT_BELOW = 100u;
// In 8-bit steps. An offset has room for 32, and a larger reach than this would often round past its sign bit.
const OFFSET_REACH = 30;
// A loss above that of any other assumption. It keeps a line with an alpha of 0 from ever being taken for opaque.
const NEVER = 0x100000;

// The loss per texel of each thing that a form can assume.
struct FormErrors {
    grey: i32,
    opaque: i32,
    // That the dark end is the bright end, scaled down.
    scaled: i32,
    // That scale, out of 256.
    scale: i32,
}

fn tint(color: vec4<i32>) -> i32 {
    return dot(color.rgb - color.gbr, color.rgb - color.gbr);
}

// Of a line with these alphas at its ends. A texel has about 3/8 of the squared error of each end, which as a loss is 6.
fn opaque_loss(alphas: vec2<i32>) -> i32 {
    return select(6 * dot(255 - alphas, 255 - alphas), NEVER, min(alphas.x, alphas.y) == 0);
}

fn form_errors(line: Line) -> FormErrors {
    let dark = unpack(darker_first(line).x);
    let bright = unpack(darker_first(line).y);
    // A decoder rounds each of the three channels down, which 384 makes up for.
    let scale = divide_to_bytes(vec4(256 * brightness(dark) + 384), max(brightness(bright), 1)).x;
    let off_ray = dark.rgb - sar3(bright.rgb * scale, 8u);
    // These count as in `opaque_loss`. A tint is 3 times the squared distance from grey, and only the dark end is off its ray.
    return FormErrors(2 * (tint(dark) + tint(bright)), opaque_loss(vec2(dark.a, bright.a)), 5 * dot(off_ray, off_ray), scale);
}

// How many of its eight values are neither 0 nor 255.
fn inner_values(line: Line) -> u32 {
    // Such a byte has two neighbouring bits that differ. Adding 127 then carries into its top bit.
    let marks = and2(and2(vec2(line.x ^ (line.x >> 1u), line.y ^ (line.y >> 1u)), 0x7F7F7F7Fu) + 0x7F7F7F7Fu, 0x80808080u);
    return countOneBits(marks.x + (marks.y >> 1u));
}

// The loss of the best form in classes 1 and 2. Class 3 assumes nothing.
fn losses_by_class(errors: FormErrors) -> vec2<i32> {
    return vec2(min(errors.grey, errors.scaled + errors.opaque), min(errors.opaque, errors.scaled));
}

fn best_mode(errors: FormErrors, form_class: u32) -> u32 {
    let in_1 = select(SCALED, GREY_ALPHA, errors.grey <= errors.scaled + errors.opaque);
    let in_2 = select(RGB, SCALED_ALPHA, errors.scaled < errors.opaque);
    return select(select(RGBA, in_2, form_class == 2u), in_1, form_class == 1u);
}

fn encode_endpoints(line: Line, form_class: u32, range: Range) -> Endpoints {
    let errors = form_errors(line);
    let mode = best_mode(errors, form_class);
    let ends = darker_first(line);
    // 21846 / 2^16 is a third.
    let greys = shr2(vec2<u32>((vec2(brightness(unpack(ends.x)), brightness(unpack(ends.y))) + 1) * 21846), 16u);
    let alphas = shr2(ends, 24u);
    // The bright end's red and blue, and its green with the scale.
    let scaled = vec2(byte_of(ends.y, 0u) + (byte_of(ends.y, 2u) << 8u), byte_of(ends.y, 1u) + (u32(errors.scale) << 8u));

    var values = select(ends, and2(ends, 0xFFFFFFu), mode == RGB);
    values = select(values, greys + alphas * 0x100u, mode == GREY_ALPHA);
    values = select(values, scaled + alphas * 0x10000u, (mode == SCALED) | (mode == SCALED_ALPHA));
    let endpoints = encode_values(mode, values, range);
    return Endpoints(endpoints.mode, endpoints.ranks, endpoints.is_reversed != (ends.x != line.x));
}

// Red and green twice as far from blue, which blue contraction undoes.
fn expand(color: u32) -> vec4<i32> {
    let channels = unpack(color);
    return vec4(channels.rg + channels.rg - channels.b, channels.ba);
}

// Two colours have two ways to one more bit of precision: blue contraction, and a base with a small offset.
// This takes those that fit, or else neither.
fn encode_values(mode: u32, values: vec2<u32>, range: Range) -> Endpoints {
    let are_colors = (mode == RGB) | (mode == RGBA);
    var endpoints = Endpoints();
    var may_refine = are_colors;
    while until_break() {
        let fits = all(vec4<u32>(vec4(expand(values.x).rg, expand(values.y).rg)) <= vec4(255u));
        let is_contracted = may_refine & fits & (range.steps < CONTRACT_BELOW);
        let stored = select(values, vec2(pack(expand(values.x)), pack(expand(values.y))), is_contracted);
        // A decoder contracts, and swaps the two, if the second is the darker.
        let is_swapped = are_colors & ((brightness(along(stored)) < 0) != is_contracted);
        let has_offset = may_refine & (range.steps < 255u) & is_within_reach(along(stored));
        let pairs = quantize_pairs(select(stored, stored.yx, is_swapped), (mode >> 2u) + 1u, has_offset, range);

        // Rounding can change which is the darker. Two colours can then change places, unlike an offset.
        let is_wrong_way = are_colors & ((pairs.change < 0) != is_contracted);
        endpoints = Endpoints(
            select(mode, mode + WITH_OFFSET, has_offset),
            select(pairs.ranks, pairs.ranks.yx, is_wrong_way),
            (is_swapped != is_contracted) != is_wrong_way,
        );
        let is_stuck = (has_offset & (is_wrong_way | !pairs.is_near)) | (!has_offset & is_contracted & (pairs.change == 0));
        if !is_stuck {
            break;
        }
        may_refine = false;
    }
    return endpoints;
}

struct Pairs {
    ranks: vec2<u32>,
    // How much brighter a decoder finds the second colour than the first.
    change: i32,
    // False if rounding took an offset past its sign bit, or left it short of an alpha of 0 or 255.
    is_near: bool,
}

// A channel at a time, which takes the fewest registers.
fn quantize_pairs(values: vec2<u32>, count: u32, has_offset: bool, range: Range) -> Pairs {
    var pairs = Pairs(vec2(0u), 0, true);
    // With a test at its foot, lavapipe would add a round twice in the lanes that leave early.
    for (var shift = 0u; shift < 8u * count; shift += 8u) {
        let first = i32((values.x >> shift) & 0xFFu);
        let second = i32((values.y >> shift) & 0xFFu);
        // The base's top bit moves above the offset. The lowest bit of each repeats its highest.
        let top_bit = first & 0x80;
        let even = quantize(range, select(first, 2 * (first - top_bit) + ((first >> 6u) & 1), has_offset));
        let even_value = value_of_rank(range, even);
        let wanted = second - top_bit - (even_value >> 1u);
        let offset = min(max(wanted, -OFFSET_REACH), OFFSET_REACH - 1);
        let odd = quantize(range, select(second, top_bit + 2 * offset + select(0, 129, offset < 0), has_offset));
        let odd_value = value_of_rank(range, odd);

        // A decoder reads an offset from bits 1 to 6, with their sign.
        let change = select(odd_value - even_value, (odd_value << 25u) >> 26u, has_offset);
        pairs.ranks += vec2(u32(even) << shift, u32(odd) << shift);
        pairs.change += select(change, 0, shift == 24u);
        let is_short = (shift == 24u) & (((second == 0) & (change > wanted)) | ((second == 255) & (change < wanted)));
        pairs.is_near &= (abs(change - (second - first)) < 32) & !is_short;
    }
    return pairs;
}

// ---- Only in the kernel: a test of all channels.

// Whether each `abs` is below `OFFSET_REACH`. What is too far below 0 wraps. Through Dawn, NVIDIA gets a `max` of `abs` wrong.
fn is_within_reach(offsets: vec4<i32>) -> bool {
    return all(vec4<u32>(offsets + (OFFSET_REACH - 1)) < vec4(u32(2 * OFFSET_REACH - 1)));
}
