// BC2 and BC3 to ASTC. A texel is a point with two coordinates: its place on the colour line, and its alpha. So it
// is cheap to try several encodings.
//
// 1. A block of one alpha keeps its line and its indices, or is flat.
// 2. Otherwise the first trial gives alpha a plane of 4 weights, and leaves the colour as it is.
// 3. The second puts colour and alpha on one line, which leaves more bits to the endpoints or to the weights.
// 4. Where only alpha varies, as in a plain font, a line of the mean colour is tried with up to 32 weights. That is all.
// 5. If alpha lost much in the first trial, and the best still does, two planes of 6 and of 8 weights are tried.
// 6. Up to five cuts follow while the best loses much. Each gives two partitions, which are tried with 4 weights, and
//    then with fewer or with more.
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
const EIGHT_ON_ONE_LINE = 1u;
const TWELVE_ON_ONE_LINE = 2u;
const FOUR_ON_TWO_PLANES = 1u;
const SIX_ON_TWO_PLANES = 2u;
const EIGHT_ON_TWO_PLANES = 3u;
const THREE_IN_PARTITIONS = 0u;
const FOUR_IN_PARTITIONS = 1u;
const EIGHT_IN_PARTITIONS = 2u;
const TWELVE_IN_PARTITIONS = 3u;

// These are losses. A lower one gives more blocks a further trial, which costs time and gains a little quality.
// Above this loss of alpha in the first trial, an error of about 2, one line gets more than 4 weights.
const WORTH_MORE_WEIGHTS = 800u;
// Above this one, an error of about 6, two planes are tried again.
const WORTH_SIX = 10000u;
// Above this loss of the best trial so far, an error of about 3, a cut is tried. Each further cut asks for more.
const WORTH_CUT = 2500u;
const PER_CUT = 1000u;
// Cuts gain most at the outline of a shape. A block with no alpha of 0 or 255 must lose so many times as much.
const AWAY_FROM_LIMITS = 4u;
// Above this one, an error of about 1, the line along alpha is tried with its next count of weights.
const WORTH_LONG_LINE = 300u;
// Partitions that lose so many times as much as the best get no further trial.
const HOPELESS = 8u;
// A loss per texel. Colours that lose less as greys need so few endpoint values that partitions can have 12 weights.
const NEARLY_GREY = 200;
// A loss per texel. A scale is below 1, so even one colour comes out a step darker in half of the texels.
const LEAST_SCALED = 24;

// What all trials of a block share. Each word takes a register throughout, so some have several fields.
struct Facts {
    points: Points,
    energies: u32,
    // Of the colour line.
    squared_length: u32,
    // Two of that line's `FormErrors`, in 16 bits each: `grey`, and a 16th of `scaled`.
    form_errors: u32,
    // The least and the most alpha in a byte each, and the fields below.
    alphas: u32,
}

// The colour changes less than an eighth as much as alpha.
const IS_ALPHA_ALONE = 0x10000u;
// Some alpha is 0 or 255.
const IS_AT_LIMIT = 0x20000u;
// The option for one line, if alpha needs more than four weights.
const LINE_OPTION_SHIFT = 18u;
// How many values at the ends of the colour line are neither 0 nor 255.
const INNER_COLORS_SHIFT = 20u;

fn gather_facts(points: Points, colors: Line) -> Facts {
    let bounds = bounds_of(points, 0xFFFFu);
    let errors = form_errors(colors);
    let packed_errors = u32(min(errors.grey, 0xFFFF)) + (u32(errors.scaled >> 4u) << 16u);
    let squared_length = u32(dot(along(colors), along(colors)));
    let rise = bounds.alphas.y - bounds.alphas.x;
    let run = squared_run(bounds, squared_length);
    // Eight weights are BC3's own sevenths, but do not suit BC2's nibbles.
    let are_nibbles = all(and4(shr4(points.alphas, 4u), 0x0F0F0F0Fu) == and4(points.alphas, 0x0F0F0F0Fu));
    let line_option = select(FOUR_ON_ONE_LINE, select(EIGHT_ON_ONE_LINE, TWELVE_ON_ONE_LINE, are_nibbles), rise * rise > run);
    let flags = select(0u, IS_ALPHA_ALONE, rise * rise > 64u * run) + select(0u, IS_AT_LIMIT, is_zero(bounds.alphas.x) | (bounds.alphas.y == 255u))
        + (line_option << LINE_OPTION_SHIFT) + (inner_values(colors) << INNER_COLORS_SHIFT);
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
    // As `Symbolic` has them, but during the search as `Spread` does. With two planes, those of alpha.
    weights: vec4<u32>,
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
    let scaled = max((i32(facts.form_errors >> 16u) * ((change * change) >> 4u)) >> 8u, LEAST_SCALED);
    let opaque = opaque_loss(vec2<i32>(vec2(byte_of(line, 1u), byte_of(line, 3u))));
    return 8 * losses_by_class(FormErrors(i32(facts.form_errors & 0xFFFFu), opaque, scaled, 0));
}

fn run_trial(facts: Facts, split: Split, option: u32) -> Outcome {
    let steps = byte_of(whole_vector(tables.astc.options[kind_of(split)].steps).x, option);
    var gains = vec2(0u);
    var lines = vec2(0u);
    var weights = vec2(0u);
    // The texels of the first line, and above them those of a second. Loops end at their foot, or lavapipe would run
    // them once more.
    var rest = (~split & 0xFFFFu) + (split << 16u);
    while until_break() {
        // Subtracted, because FXC would get a mask wrong if a shift follows it.
        let texels = rest - (rest & 0xFFFF0000u);
        let bounds = bounds_of(facts.points, texels);
        // In one word, they wait in one register.
        let alphas = hidden(vec4(to_alpha_word(bounds.alphas))).x;
        let ranks = spread(facts.points, texels, bounds, select(facts.squared_length, 0u, has_planes(split)), steps, weights);
        let line = pinned(regress(ranks.sums, steps), to_alpha_range(alphas), 0xFF00u);
        gains += explained(ranks.sums, unpack(line.x), along(line), steps).xy;
        lines.y = line.x + (line.y << 16u);
        let is_second = rest == (split & 0xFFFFu);
        lines.x = select(lines.y, lines.x, is_second);
        weights = ranks.weights;
        rest >>= 16u;
        if is_zero(rest) {
            break;
        }
    }

    let kind = kind_of(hidden(vec4(split)).x);
    let errors = vec2(85u * 85u * (facts.energies & 0xFFu), facts.energies >> 8u) * (steps * steps) - gains;
    let classes = class_choices(class_losses(facts, lines.x, kind == 1u), class_losses(facts, lines.y, kind == 1u));
    let entries = tables.astc.options[kind].each[option].xyz;
    let losses = shr2(shr2(errors, 4u) * entries.z, 8u);
    // Of six or eight weights, the nearest to a third is about a fifteenth of the line away: 16 / 15^2 is 18 / 256.
    let inner_texels = countOneBits((facts.points.thirds ^ (facts.points.thirds >> 1u)) & LOW_BITS);
    let own_plane_loss = select((inner_texels * facts.squared_length * 18u) >> 8u, 0u, steps == 3u);
    let color_loss = select(((losses.x >> 10u) * facts.squared_length) >> 6u, own_plane_loss, kind == 1u);
    let inner = (facts.alphas >> INNER_COLORS_SHIFT) + inner_values(and2(lines, 0xFF00FF00u));
    let choice = best_choice(entries.xy, option, color_loss + losses.y, classes, min(2u * inner, 16u));
    return Outcome(Trial(choice, split, lines, vec4(weights, 0u, 0u)), color_loss + losses.y);
}

// The task for partitions that have had their trial with `option`, or 0. If the endpoints' share of the loss with 4
// weights was above 3/16, they get more bits, and otherwise the weights do.
fn next_option(option: u32, fit_loss: u32, loss: u32, is_grey: bool) -> u32 {
    let after_four = QUEUED + select(THREE_IN_PARTITIONS, EIGHT_IN_PARTITIONS, is_grey | (16u * fit_loss >= 13u * loss));
    return select(select(0u, QUEUED + TWELVE_IN_PARTITIONS, is_grey & (option == EIGHT_IN_PARTITIONS)), after_four, option == FOUR_IN_PARTITIONS);
}

// The tasks go through a queue, so that one copy of the code runs them all.
fn best_trial(first_facts: Facts) -> Trial {
    var facts = first_facts;
    var best = Trial(NO_CHOICE, ONE_LINE, vec2(0u), vec4(0u));
    var queue = FIRST_TASK;
    // The pattern of the last cut, and from bit 26 up the count of cuts so far.
    var pattern = ONE_LINE;
    loop {
        while until_break() {
            let outcome = run_trial(facts, select(pattern & PATTERN_BITS, by_channel(3u), (queue & ON_TWO_PLANES) != 0u), queue & 3u);
            if outcome.trial.choice < best.choice {
                best = outcome.trial;
            }
            // The first trial fits the colour to alpha's ranks.
            facts.points.is_falling |= (queue == FIRST_TASK) & (color_change(best.lines.x) < 0);
            queue = queue_after(queue, outcome, loss_of(best.choice), facts);
            if is_zero(queue) {
                break;
            }
        }

        let cuts = pattern >> 26u;
        let worth = (WORTH_CUT + cuts * PER_CUT) * select(AWAY_FROM_LIMITS, 1u, (facts.alphas & IS_AT_LIMIT) != 0u);
        if (cuts == CUTS) | ((facts.alphas & IS_ALPHA_ALONE) != 0u) | (loss_of(best.choice) <= worth) {
            break;
        }
        pattern = nearest_pattern(cut_leanings(facts.points, to_alpha_range(facts.alphas), cuts)) + ((cuts + 1u) << 26u);
        queue = QUEUED + FOUR_IN_PARTITIONS;
    }
    best.weights = and4(vec4(best.weights.xy, shr2(best.weights.xy, 4u)).xzyw, 0x0F0F0F0Fu);
    return best;
}

// Where only alpha varies: `trial`, or a long line of the mean colour if that loses less. Alpha has few values, so
// it is luck which range of weights comes near them all. Each is therefore measured, and not estimated.
fn along_alpha(facts: Facts, trial: Trial) -> Trial {
    let alphas = to_alpha_range(facts.alphas);
    let sum = countOneBits(facts.points.thirds) + countOneBits(facts.points.thirds & ~LOW_BITS);
    // From the variance of the thirds. 57 / 2^9 is a ninth.
    let color_loss = ((16u * (facts.energies & 0xFFu) - sum * sum) * facts.squared_length * 57u) >> 9u;
    // Both ends have the mean colour. A third is 85 of the colour line's 255.
    let line = ((85u * sum + 8u) >> 4u) * 0x10001u + (alphas.x << 8u) + (alphas.y << 24u);
    let losses = class_losses(facts, line, false);
    let scale = position_scale(alphas.y - alphas.x);
    var best = trial;
    for (var option = select(4u, 0u, (facts.alphas & IS_ALPHA_ALONE) != 0u); (option < 4u) & (loss_of(best.choice) > WORTH_LONG_LINE); option++) {
        let spacing = load_spacing(byte_of(whole_vector(tables.astc.options[kind_of(LONG_LINE)].steps).w, option));
        var rows = facts.points.alphas;
        var loss = color_loss;
        for (var row = 0u; row < rolled(4u); row++) {
            let rises = four_fields(rows.x - alphas.x * EACH_BYTE, 8u, 0xFFu);
            let positions = vec4(to_position(rises.x, scale), to_position(rises.y, scale), to_position(rises.z, scale), to_position(rises.w, scale));
            let nearest = weigh(vec4(pack(vec4<i32>(positions))), spacing);
            let misses = sar4(unpack(nearest.shares.x) * i32(alphas.y - alphas.x) + 32, 6u) - vec4<i32>(rises);
            loss += 16u * u32(dot(misses, misses));
            // Each row makes way for its ranks.
            rows = vec4(rows.yzw, nearest.ranks.x);
        }
        let choice = best_choice(tables.astc.options[kind_of(LONG_LINE)].each[option].xy, option, loss, class_choices(losses, losses), 16u);
        if choice < best.choice {
            best = Trial(choice, LONG_LINE, vec2(line), rows);
        }
    }
    return best;
}

// The RGBA colour of the point in the low 16 bits. 257 / 2^16 is 1 / 255.
fn to_color(colors: Line, point: u32) -> u32 {
    let rgb = unpack(colors.x).rgb + sar3(along(colors).rgb * i32((point & 0xFFu) * 257u) + 0x8000, 16u);
    return pack(vec4(rgb, i32(byte_of(point, 1u))));
}

fn to_line(colors: Line, points: u32) -> Line {
    return Line(to_color(colors, points), to_color(colors, points >> 16u));
}

fn trial_to_symbolic(trial: Trial, colors: Line, points: Points) -> Symbolic {
    let split = trial.split;
    var first = trial.lines.x;
    var weights = trial.weights;
    if has_planes(split) {
        // On a plane of its own, the colour keeps its whole line, and each third takes the nearest rank. 11 / 32 is a third.
        first = (first & 0xFF00FF00u) + 0xFF0000u;
        let thirds = to_bytes(to_texel_bits(points.thirds)) + 2u * to_bytes(to_texel_bits(points.thirds >> 1u));
        let steps = byte_of(whole_vector(tables.astc.options[kind_of(split)].steps).x, trial.choice);
        weights = 16u * weights + and4(shr4(11u * steps * thirds + 12u * EACH_BYTE, 5u), 7u * EACH_BYTE);
    }
    return to_symbolic(trial.choice, split, vec4(to_line(colors, first), to_line(colors, trial.lines.y)), weights);
}

// A line that leaves out an end has three colours, which halves hold more exactly than thirds.
fn pack_palette(palette: vec4<u32>, thirds: u32) -> vec4<u32> {
    let lacks_end = is_zero(thirds & (thirds >> 1u) & LOW_BITS);
    let lacks_start = !lacks_end & (((thirds | (thirds >> 1u)) & LOW_BITS) == LOW_BITS);
    let line = Line(select(palette.x, palette.z, lacks_start), select(palette.y, palette.w, lacks_end));
    return pack_line(line, thirds - select(0u, LOW_BITS, lacks_start), !lacks_end & !lacks_start);
}

fn transcode(invocation: vec2<u32>, place: u32) {
    let header = read_header(invocation);
    let alphas = vec4(alpha_bytes(header, 0u), alpha_bytes(header, 1u), alpha_bytes(header, 2u), alpha_bytes(header, 3u));
    let thirds = to_weights(header.colors.indices, true);
    let colors = header.colors.palette.xy;
    let has_one_alpha = all(alphas == vec4((alphas.x & 0xFFu) * EACH_BYTE));
    let alpha = alphas.x << 24u;
    let as_it_is = select(pack_palette(header.colors.palette + alpha, thirds), pack_flat(color_at(header.colors, 0u) | alpha), is_one_index(thirds));
    // It is stored at once, or it would wait in registers all through the search.
    store_block(select(NOWHERE, place, has_one_alpha), as_it_is);
    if !has_one_alpha {
        let facts = gather_facts(to_points(thirds, alphas), colors);
        store_block(place, pack_block(trial_to_symbolic(along_alpha(facts, best_trial(facts)), hidden(colors.xyxy).xy, facts.points)));
    }
}

// ---- Only in the kernel: the queue of trials.

// A task is an option with these flags, and a queue has one in each nibble.
const ON_TWO_PLANES = 4u;
const QUEUED = 8u;
const FIRST_TASK = QUEUED + ON_TWO_PLANES + FOUR_ON_TWO_PLANES;

// The tasks that are worth their time, now that the first of `queue` has had this outcome.
fn queue_after(queue: u32, outcome: Outcome, least_loss: u32, facts: Facts) -> u32 {
    let one_line = QUEUED + select(FOUR_ON_ONE_LINE, (facts.alphas >> LINE_OPTION_SHIFT) & 3u, outcome.fit_loss > WORTH_MORE_WEIGHTS);
    // Two planes of 8 weights leave 8 ranks to the endpoints, which suits only black and white.
    let eight = select(0u, QUEUED + ON_TWO_PLANES + EIGHT_ON_TWO_PLANES, is_zero(facts.alphas >> INNER_COLORS_SHIFT));
    let planes = QUEUED + ON_TWO_PLANES + SIX_ON_TWO_PLANES + (eight << 4u);
    let after_first = one_line + select(0u, planes << 4u, (outcome.fit_loss > WORTH_SIX) & is_zero(facts.alphas & IS_ALPHA_ALONE));
    let loss = loss_of(outcome.trial.choice);
    let next = next_option(queue & 3u, outcome.fit_loss, loss, i32(facts.form_errors & 0xFFFFu) < NEARLY_GREY);
    let otherwise = select(0u, queue >> 4u, least_loss > WORTH_SIX);
    let after_partitions = select(0u, next, loss <= HOPELESS * least_loss);
    return select(select(otherwise, after_partitions, has_partitions(outcome.trial.split)), after_first, queue == FIRST_TASK);
}
