// BC6H to ASTC HDR. Negative values become 0.
//
// 1. Find the range of the texels. A block of one colour becomes a flat block ("Void-Extent Blocks").
// 2. Take their logarithms, between which ASTC interpolates, as bytes within that range.
// 3. Run a trial with one line. If the block has two regions, run another in the pattern nearest to its shape.
// 4. Pack the trial with the lesser error.
//
// A trial finds each partition's extremes, and chooses its count of weights by how long and how tinted those lines
// are. It then fits each line, stores its endpoints, and places the texels on the line that a decoder will get.

#import bits
#import decode/bc6h
#import grid
#import texels
#import transcode/astc/fit/hdr_texels
#import transcode/astc/fit/texels
#import transcode/astc/fit/weights
#import transcode/astc/lines
#import transcode/astc/pack/block
#import transcode/astc/quantize/hdr_endpoints
#import transcode/astc/quantize/ranges
#import transcode/astc/tables/bc6h
#import transcode/store_block
#import vectors

alias Span = vec4<u32>;

// A task is a nibble: 4 times a class of endpoints, plus an option among the split's ranges.
const EIGHT_WEIGHTS = 0x9u;
const SIXTEEN_WEIGHTS = 0xBu;
const EIGHT_WEIGHTS_OF_ONE_TINT = 0x6u;
const THREE_WEIGHTS = 0x8u;
const FOUR_WEIGHTS = 0x9u;

// These count in logarithms, of which 512 are one stop.
// On a line up to this long, precise endpoints are worth more than further weights, so it gets 8 and not 16.
const SHORT_LINE = 200;
// Channels this far apart, four stops, fit only the coarsest layouts. Their endpoints get all the bits that 3
// weights leave.
const SATURATED = 2048;

struct Trial {
    // The more, the less its error.
    gain: i32,
    // The task, and above it the pattern or 0.
    task: u32,
    // The ranks of each partition's endpoints.
    endpoints: vec4<u32>,
    // Two rows to a word, the second in the upper nibbles.
    weights: vec2<u32>,
}

// How far a colour's channels lie apart.
fn spread(color: vec3<i32>) -> i32 {
    return largest(color.rgbb) - min(min(color.r, color.g), color.b);
}

// `lines` has the extremes of each partition, or the same line twice.
fn choose_task(frame: Frame, split: Split, lines: vec4<u32>) -> u32 {
    let length = largest(max(abs(along(lines.xy)), abs(along(lines.zw))));
    let on_one_line = select(EIGHT_WEIGHTS, SIXTEEN_WEIGHTS, (length << frame.shift) > SHORT_LINE);
    let is_of_one_tint = 4 * max(spread(along(lines.xy).rgb), spread(along(lines.zw).rgb)) < length;
    let tints = vec2(spread(from_bytes(frame, unpack(lines.y).rgb)), spread(from_bytes(frame, unpack(lines.w).rgb)));
    let is_saturated = max(tints.x, tints.y) > SATURATED;
    let if_pale = select(FOUR_WEIGHTS, EIGHT_WEIGHTS_OF_ONE_TINT, is_of_one_tint);
    return select(on_one_line, select(if_pale, THREE_WEIGHTS, is_saturated), split != ONE_LINE);
}

// `frame` is as `to_words` gives it.
fn run_trial(frame: vec2<u32>, texels: Texels, split: Split) -> Trial {
    var lines = vec4(0u);
    for (var index = 0u; index < line_count(split); index++) {
        let line = darker_first(extremes(texels, colors_of(split, index)).line);
        lines = select(line.xyxy, vec4(lines.xy, line), index == 1u);
    }

    // From a copy, or the unpacked frame would keep its registers until it is needed again.
    let task = choose_task(from_words(frame + hidden_zero()), split, lines);
    // Each line makes way for its ranks. The split is taken from the task again, which saves its register.
    var trial = Trial(0, task + (split << 4u), lines, vec2(0u));
    for (var index = 0u; index < line_count(hidden(vec4(trial.task)).x >> 4u); index++) {
        let part = colors_of(hidden(vec4(trial.task)).x >> 4u, index);
        let line = select(trial.endpoints.xy, trial.endpoints.zw, index == 1u);
        // Its start, and its change from there.
        var ends = vec2(to_tens(unpack(line.x).rgb), to_tens(along(line).rgb));
        // Endpoints can be coarse, so the weights are chosen again for the line that a decoder gets.
        for (var visit = 0u; ; visit++) {
            let positions = positions_of(texels, part, projection_onto(from_tens(ends.x), from_tens(ends.y)));
            let nearest = weigh(positions, load_spacing(weight_range_of(trial.task)));
            trial.weights += select(vec2(0u), nearest.ranks.xz + 16u * nearest.ranks.yw, visit != 0u);
            let sums = to_sums(texels, part, nearest.shares);
            if visit > hidden_zero() {
                // Unpacked again, or the line would have kept six registers since `positions_of`.
                let kept = hidden(ends.xyxy);
                trial.gain += gain_of(sums, from_tens(kept.x), from_tens(kept.y));
                break;
            }
            let fitted = regress_logs(from_words(frame), sums, class_of(trial.task));
            let stored = store_line(fitted, class_of(trial.task), endpoint_range_of(trial.task));
            trial.endpoints = select(vec4(stored.ranks, trial.endpoints.zw), vec4(trial.endpoints.xy, stored.ranks), index == 1u);
            let start = to_frame(from_words(frame), stored.line.start);
            ends = vec2(to_tens(start), to_tens(to_frame(from_words(frame), stored.line.end) - start));
        }
    }
    return trial;
}

fn best_trial(frame: vec2<u32>, texels: Texels, pattern: Split) -> Trial {
    // Of the trial with one line: its endpoints with its task in their last byte, its weights, and its gain.
    var whole = vec4(0u);
    var whole_gain = 0;
    var best = Trial();
    // With a `break` after the trial, Mesa 22's GL driver would spoil its result while a neighbour runs a second one.
    for (var index = 0u; index < line_count(pattern); index++) {
        whole = vec4(best.endpoints.x, best.endpoints.y + (best.task << 24u), best.weights);
        whole_gain = best.gain;
        best = run_trial(frame, texels, select(ONE_LINE, pattern, index == 1u));
    }
    if (pattern != ONE_LINE) & (whole_gain >= best.gain) {
        best = Trial(whole_gain, whole.y >> 24u, vec4(whole.x, whole.y & 0xFFFFFFu, 0u, 0u), whole.zw);
    }
    return best;
}

// For the packer. A trial has made the ranks already, and they stand in for the line.
fn encode_endpoints(ranks: Line, form_class: u32, range: Range) -> Endpoints {
    return Endpoints(4u * form_class + 3u, ranks, false);
}

fn transcode(invocation: vec2<u32>, place: u32) {
    let header = read_header(invocation);
    let range = half_range(header);
    if all(range.low == range.high) | header.is_reserved {
        // A void extent with no extent, of half floats. It is stored here, or its colour would wait through the trials.
        let color = select(range.low, vec3(0u), header.is_reserved);
        store_block(place, vec4(0xFFFFFFFCu, 0xFFFFFFFFu, color.r + (color.g << 16u), color.b + (HALF_ONE << 16u)));
    } else {
        let frame = frame_round(to_logs(range.low), to_logs(range.high));
        let texels = renewed(framed(header, frame));
        let best = best_trial(to_words(frame), texels, select(whole_vector(tables.nearest_patterns[header.shape]).x, ONE_LINE, is_zero(header.subsets)));
        let weights = and4(vec4(best.weights, shr2(best.weights, 4u)).xzyw, 0x0F0F0F0Fu);
        let split = best.task >> 4u;
        let weight_range = whole_vector(tables.astc.ranges[weight_range_of(best.task)]).x;
        store_block(place, pack_block(Symbolic(split, 0x11u * class_of(best.task), weight_range, endpoint_range_of(best.task), best.endpoints, weights)));
    }
}

// ---- Only in the kernel: what follows from a trial's task. Looked up at each use, it takes no registers.

// A part without alpha.
fn colors_of(split: Split, line: u32) -> Part {
    return Part(part_of(split, line).texels, 0xFFFFFFu);
}

fn class_of(task: u32) -> u32 {
    return (task >> 2u) & 3u;
}

fn weight_range_of(task: u32) -> u32 {
    return byte_of(whole_vector(tables.astc.options[kind_of(task >> 4u)].steps).w, task);
}

fn endpoint_range_of(task: u32) -> Range {
    return load_range(byte_of(whole_vector(tables.astc.options[kind_of(task >> 4u)].each[task & 3u]).w, class_of(task)));
}
