// Cutting a BC7 block in two where its texels lie along a bend.
//
// The outline of a glyph runs from clear to black, and then from black to white. No one line fits that, but two do.
// The texels at the corner lie on both, so they may go to either partition, and that lets many patterns fit.
//
// 1. The chord is the line between the block's extremes. Measure where each texel lies along it, and how far from it.
// 2. The corner is the texel that is farthest from the chord.
// 3. A cut goes through the corner, or in one of two other ways. Note each texel's side, and how near the cut it is.

#import bits
#import grid
#import texels
#import transcode/astc/fit/texels
#import transcode/astc/fit/weights
#import transcode/astc/lines
#import transcode/astc/split/nearest_pattern
#import vectors

// Cut 0 goes through the corner. These go through the middle of the chord, and halfway between it and the corner.
const IN_HALVES = 1u;
const ALONG_CHORD = 2u;

// These are positions, of which the chord has 255.
// A higher one lets more patterns fit, but gives up the faintest texels of an edge.
const NEAR_CUT = 2;
const FAR_FROM_CUT = 78;
// A corner at the very end of the chord would leave no texel on one side.
const SHORTEST_ARM = 6;

// The texels as one cut sees them.
struct Chord {
    // A word per row, and a byte per texel: its position, or for a cut along the chord its distance.
    values: vec4<u32>,
    // The distance and the position of the texel that is farthest from the chord.
    corner: vec2<i32>,
}

// `line` is between the extremes of the whole block.
fn chord_of(texels: Texels, line: Line, cut: u32) -> Chord {
    let projection = projection_onto(unpack(line.x), along(line));
    var values = vec4(0u);
    // With its position below it, the largest distance says where it is.
    var key = 0;
    for (var row = 0u; row < rolled(4u); row++) {
        let colors = texel_row(texels, row);
        let positions = row_positions(colors, projection);
        let shares = nearest_shares(vec4(positions)).x;
        let distances = distance_of(colors.x, line, byte_of(shares, 0u)) + (distance_of(colors.y, line, byte_of(shares, 1u)) << 8u)
            + (distance_of(colors.z, line, byte_of(shares, 2u)) << 16u) + (distance_of(colors.w, line, byte_of(shares, 3u)) << 24u);
        values = vec4(values.yzw, select(positions, distances, cut == ALONG_CHORD));
        key = max(key, largest(unpack(distances) * 0x100 + unpack(positions)));
    }
    return Chord(values, vec2(key >> 8u, key & 0xFF));
}

fn leanings_of(chord: Chord, cut: u32) -> Leanings {
    let corner = chord.corner;
    let is_along = cut == ALONG_CHORD;
    let at_corner = min(max(corner.y, SHORTEST_ARM), i32(LINE_END) - SHORTEST_ARM);
    let middle = select(select(at_corner, 128, cut == IN_HALVES), corner.x >> 1u, is_along);
    // Along the chord, far is 5/8 of the way from the cut to either side.
    let bounds = select(vec2(NEAR_CUT, FAR_FROM_CUT), vec2(0, (5 * corner.x) >> 4u), is_along);
    var leanings = Leanings();
    for (var row = 0u; row < rolled(4u); row++) {
        let offsets = unpack(row_word(chord.values, row)) - middle;
        let counted = row_bits(abs(offsets) > bounds.xxxx) + (row_bits(abs(offsets) > bounds.yyyy) << 16u);
        leanings = Leanings(leanings.beyond + (row_bits(offsets > vec4(0)) << (4u * row)), leanings.counted + (counted << (4u * row)));
    }
    return leanings;
}

// ---- Only in the kernel: a row at a time.

// From a colour to the line at that share: a quarter of the sum over the channels.
fn distance_of(color: u32, line: Line, share: u32) -> u32 {
    let nearest = shr2(to_channel_pairs(line.x) * (WEIGHT_STEPS - share) + to_channel_pairs(line.y) * share, 6u);
    return u32(dot(abs(from_channel_pairs(and2(nearest, LOW_BYTES)) - from_channel_pairs(to_channel_pairs(color))), vec4(1))) >> 2u;
}
