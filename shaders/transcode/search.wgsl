// Estimating what a split would lose, and which ranges would suit it, and then fitting the best.

// An estimate measures positions in 64ths.
const FINE_STEPS = 64u;

// A way to encode a block.
struct Plan {
    choice: Choice,
    split: Split,
    // The first line, then the second.
    lines: vec4<u32>,
}

// By channel: the sum of squares.
fn energies_of(texels: Texels) -> vec4<i32> {
    return row_energies(texels.row0) + row_energies(texels.row1) + row_energies(texels.row2) + row_energies(texels.row3);
}

fn row_energies(row: vec4<u32>) -> vec4<i32> {
    return unpack(row.x) * unpack(row.x) + unpack(row.y) * unpack(row.y) + unpack(row.z) * unpack(row.z) + unpack(row.w) * unpack(row.w);
}

// The sum of squared distances to the nearest weight, in 256ths of a step.
fn row_misses(positions: vec4<u32>, steps: u32) -> u32 {
    // Whole steps overflow, and leave the signed fraction.
    let fractions = sar4(vec4<i32>(positions * (steps << 19u)), 24u);
    return u32(dot(fractions, fractions));
}

// Five eighths of what the misses cost: fitting the line to the weights wins the rest back.
fn rounding_costs(misses: vec4<u32>, squared_length: u32, step_shares: vec4<u32>) -> vec4<u32> {
    let squared_steps = shr4(squared_length * shr4(step_shares, 2u), 12u);
    return shr4(shr4(misses, 6u) * squared_steps, 11u) * 5u;
}

fn estimate(texels: Texels, energies: vec4<i32>, split: Split) -> Plan {
    let kind = kind_of(split);
    let steps = tables.astc.menus[kind].steps.x;
    let more_costs = tables.astc.menus[kind].more_costs;
    var lines = vec4(0u);
    var residuals = vec4<u32>(energies) * (FINE_STEPS * FINE_STEPS);
    var weight_costs = vec4(0u);
    var class_costs = vec2(0);
    for (var index = 0u; index < line_count(split); index++) {
        let part = part_of(split, index);
        let ruler = ruler_of(extremes(texels, part));
        var totals = Totals();
        var misses = vec4(0u);
        for (var row = 0u; (part.texels >> (4u * row)) != 0u; row++) {
            let placed = place_row(texels, part, ruler, row);
            totals = with_row(totals, placed, to_levels(placed.positions, FINE_STEPS));
            misses += vec4(
                row_misses(placed.positions, byte_of(steps, 0u)),
                row_misses(placed.positions, byte_of(steps, 1u)),
                row_misses(placed.positions, byte_of(steps, 2u)),
                row_misses(placed.positions, byte_of(steps, 3u)),
            );
        }
        let sums = to_sums(totals, part);
        let line = regress(sums, FINE_STEPS);
        lines = select(vec4(line, 0u, 0u), vec4(lines.xy, line), index == 1u);
        residuals -= explained(sums, line, FINE_STEPS);
        weight_costs += rounding_costs(misses, u32(dot(along(line), along(line))), shr4(more_costs, 16u));
        // Two planes share their endpoints, so the second's costs replace the first's.
        let is_dual = split.own_channel != 0u;
        let costs = sums.count * costs_by_class(form_errors(select(line, merged(line, lines.xy), is_dual)));
        class_costs = select(class_costs + costs, costs, is_dual);
    }

    let costs = weight_costs + total(shr4(residuals, 8u));
    let entries = tables.astc.menus[kind].costs;
    let choice = min(
        min(
            best_choice(vec2(entries.x, more_costs.x), 0u, costs.x, class_costs),
            best_choice(vec2(entries.y, more_costs.y), 1u, costs.y, class_costs),
        ),
        min(
            best_choice(vec2(entries.z, more_costs.z), 2u, costs.z, class_costs),
            best_choice(vec2(entries.w, more_costs.w), 3u, costs.w, class_costs),
        ),
    );
    return Plan(choice, split, lines);
}

// Gives each texel its weight, and moves the lines to suit those.
fn fit(texels: Texels, plan: Plan) -> Symbolic {
    let split = plan.split;
    let is_dual = split.own_channel != 0u;
    let steps = byte_of(tables.astc.menus[kind_of(split)].steps.x, plan.choice);
    var lines = plan.lines;
    var weights = vec4(0u);
    for (var index = 0u; index < line_count(split); index++) {
        let part = part_of(split, index);
        let ruler = ruler_of(select(lines.xy, lines.zw, index == 1u));
        var totals = Totals();
        for (var row = 0u; (part.texels >> (4u * row)) != 0u; row++) {
            let placed = place_row(texels, part, ruler, row);
            let levels = to_levels(placed.positions, steps);
            totals = with_row(totals, placed, levels);
            let nibbles = dot(levels, vec4(1u, 0x10u, 0x100u, 0x1000u)) << (16u * (row & 1u));
            let word = (row >> 1u) + select(0u, 2u * index, is_dual);
            weights += select(vec4(0u), vec4(nibbles), vec4(word) == vec4(0u, 1u, 2u, 3u));
        }
        let line = regress(to_sums(totals, part), steps);
        lines = select(vec4(line, lines.zw), vec4(lines.xy, line), index == 1u);
    }
    return to_symbolic(plan.choice, split, select(lines, merged(lines.xy, lines.zw).xyxy, is_dual), weights);
}
