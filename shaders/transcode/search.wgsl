// Estimating what a split of a BC7 block would lose, and then fitting the best.
//
// `estimate` weighs all four range options of a split in one visit to the texels:
//
// 1. For each part, project the texels onto the line between its extremes, and fit a line to those places.
// 2. The distance of the texels from that line is lost with any count of weights.
// 3. Their distance along it from the nearest weight is lost too, and is summed for each option.
// 4. `best_choice` adds what the endpoints lose, and takes the least.
//
// `fit` then gives the texels their real weights, and fits the lines again to those.
//
// Needs: bits, transcode/bc7, transcode/endpoints, transcode/lines, transcode/pack, transcode/range_options,
// transcode/regress, transcode/texels, vectors.

// An estimate measures places on a line in so many steps. It is as fine as the sums have bits for.
const FINE_STEPS = 64u;

// A way to encode a block.
struct Candidate {
    choice: Choice,
    split: Split,
    // The first line, then the second.
    lines: vec4<u32>,
}

// By channel: the sum of squares.
fn energies_of(texels: Texels) -> vec4<i32> {
    return row_energies(texels.row0) + row_energies(texels.row1) + row_energies(texels.row2) + row_energies(texels.row3);
}

// The sum of squared distances to the nearest weight, in 256ths of a step.
fn squared_misses(positions: vec4<u32>, steps: u32) -> u32 {
    // Whole steps overflow, and leave the signed fraction.
    let fractions = sar4(vec4<i32>(positions * (steps << 19u)), 24u);
    return u32(dot(fractions, fractions));
}

// Five eighths of what the misses lose: fitting the line to the weights wins the rest back.
fn rounding_losses(misses: vec4<u32>, squared_length: u32, step_shares: vec4<u32>) -> vec4<u32> {
    let squared_steps = shr4(squared_length * shr4(step_shares, 2u), 12u);
    return shr4(shr4(misses, 6u) * squared_steps, 11u) * 5u;
}

fn estimate(texels: Texels, energies: vec4<i32>, split: Split) -> Candidate {
    let kind = kind_of(split);
    let steps = tables.astc.options[kind].steps.x;
    let more_losses = tables.astc.options[kind].more_losses;
    var lines = vec4(0u);
    var residuals = vec4<u32>(energies) * (FINE_STEPS * FINE_STEPS);
    var weight_losses = vec4(0u);
    var class_losses = vec2(0);
    for (var index = 0u; index < line_count(split); index++) {
        let part = part_of(split, index);
        let projection = projection_onto(extremes(texels, part));
        var totals = Totals();
        var misses = vec4(0u);
        for (var row = 0u; (part.texels >> (4u * row)) != 0u; row++) {
            let placed = place_row(texels, part, projection, row);
            totals = with_row(totals, placed, to_ranks(placed.positions, FINE_STEPS));
            misses += vec4(
                squared_misses(placed.positions, byte_of(steps, 0u)),
                squared_misses(placed.positions, byte_of(steps, 1u)),
                squared_misses(placed.positions, byte_of(steps, 2u)),
                squared_misses(placed.positions, byte_of(steps, 3u)),
            );
        }
        let sums = to_sums(totals, part);
        let line = regress(sums, FINE_STEPS);
        lines = select(vec4(line, 0u, 0u), vec4(lines.xy, line), index == 1u);
        residuals -= explained(sums, line, FINE_STEPS);
        weight_losses += rounding_losses(misses, u32(dot(along(line), along(line))), shr4(more_losses, 16u));
        // Two planes share their endpoints, so the second's losses replace the first's.
        let is_dual = split.own_channel != 0u;
        let losses = sums.count * losses_by_class(form_errors(select(line, merged(line, lines.xy), is_dual)));
        class_losses = select(class_losses + losses, losses, is_dual);
    }

    let losses = weight_losses + total(shr4(residuals, 8u));
    let entries = tables.astc.options[kind].losses;
    let choice = min(
        min(
            best_choice(vec2(entries.x, more_losses.x), 0u, losses.x, class_losses),
            best_choice(vec2(entries.y, more_losses.y), 1u, losses.y, class_losses),
        ),
        min(
            best_choice(vec2(entries.z, more_losses.z), 2u, losses.z, class_losses),
            best_choice(vec2(entries.w, more_losses.w), 3u, losses.w, class_losses),
        ),
    );
    return Candidate(choice, split, lines);
}

// Gives each texel its weight, and moves the lines to suit those.
fn fit(texels: Texels, candidate: Candidate) -> Symbolic {
    let split = candidate.split;
    let is_dual = split.own_channel != 0u;
    let steps = byte_of(tables.astc.options[kind_of(split)].steps.x, candidate.choice);
    var lines = candidate.lines;
    var weights = vec4(0u);
    for (var index = 0u; index < line_count(split); index++) {
        let part = part_of(split, index);
        let projection = projection_onto(select(lines.xy, lines.zw, index == 1u));
        var totals = Totals();
        for (var row = 0u; (part.texels >> (4u * row)) != 0u; row++) {
            let placed = place_row(texels, part, projection, row);
            let ranks = to_ranks(placed.positions, steps);
            totals = with_row(totals, placed, ranks);
            let nibbles = dot(ranks, vec4(1u, 0x10u, 0x100u, 0x1000u)) << (16u * (row & 1u));
            let word = (row >> 1u) + select(0u, 2u * index, is_dual);
            weights += select(vec4(0u), vec4(nibbles), vec4(word) == vec4(0u, 1u, 2u, 3u));
        }
        let line = regress(to_sums(totals, part), steps);
        lines = select(vec4(line, lines.zw), vec4(lines.xy, line), index == 1u);
    }
    return to_symbolic(candidate.choice, split, select(lines, merged(lines.xy, lines.zw).xyxy, is_dual), weights);
}

// ---- Only in the kernel: a row at a time.

fn row_energies(row: vec4<u32>) -> vec4<i32> {
    return unpack(row.x) * unpack(row.x) + unpack(row.y) * unpack(row.y) + unpack(row.z) * unpack(row.z) + unpack(row.w) * unpack(row.w);
}
