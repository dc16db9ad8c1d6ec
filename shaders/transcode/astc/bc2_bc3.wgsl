// BC2 and BC3 to ASTC. A texel is a point with two coordinates: its place on the colour line, and its alpha. So it
// is cheap to try several encodings.
//
// 1. A block of one alpha keeps its line and its indices, or is flat.
// 2. Otherwise the first trial gives alpha a plane of 4 weights, and leaves the colour as it is.
// 3. The second puts colour and alpha on one line, which leaves more bits to the endpoints or to the weights. Where
//    only alpha varies, as in a plain font, that line can have 32 weights.
// 4. If alpha lost much in the first, and the best still does, two planes of 6 weights are tried.
// 5. At the edge of a shape, up to four cuts follow while the best loses much. Each gives two partitions, which are
//    tried with 4 weights, and then with fewer or with more.
//
// A trial spreads the texels over its weights, fits a line to them, and estimates its loss. The least loss wins.
//
// Each kernel supplies `alpha_bytes`, `read_header`.

#import bits
#import decode/color
#import grid
#import transcode/astc/fit/color_and_alpha
#import transcode/astc/fit/exact_alpha
#import transcode/astc/fit/least_squares
#import transcode/astc/fit/weights
#import transcode/astc/lines
#import transcode/astc/pack/block
#import transcode/astc/pack/four_colors
#import transcode/astc/quantize/endpoints
#import transcode/astc/quantize/range_options
#import transcode/astc/split/nearest_pattern
#import transcode/astc/tables/bc2_bc3
#import transcode/store_block
#import vectors

// Options among the ranges of each kind of split.
const FOUR_ON_ONE_LINE = 0u;
const SIXTEEN_ON_ONE_LINE = 2u;
const THIRTY_TWO_ON_ONE_LINE = 3u;
const FOUR_ON_TWO_PLANES = 2u;
const SIX_ON_TWO_PLANES = 3u;
const THREE_IN_PARTITIONS = 0u;
const FOUR_IN_PARTITIONS = 1u;
const EIGHT_IN_PARTITIONS = 2u;
// Its number among all ranges.
const RANGE_OF_32 = 11u;

// These are losses. A lower one gives more blocks a further trial, which costs time and gains a little quality.
// Above this loss of alpha in the first trial, an error of about 2, one line gets 16 weights and not 4.
const WORTH_SIXTEEN = 800u;
// Above this one, an error of about 6, two planes are tried again with 6 weights.
const WORTH_SIX = 10000u;
// Above this loss of the best trial so far, an error of about 3, a cut is tried.
const WORTH_CUT = 2500u;
// Partitions that lose so many times as much as the best get no second trial.
const HOPELESS = 6u;

// What all trials of a block share. Each word takes a register throughout, so some have several fields.
struct Facts {
    points: Points,
    energies: u32,
    // Of the colour line.
    squared_length: u32,
    // Two of that line's `FormErrors`, in 16 bits each: `grey`, and a 16th of `scaled`.
    form_errors: u32,
    // The least and the most alpha in a byte each, and the flags below.
    alphas: u32,
}

const IS_ALPHA_LONGER = 0x10000u;
const IS_AT_EDGE = 0x20000u;
// The colour changes less than an eighth as much as alpha.
const IS_ALPHA_ALONE = 0x40000u;

fn gather_facts(points: Points, colors: Line) -> Facts {
    let bounds = bounds_of(points, 0xFFFFu);
    let errors = form_errors(colors);
    let packed_errors = u32(min(errors.grey, 0xFFFF)) + (u32(errors.scaled >> 4u) << 16u);
    let squared_length = u32(dot(along(colors), along(colors)));
    let rise = bounds.alphas.y - bounds.alphas.x;
    let run = squared_run(bounds, squared_length);
    let flags = select(0u, IS_ALPHA_LONGER, rise * rise > run) + select(0u, IS_ALPHA_ALONE, rise * rise > 64u * run)
        + select(0u, IS_AT_EDGE, is_at_edge(bounds.alphas));
    // From here on, a compiler must not keep what it has unpacked of these.
    let fields = hidden(vec4(points.thirds, points.at_limits, 0u, 0u));
    let words = hidden(vec4(point_energies(points), squared_length, packed_errors, to_alpha_word(bounds.alphas) + flags));
    return Facts(Points(fields.x, false, hidden(points.alphas), fields.y), words.x, words.y, words.z, words.w);
}

struct Trial {
    choice: Choice,
    split: Split,
    // Between points, so that a line fits one word: its start, and above that its end.
    lines: vec2<u32>,
    // As `Spread` has them. With two planes, those of alpha.
    weights: vec2<u32>,
}

struct Outcome {
    trial: Trial,
    // What its texels lose on lines with exact endpoints.
    fit_loss: u32,
}

// How far a line in one word goes along the colour line.
fn color_change(line: u32) -> i32 {
    return i32(byte_of(line, 2u)) - i32(byte_of(line, 0u));
}

// In classes 1 and 2, of half a block on a line between points.
fn class_losses(facts: Facts, line: u32, is_dual: bool) -> vec2<i32> {
    // A part of the colour line is nearer to a ray from black than the whole, by the square of its share.
    let change = select(color_change(line), 255, is_dual);
    let scaled = (i32(facts.form_errors >> 16u) * ((change * change) >> 4u)) >> 8u;
    let opaque = opaque_loss(vec2<i32>(vec2(byte_of(line, 1u), byte_of(line, 3u))));
    return 8 * losses_by_class(FormErrors(i32(facts.form_errors & 0xFFFFu), opaque, scaled, 0));
}

fn run_trial(facts: Facts, split: Split, option: u32) -> Outcome {
    let steps = byte_of(whole_vector(tables.astc.options[kind_of(split)].steps).x, option);
    var gains = vec2(0u);
    var lines = vec2(0u);
    var weights = vec2(0u);
    // The texels of the first line, and above them those of a second.
    for (var rest = (~split & 0xFFFFu) + (split << 16u); rest != 0u; rest >>= 16u) {
        let bounds = bounds_of(facts.points, rest & 0xFFFFu);
        // In one word, they wait in one register.
        let alphas = hidden(vec4(to_alpha_word(bounds.alphas))).x;
        let ranks = spread(facts.points, rest & 0xFFFFu, bounds, select(facts.squared_length, 0u, has_planes(split)), steps, weights);
        let line = pinned(regress(ranks.sums, steps), to_alpha_range(alphas), 0xFF00u);
        gains += explained(ranks.sums, unpack(line.x), along(line), steps).xy;
        lines = vec2(select(lines.y, line.x + (line.y << 16u), !has_partitions(split)), line.x + (line.y << 16u));
        weights = ranks.weights;
    }

    let kind = kind_of(hidden(vec4(split)).x);
    let errors = vec2(85u * 85u * (facts.energies & 0xFFu), facts.energies >> 8u) * (steps * steps) - gains;
    let classes = class_choices(class_losses(facts, lines.x, kind == 1u), class_losses(facts, lines.y, kind == 1u));
    let entries = tables.astc.options[kind].each[option].xyz;
    let losses = shr2(shr2(errors, 4u) * entries.z, 8u);
    // Of six weights, the nearest to a third is a fifteenth of the line away: 16 / 15^2 is 18 / 256.
    let inner_texels = countOneBits((facts.points.thirds ^ (facts.points.thirds >> 1u)) & LOW_BITS);
    let own_plane_loss = select((inner_texels * facts.squared_length * 18u) >> 8u, 0u, steps == 3u);
    let color_loss = select(((losses.x >> 10u) * facts.squared_length) >> 6u, own_plane_loss, kind == 1u);
    let choice = best_choice(entries.xy, option, color_loss + losses.y, classes, 16u);

    // With 32 weights, about eight texels lie between the ends, and each loses 16 / (12 * 32^2) of the squared range.
    let rise = to_alpha_range(facts.alphas).y - to_alpha_range(facts.alphas).x;
    let fine_entries = vec2(tables.astc.options[0].losses.w, tables.astc.options[0].more_losses.w);
    let fine = best_choice(fine_entries, THIRTY_TWO_ON_ONE_LINE, color_loss + ((3u * rise * rise) >> 8u), classes, 16u);
    return Outcome(Trial(select(choice, min(choice, fine), is_one_line(split) & ((facts.alphas & IS_ALPHA_ALONE) != 0u)), split, lines, weights), color_loss + losses.y);
}

// For partitions that have had their trial with 4 weights. If the endpoints' share of its loss was above 3/16, they get
// more bits, and otherwise the weights do.
fn option_after_four(fit_loss: u32, loss: u32) -> u32 {
    return select(EIGHT_IN_PARTITIONS, THREE_IN_PARTITIONS, 16u * fit_loss < 13u * loss);
}

// The tasks go through a queue, so that one copy of the code runs them all.
fn best_trial(first_facts: Facts) -> Trial {
    var facts = first_facts;
    var best = Trial(NO_CHOICE, ONE_LINE, vec2(0u), vec2(0u));
    var queue = FIRST_TASK;
    // From bit 26 up, the count of cuts so far.
    var pattern = ONE_LINE;
    loop {
        while queue != 0u {
            let outcome = run_trial(facts, select(pattern & PATTERN_BITS, by_channel(3u), (queue & ON_TWO_PLANES) != 0u), queue & 3u);
            if outcome.trial.choice < best.choice {
                best = outcome.trial;
            }
            // The first trial fits the colour to alpha's ranks.
            facts.points.is_falling |= (queue == FIRST_TASK) & (color_change(best.lines.x) < 0);
            queue = queue_after(queue, outcome, loss_of(best.choice), (facts.alphas & IS_ALPHA_LONGER) != 0u);
        }

        let cuts = pattern >> 26u;
        if (cuts == CUTS) | is_zero(facts.alphas & IS_AT_EDGE) | (loss_of(best.choice) <= WORTH_CUT) {
            break;
        }
        pattern = nearest_pattern(Leanings(cut_side(facts.points, cuts), 0xFFFFFFFFu)) + ((cuts + 1u) << 26u);
        queue = QUEUED + FOUR_IN_PARTITIONS;
    }
    return best;
}

// For a point in the low 16 bits.
fn to_color(colors: Line, point: u32) -> u32 {
    let rgb = unpack(colors.x).rgb + sar3(along(colors).rgb * i32((point & 0xFFu) * 257u) + 0x8000, 16u);
    return pack(vec4(rgb, i32(byte_of(point, 1u))));
}

fn to_line(colors: Line, points: u32) -> Line {
    return Line(to_color(colors, points), to_color(colors, points >> 16u));
}

// Thirty-two ranks that follow alpha alone, from its least to its most.
fn fine_ranks(points: Points, alphas: AlphaRange) -> vec4<u32> {
    let scale = position_scale(alphas.y - alphas.x);
    let spacing = load_spacing(RANGE_OF_32);
    var rows = points.alphas;
    for (var row = 0u; row < rolled(4u); row++) {
        let rises = four_fields(rows.x - alphas.x * EACH_BYTE, 8u, 0xFFu);
        let positions = vec4(to_position(rises.x, scale), to_position(rises.y, scale), to_position(rises.z, scale), to_position(rises.w, scale));
        // Each row makes way for its ranks.
        rows = vec4(rows.yzw, weigh(vec4(pack(vec4<i32>(positions))), spacing).ranks.x);
    }
    return rows;
}

fn trial_to_symbolic(trial: Trial, colors: Line, facts: Facts) -> Symbolic {
    let points = facts.points;
    let split = trial.split;
    var first = trial.lines.x;
    var weights = and4(vec4(trial.weights, shr2(trial.weights, 4u)).xzyw, 0x0F0F0F0Fu);
    if has_planes(split) {
        // On a plane of its own, the colour keeps its whole line: in thirds, or as 0, 2, 3 and 5 of six.
        first = (first & 0xFF00FF00u) + 0xFF0000u;
        let low = to_bytes(to_texel_bits(points.thirds));
        let high = to_bytes(to_texel_bits(points.thirds >> 1u));
        weights = 16u * weights + low + high + high + select(vec4(0u), low + high, (trial.choice & 3u) == SIX_ON_TWO_PLANES);
    } else if is_one_line(split) & ((trial.choice & 3u) == THIRTY_TWO_ON_ONE_LINE) {
        let alphas = to_alpha_range(facts.alphas);
        first = (first & 0x00FF00FFu) + (alphas.x << 8u) + (alphas.y << 24u);
        weights = fine_ranks(points, alphas);
    }
    return to_symbolic(trial.choice, split, vec4(to_line(colors, first), to_line(colors, trial.lines.y)), weights);
}

fn transcode(invocation: vec2<u32>, place: u32) {
    let header = read_header(invocation);
    let alphas = vec4(alpha_bytes(header, 0u), alpha_bytes(header, 1u), alpha_bytes(header, 2u), alpha_bytes(header, 3u));
    let thirds = to_weights(header.colors.indices, true);
    let colors = header.colors.palette.xy;
    let has_one_alpha = all(alphas == vec4((alphas.x & 0xFFu) * EACH_BYTE));
    let alpha = alphas.x << 24u;
    let as_it_is = select(pack_line(merged(colors, Line(alpha)), thirds, true), pack_flat(color_at(header.colors, 0u) | alpha), is_one_index(thirds));
    // It is stored at once, or it would wait in registers all through the search.
    store_block(select(NOWHERE, place, has_one_alpha), as_it_is);
    if !has_one_alpha {
        let facts = gather_facts(to_points(thirds, alphas), colors);
        store_block(place, pack_block(trial_to_symbolic(best_trial(facts), hidden(colors.xyxy).xy, facts)));
    }
}

// ---- Only in the kernel: the queue of trials.

// A task is an option with these flags, and a queue has one in each nibble.
const ON_TWO_PLANES = 4u;
const QUEUED = 8u;
const FIRST_TASK = QUEUED + ON_TWO_PLANES + FOUR_ON_TWO_PLANES;

// The tasks that are worth their time, now that the first of `queue` has had this outcome.
fn queue_after(queue: u32, outcome: Outcome, least_loss: u32, is_alpha_longer: bool) -> u32 {
    let one_line = QUEUED + select(FOUR_ON_ONE_LINE, SIXTEEN_ON_ONE_LINE, is_alpha_longer & (outcome.fit_loss > WORTH_SIXTEEN));
    let after_first = one_line + select(0u, (QUEUED + ON_TWO_PLANES + SIX_ON_TWO_PLANES) << 4u, outcome.fit_loss > WORTH_SIX);
    let loss = loss_of(outcome.trial.choice);
    let after_four = select(0u, QUEUED + option_after_four(outcome.fit_loss, loss), loss <= HOPELESS * least_loss);
    let otherwise = select(0u, queue >> 4u, least_loss > WORTH_SIX);
    return select(select(otherwise, after_four, queue == QUEUED + FOUR_IN_PARTITIONS), after_first, queue == FIRST_TASK);
}
