// BC2 and BC3 to ASTC. A texel is a point with two coordinates: its place on the colour line, and its alpha. So it
// is cheap to try several encodings.
//
// 1. A block of one alpha keeps its line and its indices, or is flat.
// 2. Otherwise the first trial gives alpha a plane of 4 weights, and leaves the colour as it is.
// 3. The second puts colour and alpha on one line, which leaves more bits to the endpoints or to the weights.
// 4. If alpha lost much in the first, two planes of 6 weights are tried.
// 5. If the best still loses much, two partitions are tried, along the edge between the colour line's halves.
//
// A trial spreads the texels over its weights, fits a line to them, and estimates its loss. The least loss wins.
//
// Needs: bits, decode/color, grid, transcode/endpoints, transcode/four_colors, transcode/lines, transcode/pack,
// transcode/partition_search, transcode/points, transcode/range_options, transcode/regress, vectors. Each kernel
// supplies `alpha_bytes`, `read_header`.

// Range options: 4 or 16 weights on one line, 4 or 6 on two planes, and 4 or 8 in two partitions.
const FOUR_ON_ONE_LINE = 0u;
const FOUR_ON_TWO_PLANES = 2u;
const FOUR_IN_PARTITIONS = 1u;
const MOST_WEIGHTS = 3u;

// These are losses. A lower one gives more blocks a further trial, which costs time and gains a little quality.
// Above this loss of alpha in the first trial, an error of about 2, one line gets 16 weights and not 4.
const WORTH_SIXTEEN = 800u;
// Above this one, an error of about 6, two planes are tried again with 6 weights.
const WORTH_SIX = 10000u;
// Above this loss of the best trial so far, an error of about 4, partitions are tried.
const WORTH_PARTITIONS = 5000u;

// What all trials of a block share.
struct Facts {
    points: Points,
    energies: u32,
    // Of the colour line.
    squared_length: u32,
    // As `FormErrors` has them for the whole block: the first two in 16 bits each, to save a register.
    grey_and_opaque: u32,
    scaled: i32,
}

struct Trial {
    choice: Choice,
    kind: u32,
    // Between points, so that a line fits one word: its start, and above that its end.
    lines: vec2<u32>,
    // With two planes, those of alpha.
    weights: vec2<u32>,
}

struct Outcome {
    trial: Trial,
    alpha_loss: u32,
}

// How far a line in one word goes along the colour line.
fn color_change(line: u32) -> i32 {
    return i32(byte_of(line, 2u)) - i32(byte_of(line, 0u));
}

fn run_trial(facts: Facts, split: Split, option: u32, is_falling: bool) -> Outcome {
    let kind = kind_of(split);
    let steps = byte_of(tables.astc.options[kind].steps.x, option);
    var errors = vec2(85u * 85u * (facts.energies & 0xFFu), facts.energies >> 8u) * (steps * steps);
    var lines = vec2(0u);
    var weights = vec2(0u);
    // The texels of the first line, and above them those of a second.
    for (var rest = (~split.pattern & 0xFFFFu) + (split.pattern << 16u); rest != 0u; rest >>= 16u) {
        let direction = Direction(select(0u, facts.squared_length, kind == 0u), is_falling & (kind == 0u));
        let ranks = spread(facts.points, rest & 0xFFFFu, direction, steps, weights);
        let line = regress(ranks.sums, steps);
        errors -= explained(ranks.sums, line, steps).xy;
        lines = vec2(select(lines.y, line.x + (line.y << 16u), split.pattern == 0u), line.x + (line.y << 16u));
        weights = ranks.nibbles;
    }

    // A part of the colour line is nearer to a ray from black than the whole, by the square of its share.
    let change = select(max(abs(color_change(lines.x)), abs(color_change(lines.y))), 255, kind == 1u);
    let scaled = ((facts.scaled >> 4u) * ((change * change) >> 4u)) >> 8u;
    let class_losses = 16 * losses_by_class(FormErrors(i32(facts.grey_and_opaque & 0xFFFFu), i32(facts.grey_and_opaque >> 16u), scaled, 0));

    let entries = vec2(tables.astc.options[kind].losses[option], tables.astc.options[kind].more_losses[option]);
    let losses = shr2(shr2(errors, 4u) * (entries.y >> 16u), 8u);
    // Of six weights, the nearest to a third is a fifteenth of the line away: 16 / 15^2 is 18 / 256.
    let inner_texels = countOneBits((facts.points.thirds ^ (facts.points.thirds >> 1u)) & LOW_BITS);
    let own_plane_loss = select((inner_texels * facts.squared_length * 18u) >> 8u, 0u, steps == 3u);
    let color_loss = select(((losses.x >> 10u) * facts.squared_length) >> 6u, own_plane_loss, kind == 1u);
    return Outcome(Trial(best_choice(entries, option, color_loss + losses.y, class_losses), kind, lines, weights), losses.y);
}

struct Best {
    trial: Trial,
    // The one that was tried, if any was.
    pattern: u32,
}

// The tasks go through a queue, so that one copy of the code runs them all.
fn best_trial(facts: Facts, is_alpha_longer: bool) -> Best {
    const FIRST = QUEUED + ON_TWO_PLANES + FOUR_ON_TWO_PLANES;
    var best = Trial(NO_CHOICE, 0u, vec2(0u), vec2(0u));
    var queue = FIRST;
    var pattern = 0u;
    loop {
        for (; queue != 0u; queue >>= 4u) {
            // One line is tried second, when the best is still the first.
            let is_falling = color_change(best.lines.x) < 0;
            let outcome = run_trial(facts, split_of(queue, pattern), queue & 3u, is_falling);
            if outcome.trial.choice < best.choice {
                best = outcome.trial;
            }
            // The first trial shows what else is worth one.
            if queue == FIRST {
                let one_line = QUEUED + select(FOUR_ON_ONE_LINE, MOST_WEIGHTS, is_alpha_longer & (outcome.alpha_loss > WORTH_SIXTEEN));
                let two_planes = select(0u, QUEUED + ON_TWO_PLANES + MOST_WEIGHTS, outcome.alpha_loss > WORTH_SIX);
                queue += (one_line << 4u) + (two_planes << 8u);
            }
        }

        // An edge in the colour is often one in alpha too.
        let second_half = to_texel_bits(facts.points.thirds >> 1u);
        if (pattern != 0u) | (loss_of(best.choice) <= WORTH_PARTITIONS) | (second_half == 0u) | (second_half == 0xFFFFu) {
            break;
        }
        pattern = pattern_of(next_partition(search_for(second_half)));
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
    let facts = Facts(points, point_energies(points), squared_length, grey_and_opaque, errors.scaled);
    return best_trial(facts, (ends.y - ends.x) * (ends.y - ends.x) > squared_length);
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

// ---- Only in the kernel: the queue of trials.

// A task is an option with these flags, and a queue has one in each nibble.
const ON_TWO_PLANES = 4u;
const QUEUED = 8u;

// A task can be in two partitions instead. `pattern` is 0 if it is not.
fn split_of(task: u32, pattern: u32) -> Split {
    return Split(pattern, select(0u, OPAQUE, (task & ON_TWO_PLANES) != 0u));
}
