// BC7 to ASTC. The block's mode says which split its encoder found, so most blocks need few trials.
//
// 1. Decode all sixteen texels. A block of one colour becomes a flat block.
// 2. Estimate the loss of one line through all of them.
// 3. Estimate the block's own splits: the rotated channel on a second plane, or the ASTC patterns that are nearest to
//    its shape.
// 4. Estimate the pattern for a cut at the corner of the texels' bend, and at an edge those for two more cuts.
// 5. Fit the best candidate, and pack it.
//
// Steps 3 and 4 are taken only while the least loss so far makes them worth their time.

#import bits
#import decode/bc7
#import grid
#import texels
#import transcode/astc/fit/exact_alpha
#import transcode/astc/fit/texels
#import transcode/astc/lines
#import transcode/astc/pack/block
#import transcode/astc/quantize/range_options
#import transcode/astc/split/at_bends
#import transcode/astc/split/estimate
#import transcode/astc/split/nearest_pattern
#import transcode/astc/tables/bc7
#import transcode/store_block
#import vectors

// No word of trials in `find_best` ever equals this.
const IMPOSSIBLE_TRIALS = 0xFFFFFFFFu;

// These are losses. A higher one is faster, and blurs faint edges.
// Above this one, an error of about 1, the block's own splits are tried.
const WORTH_OWN_SPLIT = 300u;
// Above this one, an error of about 3, a block at an edge gets its first cut.
const WORTH_CUT_AT_EDGE = 3000u;
// Above this one, an error of about 8, any block gets that, and one at an edge gets all trials.
const WORTH_MORE_SPLITS = 16000u;
// In 8-bit steps. Alpha that varies more than this is an edge, even if the encoder missed 0 and 255.
const STEEP_ALPHA = 64u;

// Whether the block is on the outline of a shape. Fonts and icons consist of such blocks, so they get a longer search.
fn is_at_edge(alphas: AlphaRange) -> bool {
    return (alphas.y - alphas.x > STEEP_ALPHA) | (pins_texels(alphas) & (is_zero(alphas.x) | (alphas.y == 255u)));
}

fn decode_texels(header: Header) -> Texels {
    var texels = Texels();
    for (var row = 0u; ; row++) {
        texels = with_last_row(texels, decode_row(header, row));
        if is_last(row, 4u) {
            break;
        }
    }
    return texels;
}

// The trials after the first have a bit each, in their order: two for the block's own splits, and three for the cuts.
const OWN_SPLITS = 0x03u;
const FIRST_CUT = 2u;
const ALL_TRIALS = 0x1Fu;
const NO_TRIAL = 5u;
// In the same word: a flag, the block's shape, the numbers of its two extreme texels, and at the top its own split if that is by channel.
const IS_AT_EDGE = 0x80u;
const SHAPE_SHIFT = 8u;
const ENDS_SHIFT = 16u;

// The trials for the splits that the block's encoder found: one for two subsets or a scalar channel, two for three
// subsets, and otherwise none. The word also has the shape, or the split by that channel.
fn own_splits(header: Header) -> u32 {
    let of_shape = select(select(1u, OWN_SPLITS, header.shape >= 64u), 0u, is_zero(header.subsets)) + (header.shape << SHAPE_SHIFT);
    return select(1u + by_channel((firstTrailingBit(header.scalar_channel) >> 3u) & 3u), of_shape, is_zero(header.scalar_channel));
}

fn find_best(texels: Texels, at_limits: u32, energy: u32, own: u32, alphas: AlphaRange) -> Candidate {
    var trials = own + select(1u << FIRST_CUT, IS_AT_EDGE + (7u << FIRST_CUT), is_at_edge(alphas));
    var best = Candidate(NO_CHOICE, ONE_LINE);
    var split = ONE_LINE;
    loop {
        // This always holds. It stands for `until_break`, with which VideoCore would spill more.
        while trials != IMPOSSIBLE_TRIALS {
            best = estimate(texels, at_limits, energy, split, best);
            let trial = next_trial(trials, best);
            if trial >= FIRST_CUT {
                break;
            }
            trials -= 1u << trial;
            let pattern = lane_of(tables.nearest_patterns[(trials >> SHAPE_SHIFT) & 127u], trial);
            split = select(pattern, trials & by_channel(3u), has_planes(trials));
        }
        // Cuts have a loop of their own, since some drivers run all of a loop's code in each round.
        let trial = next_trial(trials, best);
        if trial == NO_TRIAL {
            break;
        }
        trials -= 1u << trial;
        let cut = trial - FIRST_CUT;
        let ends = trials >> ENDS_SHIFT;
        let line = Line(texel_at(texels, ends), texel_at(texels, ends >> 4u));
        split = nearest_pattern(leanings_of(chord_of(texels, line, cut), cut));
    }
    return best;
}

fn transcode(invocation: vec2<u32>, place: u32) {
    let header = read_header(invocation);
    let own = hidden(vec4(own_splits(header))).x;
    let texels = decode_texels(header);
    let whole = extremes(texels, part_of(ONE_LINE, 0u));
    if whole.line.x == whole.line.y {
        store_block(place, pack_flat(whole.line.x));
    } else {
        let facts = own + (numbers_of(texels, whole.line) << ENDS_SHIFT);
        let at_limits = limit_bits(texels);
        let energy = energy_of(texels);
        let kept = renewed(texels);
        store_block(place, pack_block(fit(kept, at_limits, find_best(kept, at_limits, energy, facts, whole.alphas))));
    }
}

// ---- Only in the kernel: one loop for all trials, and what the twin has from its vectors.

// The first of those left that is still worth its time.
fn next_trial(trials: u32, best: Candidate) -> u32 {
    let loss = loss_of(best.choice);
    let first_cut = select(0u, 1u << FIRST_CUT, ((trials & IS_AT_EDGE) != 0u) & (loss > WORTH_CUT_AT_EDGE));
    let worthwhile = select(select(0u, OWN_SPLITS, loss > WORTH_OWN_SPLIT) + first_cut, ALL_TRIALS, loss > WORTH_MORE_SPLITS);
    return firstTrailingBit((trials & worthwhile) + (1u << NO_TRIAL));
}

// Four bits for each end of a line between two of the texels. Mali has no registers left for the ends themselves.
fn numbers_of(texels: Texels, line: Line) -> u32 {
    // A bit for each texel that equals the first end, and in the upper half for the second.
    var bits = 0u;
    for (var row = 0u; ; row++) {
        let colors = texel_row(texels, row);
        bits += (row_bits(colors == line.xxxx) + (row_bits(colors == line.yyyy) << 16u)) << (4u * row);
        if is_last(row, 4u) {
            break;
        }
    }
    let first = firstTrailingBit(bits);
    let second = firstTrailingBit(bits >> 16u);
    return first + 16u * second;
}

// Only the low four bits of `number` count.
fn texel_at(texels: Texels, number: u32) -> u32 {
    return lane_of(texel_row(texels, (number >> 2u) & 3u), number & 3u);
}

// A bit for each texel of alpha 0, and in the upper half for each of 255.
fn limit_bits(texels: Texels) -> u32 {
    var bits = 0u;
    for (var row = 0u; ; row++) {
        let alphas = shr4(texel_row(texels, row), 24u);
        bits += (row_bits(alphas < vec4(1u)) + (row_bits(alphas == vec4(255u)) << 16u)) << (4u * row);
        if is_last(row, 4u) {
            break;
        }
    }
    return bits;
}
