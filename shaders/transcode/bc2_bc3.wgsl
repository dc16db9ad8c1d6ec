// BC2 and BC3. Their texels lie in a plane, so it is cheap to try each way of encoding them.

// Columns of the menus: 4 or 16 weights on one line, 4 or 6 on two planes, and 4 or 8 in two partitions.
const FOUR_ON_ONE_LINE = 0u;
const FOUR_ON_TWO_PLANES = 2u;
const FOUR_IN_PARTITIONS = 1u;
const MOST_WEIGHTS = 3u;

// What alpha must cost with four weights for more to be tried: on one line, and on two planes.
const WORTH_SIXTEEN = 800u;
const WORTH_SIX = 10000u;
// What the best trial so far must cost for partitions to be tried.
const WORTH_PARTITIONS = 5000u;

// What all trials of a block share.
struct Source {
    points: Points,
    energies: u32,
    // Of the colour line.
    squared_length: u32,
    // As `FormErrors` has them for the whole block: the first two in 16 bits each, to save a register.
    grey_and_opaque: u32,
    scaled: i32,
}

// A task is a column with these flags, and a queue has one in each nibble.
const ON_TWO_PLANES = 4u;
const QUEUED = 8u;

// A task can be in two partitions instead. `pattern` is 0 if it is not.
fn split_of(task: u32, pattern: u32) -> Split {
    return Split(pattern, select(0u, OPAQUE, (task & ON_TWO_PLANES) != 0u));
}

struct Trial {
    choice: Choice,
    kind: u32,
    // In the plane of points, so that a line fits one word: its start, and above that its end.
    lines: vec2<u32>,
    // With two planes, those of alpha.
    weights: vec2<u32>,
}

struct Outcome {
    trial: Trial,
    alpha_cost: u32,
}

// How far a line in one word goes along the colour line.
fn color_change(line: u32) -> i32 {
    return i32(byte_of(line, 2u)) - i32(byte_of(line, 0u));
}

fn run_trial(source: Source, split: Split, column: u32, is_falling: bool) -> Outcome {
    let kind = kind_of(split);
    let steps = byte_of(tables.astc.menus[kind].steps.x, column);
    var errors = vec2(85u * 85u * (source.energies & 0xFFu), source.energies >> 8u) * (steps * steps);
    var lines = vec2(0u);
    var weights = vec2(0u);
    // The texels of the first line, and above them those of a second.
    for (var rest = (~split.pattern & 0xFFFFu) + (split.pattern << 16u); rest != 0u; rest >>= 16u) {
        let direction = Direction(select(0u, source.squared_length, kind == 0u), is_falling & (kind == 0u));
        let levels = spread(source.points, rest & 0xFFFFu, direction, steps, weights);
        let line = regress(levels.sums, steps);
        errors -= explained(levels.sums, line, steps).xy;
        lines = vec2(select(lines.y, line.x + (line.y << 16u), split.pattern == 0u), line.x + (line.y << 16u));
        weights = levels.nibbles;
    }

    // A part of the colour line is nearer to a ray than the whole.
    let change = select(max(abs(color_change(lines.x)), abs(color_change(lines.y))), 255, kind == 1u);
    let scaled = ((source.scaled >> 4u) * ((change * change) >> 4u)) >> 8u;
    let class_costs = 16 * costs_by_class(FormErrors(i32(source.grey_and_opaque & 0xFFFFu), i32(source.grey_and_opaque >> 16u), scaled, 0));

    let entries = vec2(tables.astc.menus[kind].costs[column], tables.astc.menus[kind].more_costs[column]);
    let costs = shr2(shr2(errors, 4u) * (entries.y >> 16u), 8u);
    // Of six weights, the nearest to a third is a fifteenth of the line away.
    let inner_texels = countOneBits((source.points.thirds ^ (source.points.thirds >> 1u)) & LOW_BITS);
    let own_plane_cost = select((inner_texels * source.squared_length * 18u) >> 8u, 0u, steps == 3u);
    let color_cost = select(((costs.x >> 10u) * source.squared_length) >> 6u, own_plane_cost, kind == 1u);
    return Outcome(Trial(best_choice(entries, column, color_cost + costs.y, class_costs), kind, lines, weights), costs.y);
}

struct Best {
    trial: Trial,
    // The one that was tried, if any was.
    pattern: u32,
}

// The tasks go through a queue, so that one copy of the code runs them all.
fn best_trial(source: Source, is_alpha_longer: bool) -> Best {
    const FIRST = QUEUED + ON_TWO_PLANES + FOUR_ON_TWO_PLANES;
    var best = Trial(NO_CHOICE, 0u, vec2(0u), vec2(0u));
    var queue = FIRST;
    var pattern = 0u;
    loop {
        for (; queue != 0u; queue >>= 4u) {
            // One line is tried second, when the best is still the first.
            let is_falling = color_change(best.lines.x) < 0;
            let outcome = run_trial(source, split_of(queue, pattern), queue & 3u, is_falling);
            if outcome.trial.choice < best.choice {
                best = outcome.trial;
            }
            // The first trial shows what else is worth one.
            if queue == FIRST {
                let one_line = QUEUED + select(FOUR_ON_ONE_LINE, MOST_WEIGHTS, is_alpha_longer & (outcome.alpha_cost > WORTH_SIXTEEN));
                let two_planes = select(0u, QUEUED + ON_TWO_PLANES + MOST_WEIGHTS, outcome.alpha_cost > WORTH_SIX);
                queue += (one_line << 4u) + (two_planes << 8u);
            }
        }

        // An edge in the colour is often one in alpha too.
        let second_half = to_texel_bits(source.points.thirds >> 1u);
        if (pattern != 0u) | (cost_of(best.choice) <= WORTH_PARTITIONS) | (second_half == 0u) | (second_half == 0xFFFFu) {
            break;
        }
        pattern = pattern_of(next_cover(covers_of(second_half)));
        queue = QUEUED + FOUR_IN_PARTITIONS + ((QUEUED + MOST_WEIGHTS) << 4u);
    }
    return Best(best, pattern);
}

// For a point in the low 16 bits.
fn to_color(colors: Line, point: u32) -> u32 {
    let rgb = unpack(colors.x).rgb + sar3(along(colors).rgb * i32((point & 0xFFu) * 257u) + 0x8000, 16u);
    return pack(vec4(rgb, i32(byte_of(point, 1u))));
}

fn to_line(colors: Line, points: u32) -> Line {
    return Line(to_color(colors, points), to_color(colors, points >> 16u));
}

fn trial_to_symbolic(best: Best, colors: Line, thirds: u32) -> Symbolic {
    let trial = best.trial;
    let is_dual = trial.kind == 1u;
    let split = Split(select(0u, best.pattern, trial.kind == 2u), select(0u, OPAQUE, is_dual));
    // On a plane of its own, the colour keeps its whole line.
    let first = select(trial.lines.x, (trial.lines.x & 0xFF00FF00u) + 0xFF0000u, is_dual);
    // Thirds as they are, or as 0, 2, 3 and 5 of six.
    let low = to_nibbles(to_texel_bits(thirds));
    let high = to_nibbles(to_texel_bits(thirds >> 1u));
    let own_plane = low + high + high + select(vec2(0u), low + high, (trial.choice & 3u) == MOST_WEIGHTS);
    let weights = vec4(select(trial.weights, own_plane, is_dual), trial.weights);
    return to_symbolic(trial.choice, split, vec4(to_line(colors, first), to_line(colors, trial.lines.y)), weights);
}

fn search(points: Points, colors: Line) -> Best {
    let ends = byte_range(points.alphas, 0xFFFFu);
    let errors = form_errors(merged(colors, Line(ends.x << 24u, ends.y << 24u)));
    let squared_length = u32(dot(along(colors), along(colors)));
    let grey_and_opaque = u32(min(errors.grey, 0xFFFF)) + (u32(min(errors.opaque, 0xFFFF)) << 16u);
    let source = Source(points, point_energies(points), squared_length, grey_and_opaque, errors.scaled);
    return best_trial(source, (ends.y - ends.x) * (ends.y - ends.x) > squared_length);
}

fn transcode(invocation: vec2<u32>) -> vec4<u32> {
    let header = read_header(invocation);
    let alphas = vec4(alpha_bytes(header, 0u), alpha_bytes(header, 1u), alpha_bytes(header, 2u), alpha_bytes(header, 3u));
    let first_texel = color_at(header.colors, 0u) | (alphas.x << 24u);
    // All that outlives the search.
    let kept = settled(vec4(header.colors.palette.xy, to_weights(header.colors.indices, true), first_texel));
    let colors = kept.xy;
    let thirds = kept.z;
    // This branch comes first, or the other's result would wait in registers all through it.
    if any(alphas != vec4((alphas.x & 0xFFu) * 0x01010101u)) {
        let best = search(Points(thirds, alphas), header.colors.palette.xy);
        return pack_block(trial_to_symbolic(best, colors, thirds));
    }
    return select(pack_line(merged(colors, Line(kept.w & OPAQUE)), thirds, true), pack_flat(kept.w), is_one_index(thirds));
}
