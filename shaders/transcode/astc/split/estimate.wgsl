// Estimating what a split of a BC7 block would lose, and then fitting the best.
//
// `estimate` weighs all four range options of a split in one visit to the texels:
//
// 1. For each part, place the texels on the line between its extremes, and fit a line to those positions.
// 2. The distance of the texels from that line is lost with any count of weights.
// 3. Their distance along it from the nearest weight is lost too, and is summed for each option.
// 4. `best_choice` adds what the endpoints lose, and takes the least.
//
// `fit` then gives the texels their real weights, and fits the lines again to those.

#import bits
#import grid
#import transcode/astc/fit/exact_alpha
#import transcode/astc/fit/least_squares
#import transcode/astc/fit/texels
#import transcode/astc/fit/weights
#import transcode/astc/lines
#import transcode/astc/pack/block
#import transcode/astc/quantize/endpoints
#import transcode/astc/quantize/range_options
#import transcode/astc/tables/bc7
#import vectors

// A way to encode a block.
struct Candidate {
    choice: Choice,
    split: Split,
}

// The sum of all squares, in the units of `explained`.
fn energy_of(texels: Texels) -> u32 {
    var energy = 0;
    for (var row = 0u; row < rolled(4u); row++) {
        let colors = texel_row(texels, row);
        energy += squared(colors.x) + squared(colors.y) + squared(colors.z) + squared(colors.w);
    }
    return u32(energy) * (WEIGHT_STEPS * WEIGHT_STEPS);
}

// A part's texels on the line between its extremes.
struct Placed {
    positions: vec4<u32>,
    // An `AlphaRange` in two bytes, to save a register.
    alphas: u32,
}

// `at_limits` has a bit for each texel of alpha 0, and in its upper half for each of 255. Those are pinned to the ends.
fn place_texels(texels: Texels, at_limits: u32, part: Part) -> Placed {
    let ends = extremes(texels, part);
    let pins = select(0u, at_limits & (part.texels * 0x10001u), pins_texels(ends.alphas));
    let free = Part(part.texels & ~(pins | (pins >> 16u)), part.channels);
    let positions = positions_of(texels, free, projection_onto(unpack(ends.line.x), along(ends.line)));
    return Placed(positions + LINE_END * to_bytes(pins >> 16u), hidden(vec4(to_alpha_word(ends.alphas))).x);
}

// The squared distance to the nearest weight, in 64ths of a step. `place` has bits 11 and up for whole steps.
fn squared_miss(place: u32) -> u32 {
    // Those are shifted out, and leave the signed fraction.
    let fraction = i32(place << 21u) >> 26u;
    return u32(fraction * fraction);
}

// Five eighths of what the misses lose: fitting the line to the weights wins the rest back.
fn rounding_losses(misses: vec4<u32>, squared_length: u32, step_shares: vec4<u32>) -> vec4<u32> {
    let squared_steps = shr4(squared_length * shr4(step_shares, 2u), 12u);
    return shr4(shr4(misses, 2u) * squared_steps, 11u) * 5u;
}

// How many of its eight values are neither 0 nor 255.
fn inner_values(line: Line) -> u32 {
    // Such a byte has two neighbouring bits that differ. Adding 127 then carries into its top bit.
    let marks = and2(and2(vec2(line.x ^ (line.x >> 1u), line.y ^ (line.y >> 1u)), 0x7F7F7F7Fu) + 0x7F7F7F7Fu, 0x80808080u);
    return countOneBits(marks.x + (marks.y >> 1u));
}

// This split if it loses less than `best`, or else `best`.
fn estimate(texels: Texels, at_limits: u32, energy: u32, split: Split, best: Candidate) -> Candidate {
    var residual = energy;
    // Of each part: its line, and its misses as `with_misses` has them.
    var first = vec4(0u);
    var last = vec4(0u);
    for (var index = 0u; index < line_count(split); index++) {
        first = last;
        let part = part_of(split, index);
        let placed = place_texels(texels, at_limits, part);
        let misses = all_misses(folded(placed.positions), tables.astc.options[kind_of(split)].steps.yz);
        let sums = to_sums(texels, part, nearest_shares(placed.positions));
        let line = pinned(regress(sums, WEIGHT_STEPS), to_alpha_range(placed.alphas), part.channels & ALPHA_BYTE);
        residual -= total(explained(sums, unpack(line.x), along(line), WEIGHT_STEPS));
        last = vec4(line, misses);
    }

    let kind = kind_of(split);
    var losses = vec4(residual >> 8u);
    // Of the line before, and of this one. The loop goes from the last part to the first.
    var class_losses = vec4(0);
    var inner = 0u;
    for (var index = 0u; index < line_count(split); index++) {
        let found = select(last, first, index == 1u);
        let squared_length = u32(dot(along(found.xy), along(found.xy)));
        let misses = vec4(and2(found.zw, 0xFFFFu), shr2(found.zw, 16u));
        losses += rounding_losses(misses, squared_length, tables.astc.options[kind].step_shares);
        // Two planes share their endpoints, so each has half of that loss.
        let line = select(found.xy, merged(first.xy, last.xy), has_planes(split));
        let count = select(countOneBits(part_of(split, line_count(split) - 1u - index).texels), 8u, has_planes(split));
        inner += count * inner_values(line);
        class_losses = vec4(class_losses.zw, i32(count) * losses_by_class(form_errors(line)));
    }
    // Every range has 0 and 255, of which fonts mostly consist. Four other values count as an average line.
    let inexact = min(inner >> 2u, 16u);
    let classes = class_choices(class_losses.zw, class_losses.xy);
    let entries = tables.astc.options[kind].losses;
    let more_entries = tables.astc.options[kind].more_losses;
    let choice = min(
        min(
            best_choice(vec2(entries.x, more_entries.x), 0u, losses.x, classes, inexact),
            best_choice(vec2(entries.y, more_entries.y), 1u, losses.y, classes, inexact),
        ),
        min(
            best_choice(vec2(entries.z, more_entries.z), 2u, losses.z, classes, inexact),
            best_choice(vec2(entries.w, more_entries.w), 3u, losses.w, classes, inexact),
        ),
    );
    if loss_of(choice) < loss_of(best.choice) {
        return Candidate(choice, split);
    }
    return best;
}

// Gives each texel its weight, and moves the lines to suit those.
fn fit(texels: Texels, at_limits: u32, candidate: Candidate) -> Symbolic {
    let split = candidate.split;
    let is_dual = has_planes(split);
    var lines = vec4(0u);
    var weights = vec4(0u);
    for (var index = 0u; index < line_count(split); index++) {
        let part = part_of(split, index);
        let placed = place_texels(texels, at_limits, part);
        let nearest = weigh(placed.positions, load_spacing(byte_of(whole_vector(tables.astc.options[kind_of(split)].steps).w, candidate.choice)));
        weights += shl4(nearest.ranks, select(0u, 4u * index, is_dual));
        let fitted = regress(to_sums(texels, part, nearest.shares), WEIGHT_STEPS);
        let line = pinned(fitted, to_alpha_range(placed.alphas), part.channels & ALPHA_BYTE);
        lines = select(line.xyxy, vec4(lines.xy, line), index == 1u);
    }
    return to_symbolic(candidate.choice, split, select(lines, merged(lines.xy, lines.zw).xyxy, is_dual), weights);
}

// ---- Only in the kernel: one texel after another.

fn squared(color: u32) -> i32 {
    return dot(unpack(color), unpack(color));
}

// Those of options 0 and 1, and in the upper halves those of 2 and 3. `densities` is in the same order.
fn with_misses(misses: vec2<u32>, from_end: u32, densities: vec2<u32>) -> vec2<u32> {
    let places = from_end * densities;
    return misses + vec2(squared_miss(places.x), squared_miss(places.y)) + 0x10000u * vec2(squared_miss(places.x >> 16u), squared_miss(places.y >> 16u));
}

fn with_row_misses(misses: vec2<u32>, row: u32, densities: vec2<u32>) -> vec2<u32> {
    let left = with_misses(with_misses(misses, byte_of(row, 0u), densities), byte_of(row, 1u), densities);
    return with_misses(with_misses(left, byte_of(row, 2u), densities), byte_of(row, 3u), densities);
}

fn all_misses(from_ends: vec4<u32>, densities: vec2<u32>) -> vec2<u32> {
    let upper = with_row_misses(with_row_misses(vec2(0u), from_ends.x, densities), from_ends.y, densities);
    return with_row_misses(with_row_misses(upper, from_ends.z, densities), from_ends.w, densities);
}
