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
#import texels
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

// In 8-bit steps. On a longer line, finer weights gain more than finer endpoints.
const LONG = 180;

// A way to encode a block.
struct Candidate {
    choice: Choice,
    split: Split,
}

// The sum of all squares, in the units of `explained`.
fn energy_of(texels: Texels) -> u32 {
    var energy = 0;
    for (var row = 0u; ; row++) {
        let colors = texel_row(texels, row);
        energy += squared(colors.x) + squared(colors.y) + squared(colors.z) + squared(colors.w);
        if is_last(row, 4u) {
            break;
        }
    }
    return u32(energy) * (WEIGHT_STEPS * WEIGHT_STEPS);
}

// A part's texels on the line between its extremes.
struct Placed {
    positions: vec4<u32>,
    // An `AlphaRange` in two bytes, to save a register.
    alphas: u32,
    is_long: bool,
}

// `at_limits` has a bit for each texel of alpha 0, and in its upper half for each of 255. Those are pinned to the ends.
fn place_texels(texels: Texels, at_limits: u32, part: Part) -> Placed {
    let ends = extremes(texels, part);
    let pins = select(0u, at_limits & (part.texels * 0x10001u), pins_texels(ends.alphas));
    let free = Part(part.texels & ~(pins | (pins >> 16u)), part.channels);
    let positions = positions_of(texels, free, projection_onto(unpack(ends.line.x), along(ends.line)));
    // Unpacked again, or the line would have kept four registers.
    let chord = along(hidden(ends.line.xyxy).xy);
    let is_long = dot(chord, chord) > LONG * LONG;
    return Placed(positions + LINE_END * to_bytes(pins >> 16u), hidden(vec4(to_alpha_word(ends.alphas))).x, is_long);
}

// By option: the squared distance to the nearest weight, in 64ths of a step. Times `densities`, a step is 2^32.
fn squared_miss(from_end: u32, densities: vec4<u32>) -> vec4<i32> {
    // Whole steps overflow, and leave the signed fraction.
    let fractions = sar4(vec4<i32>(from_end * densities), 26u);
    return fractions * fractions;
}

// A part with its line fitted.
struct Fitted {
    line: Line,
    // As `all_misses` has them.
    misses: vec2<u32>,
}

// Five eighths of what the misses lose: fitting the line to the weights wins the rest back.
fn rounding_losses(fitted: Fitted, step_shares: vec4<u32>) -> vec4<u32> {
    let misses = vec4(and2(fitted.misses, 0xFFFFu), shr2(fitted.misses, 16u));
    let squared_length = u32(dot(along(fitted.line), along(fitted.line)));
    let squared_steps = shr4(squared_length * shr4(step_shares, 2u), 12u);
    return shr4(shr4(misses, 2u) * squared_steps, 11u) * 5u;
}

// This split if it loses less than `best`, or else `best`.
fn estimate(texels: Texels, at_limits: u32, energy: u32, proposed: Split, best: Candidate) -> Candidate {
    var split = proposed;
    var residual = energy;
    // With one line, `first` stays empty.
    var first = Fitted();
    var last = Fitted();
    // The loops over parts end at their foot, for the reason that `is_last` gives.
    var index = 0u;
    while until_break() {
        let part = part_of(split, index);
        let placed = place_texels(texels, at_limits, part);
        split = select(split, LONG_LINE, is_one_line(split) & placed.is_long);
        let misses = all_misses(placed.positions, tables.astc.options[kind_of(split)].steps.yz);
        let sums = to_sums(texels, part, nearest_shares(placed.positions));
        let line = pinned(regress(sums, WEIGHT_STEPS), to_alpha_range(placed.alphas), hidden(vec4(part.channels)).x & ALPHA_BYTE);
        residual -= total(explained(sums, unpack(line.x), along(line), WEIGHT_STEPS));
        last = Fitted(line, misses);
        index++;
        if index == line_count(split) {
            break;
        }
        first = last;
    }

    split = hidden(vec4(split)).x;
    let kind = kind_of(split);
    let step_shares = tables.astc.options[kind].step_shares;
    let losses = (residual >> 8u) + rounding_losses(first, step_shares) + rounding_losses(last, step_shares);
    // Two planes share their endpoints, so each has half of that loss.
    let lines = select(vec4(first.line, last.line), merged(first.line, last.line).xyxy, has_planes(split));
    let in_last = select(countOneBits(part_of(split, line_count(split) - 1u).texels), 8u, has_planes(split));
    let in_first = 16u - in_last;
    let inner = in_first * inner_values(lines.xy) + in_last * inner_values(lines.zw);
    // Every range has 0 and 255, of which fonts mostly consist. Four other values count as an average line.
    let inexact = min(inner >> 2u, 16u);
    let classes = class_choices(i32(in_first) * losses_by_class(form_errors(lines.xy)), i32(in_last) * losses_by_class(form_errors(lines.zw)));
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
    var index = 0u;
    while until_break() {
        let part = part_of(split, index);
        let placed = place_texels(texels, at_limits, part);
        let nearest = weigh(placed.positions, load_spacing(byte_of(whole_vector(tables.astc.options[kind_of(split)].steps).w, candidate.choice)));
        weights += shl4(nearest.ranks, select(0u, 4u * index, is_dual));
        let fitted = regress(to_sums(texels, part, nearest.shares), WEIGHT_STEPS);
        let line = pinned(fitted, to_alpha_range(placed.alphas), part.channels & ALPHA_BYTE);
        lines = select(line.xyxy, vec4(lines.xy, line), index == 1u);
        index++;
        if index == line_count(split) {
            break;
        }
    }
    return to_symbolic(candidate.choice, split, select(lines, merged(lines.xy, lines.zw).xyxy, is_dual), weights);
}

// ---- Only in the kernel: one texel after another.

fn squared(color: u32) -> i32 {
    return dot(unpack(color), unpack(color));
}

// Those of options 0 and 1, and in the upper halves those of 2 and 3. The table has the densities in the same order.
fn all_misses(positions: vec4<u32>, paired_densities: vec2<u32>) -> vec2<u32> {
    let densities = shl4(vec4(paired_densities, shr2(paired_densities, 16u)), 21u);
    var misses = vec2(0);
    var row = hidden_zero();
    loop {
        let texels = four_fields(folded(vec4(row_word(positions, row))).x, 8u, 0xFFu);
        let of_row = squared_miss(texels.x, densities) + squared_miss(texels.y, densities) + squared_miss(texels.z, densities) + squared_miss(texels.w, densities);
        misses += of_row.xy + 0x10000 * of_row.zw;
        if row == 3u {
            break;
        }
        row++;
    }
    return vec2<u32>(misses);
}
