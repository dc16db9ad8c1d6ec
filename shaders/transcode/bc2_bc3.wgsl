// BC2 and BC3. Their texels lie in a plane, so it is cheap to try each way of encoding them.

// The menu's column for each trial, from the right: 4 or 16 weights on one line, 4 or 6 on two planes,
// and 4 or 8 in two partitions.
const COLUMNS = 0x313230u;
// Up to this cost, partitions are not tried.
const GOOD_ENOUGH = 5000u;

// What all trials of a block share.
struct Source {
    points: Points,
    energies: vec2<u32>,
    // With alpha 0.
    colors: Line,
    squared_length: u32,
    diagonal: Direction,
    forms: FormErrors,
}

struct Trial {
    choice: Choice,
    split: Split,
    // In the plane of points, so that a line fits one word: its start, and above that its end.
    lines: vec2<u32>,
    // With two planes, those of alpha.
    weights: vec2<u32>,
}

// `alphas` are the least and the most.
fn source_of(points: Points, colors: Line, alphas: vec2<u32>) -> Source {
    let squared_length = u32(dot(along(colors), along(colors)));
    let rise = alphas.y - alphas.x;
    let exponent = firstLeadingBit(squared_length + rise * rise);
    let diagonal = Direction((squared_length * 1365u) >> exponent, (rise << 12u) >> exponent, alphas.x);
    let forms = form_errors(colors | (alphas << vec2(24u)));
    return Source(points, point_energies(points), colors, squared_length, diagonal, forms);
}

fn run_trial(source: Source, split: Split, column: u32) -> Trial {
    let steps = byte_of(tables.astc.menus[kind_of(split)].steps.x, column);
    let is_dual = split.own_channel != 0u;
    let diagonal = source.diagonal;
    let direction = Direction(select(diagonal.per_third, 0u, is_dual), select(diagonal.per_alpha, 16u, is_dual), diagonal.least_alpha);

    var errors = source.energies * (steps * steps);
    var trial = Trial(NO_CHOICE, split, vec2(0u), vec2(0u));
    var class_costs = vec2(0);
    for (var index = 0u; index < select(1u, 2u, split.pattern != 0u); index++) {
        let texels = part_of(split, index).texels;
        let levels = levels_along(source.points, to_mask(texels), direction, steps);
        trial.weights |= lanes_to_nibbles(levels);
        let sums = point_sums(source.points, texels, levels);
        var line = regress(sums, steps);
        errors -= explained(sums, line, steps).xy;
        line = select(line, Line(line.x & 0xFF00u, line.y | 0xFFu), is_dual);
        trial.lines = select(vec2(line.x + (line.y << 16u), 0u), vec2(trial.lines.x, line.x + (line.y << 16u)), index == 1u);

        // A part of the colour line is nearer to a ray than the whole.
        let share = (along(line).x * along(line).x) >> 4u;
        let scaled = ((source.forms.scaled >> 4u) * share) >> 8u;
        class_costs += sums.count * costs_by_class(FormErrors(source.forms.grey, source.forms.opaque, scaled, 0));
    }

    let entries = vec2(tables.astc.menus[kind_of(split)].costs[column], tables.astc.menus[kind_of(split)].more_costs[column]);
    let costs = ((errors >> vec2(4u)) * (entries.y >> 16u)) >> vec2(8u);
    // Of six weights, the nearest to a third is a fifteenth of the line away.
    let inner_count = countOneBits((source.points.thirds ^ (source.points.thirds >> 1u)) & LOW_BITS);
    let own_plane_cost = select((inner_count * source.squared_length * 18u) >> 8u, 0u, steps == 3u);
    let color_cost = select(((costs.x >> 10u) * source.squared_length) >> 6u, own_plane_cost, is_dual);
    trial.choice = best_choice(entries, column, color_cost + costs.y, class_costs);
    return trial;
}

fn best_trial(source: Source) -> Trial {
    // An edge in the colour is often one in alpha too.
    let second_half = to_texel_bits(source.points.thirds >> 1u);
    var best = Trial(NO_CHOICE, Split(), vec2(0u), vec2(0u));
    var pattern = 0u;
    for (var number = 0u; number < 6u; number++) {
        if number == 4u {
            if (cost_of(best.choice) <= GOOD_ENOUGH) | (second_half == 0u) | (second_half == 0xFFFFu) {
                break;
            }
            pattern = pattern_of(next_cover(covers_of(second_half)));
        }
        let split = Split(pattern, select(0u, OPAQUE, (number >> 1u) == 1u));
        let trial = run_trial(source, split, (COLUMNS >> (4u * number)) & 3u);
        if trial.choice < best.choice {
            best = trial;
        }
    }
    return best;
}

// For a point in the low 16 bits.
fn to_color(colors: Line, point: u32) -> u32 {
    let rgb = unpack(colors.x).rgb + ((along(colors).rgb * i32((point & 0xFFu) * 257u) + 0x8000) >> vec3(16u));
    return pack(vec4(rgb, i32(byte_of(point, 1u))));
}

fn to_line(colors: Line, points: u32) -> Line {
    return Line(to_color(colors, points), to_color(colors, points >> 16u));
}

fn trial_to_symbolic(source: Source, trial: Trial) -> Symbolic {
    // Thirds as they are, or as 0, 2, 3 and 5 of six.
    let thirds = lanes_to_nibbles(to_lanes(source.points.thirds, 2u));
    let own_plane = select(thirds, thirds + thirds - ((thirds >> vec2(1u)) & vec2(EACH_NIBBLE)), (trial.choice & 3u) == 3u);
    let weights = vec4(select(trial.weights, own_plane, trial.split.own_channel != 0u), trial.weights);
    let lines = vec4(to_line(source.colors, trial.lines.x), to_line(source.colors, trial.lines.y));
    return to_symbolic(trial.choice, trial.split, lines, weights);
}

fn transcode(invocation: vec2<u32>) -> vec4<u32> {
    let header = read_header(invocation);
    let alphas = Lanes(
        (alpha_row(header, 0u) >> vec4(24u)) + (alpha_row(header, 2u) >> vec4(8u)),
        (alpha_row(header, 1u) >> vec4(24u)) + (alpha_row(header, 3u) >> vec4(8u)),
    );
    let alpha_range = lane_range(alphas, to_mask(0xFFFFu));
    let colors = header.colors.palette.xy;
    let weights = to_weights(header.colors.indices, true);
    if alpha_range.x == alpha_range.y {
        let alpha = alpha_range.x << 24u;
        let flat_block = pack_flat(color_row(header.colors, 0u).x | alpha);
        return select(pack_line(colors | vec2(alpha), weights, true), flat_block, is_one_index(weights));
    }

    // The line is turned so that alpha tends to rise along it.
    let thirds = to_lanes(weights, 2u);
    let is_turned = 16 * lane_dot(thirds, alphas) < lane_sum(thirds) * lane_sum(alphas);
    let points = Points(select(weights, ~weights, is_turned), alphas);
    let source = source_of(points, select(colors, colors.yx, is_turned), alpha_range);
    return pack_block(trial_to_symbolic(source, best_trial(source)));
}
