// BC6H to ASTC HDR. Negative values become 0.
//
// 1. Decode all sixteen texels. A block of one colour becomes a flat block ("Void-Extent Blocks").
// 2. Take their logarithms, between which ASTC interpolates.
// 3. Run a trial with one line. If the block has two regions, run another in the pattern nearest to its shape.
// 4. Pack the trial with the lesser error.
//
// A trial finds each partition's extremes, and chooses its count of weights by how long and how tinted those lines
// are. It then fits each line, stores its endpoints, and places the texels on the line that a decoder will get.
//
// Needs: astc_tables, bits, decode/bc6h, transcode/hdr_endpoints, transcode/hdr_texels, transcode/lines,
// transcode/pack, transcode/ranges.

alias Span = vec4<u32>;

struct Tables {
    astc: AstcTables,
    // As in decode/bc6h_tables.wgsl.
    shapes: array<vec4<u32>, 32>,
    modes: array<vec4<u32>, 32>,
    // x: the pattern that is nearest to each shape.
    nearest_patterns: array<vec4<u32>, 32>,
    layouts: array<HdrLayout, 13>,
    // By the count of bits in a size: the layouts that can hold it as c, as b, and as twice d.
    holders: array<vec4<u32>, 17>,
}

@group(0) @binding(3) var<uniform> tables: Tables;

// A task is a nibble: 4 times a class of endpoints, plus an option among the split's ranges.
const TWELVE_WEIGHTS = 0xAu;
const SIXTEEN_WEIGHTS = 0xBu;
const EIGHT_WEIGHTS_OF_ONE_TINT = 0x7u;
const THREE_WEIGHTS = 0x8u;
const FOUR_WEIGHTS = 0x9u;

// These count in logarithms, of which 512 are one stop.
// On a line up to this long, precise endpoints are worth more than further weights, so it gets 12 and not 16.
const SHORT_LINE = 400;
// Channels this far apart, four stops, fit only the coarsest layouts. Their endpoints get all the bits that 3
// weights leave.
const SATURATED = 2048;

struct Trial {
    error: i32,
    split: Split,
    task: u32,
    // The ranks of each partition's endpoints.
    endpoints: vec4<u32>,
    weights: vec2<u32>,
}

// How far a colour's channels lie apart.
fn spread(color: vec3<i32>) -> i32 {
    return largest(color.rgbb) + largest(-color.rgbb);
}

// `sizes` has the most, among the lines, of the length, the spread along it, and the spread at its end.
fn choose_task(split: Split, sizes: vec3<i32>) -> u32 {
    let on_one_line = select(TWELVE_WEIGHTS, SIXTEEN_WEIGHTS, sizes.x > SHORT_LINE);
    let if_pale = select(FOUR_WEIGHTS, EIGHT_WEIGHTS_OF_ONE_TINT, 4 * sizes.y < sizes.x);
    return select(on_one_line, select(if_pale, THREE_WEIGHTS, sizes.z > SATURATED), split.pattern != 0u);
}

fn run_trial(texels: HdrTexels, split: Split) -> Trial {
    // A byte from `extremes` for each partition.
    var ends = 0u;
    var sizes = vec3(0);
    for (var index = 0u; index < line_count(split); index++) {
        let numbers = extremes(texels, part_of(split, index).texels);
        let line = line_between(texels, numbers);
        let along = line.end - line.start;
        ends += numbers << (8u * index);
        sizes = max(sizes, vec3(largest(abs(along).rgbb), spread(along), spread(line.end)));
    }

    let task = choose_task(split, sizes);
    let form_class = task >> 2u;
    let steps = i32(byte_of(tables.astc.options[kind_of(split)].steps.x, task));
    let range = load_range(byte_of(tables.astc.options[kind_of(split)].ranges[form_class], task));
    var trial = Trial(0, split, task, vec4(0u), vec2(0u));
    for (var index = 0u; index < line_count(split); index++) {
        let part = part_of(split, index).texels;
        let line = regress(texels, part, projection_onto(line_between(texels, byte_of(ends, index)), steps), form_class);
        let stored = store_line(line, form_class, range);

        // Endpoints can be coarse, so the weights are chosen again for the line that a decoder gets.
        let placed = place_texels(texels, part, stored.line, steps);
        trial.error += placed.error;
        trial.endpoints = select(stored.ranks.xyxy, vec4(trial.endpoints.xy, stored.ranks), index == 1u);
        trial.weights += placed.nibbles;
    }
    return trial;
}

fn best_trial(texels: HdrTexels, pattern: u32) -> Trial {
    var best = Trial(0x7FFFFFFF, Split(), 0u, vec4(0u), vec2(0u));
    var split = Split();
    loop {
        let trial = run_trial(texels, split);
        if trial.error < best.error {
            best = trial;
        }
        if split.pattern == pattern {
            break;
        }
        split.pattern = pattern;
    }
    return best;
}

// For the packer. A trial has made the ranks already, and they stand in for the line.
fn encode_endpoints(ranks: Line, form_class: u32, range: Range) -> Endpoints {
    return Endpoints(4u * form_class + 3u, ranks, false);
}

fn transcode(invocation: vec2<u32>) -> vec4<u32> {
    let header = read_header(invocation);
    let halves = HdrTexels(two_rows(header, 0u), two_rows(header, 2u));
    let first = select(vec3<u32>(texel_at(halves, 0u)), vec3(0u), header.is_reserved);
    if !(is_flat(halves) | header.is_reserved) {
        let pattern = select(tables.nearest_patterns[header.shape].x, 0u, header.subsets == 0u);
        let best = best_trial(HdrTexels(to_logs(halves.upper), to_logs(halves.lower)), pattern);
        let ranges = tables.astc.options[kind_of(best.split)].ranges;
        let form_class = best.task >> 2u;
        let weight_range = load_range(byte_of(ranges.x, best.task));
        let endpoint_range = load_range(byte_of(select(ranges.y, ranges.z, form_class == 2u), best.task));
        return pack_block(Symbolic(best.split, form_class, weight_range, endpoint_range, best.endpoints, vec4(best.weights, 0u, 0u)));
    }
    // A void extent with no extent, of half floats.
    return vec4(0xFFFFFFFCu, 0xFFFFFFFFu, first.r + (first.g << 16u), first.b + (HALF_ONE << 16u));
}
