// BC1 to ASTC. A block is one line with 3 or 4 weights, which ASTC holds as it is. Only holes need work: texels
// that are transparent, or in `bc1rgb` black.
//
// 1. A block of one index becomes a flat block.
// 2. A block without holes keeps its line and its indices.
// 3. Holes and one colour become a line from the hole to that colour.
// 4. Holes and more colours become two partitions. The pattern that best keeps the holes apart is looked up, and
//    each partition that has holes is left with one colour, the mean of its others.

#import bits
#import decode/bc1
#import decode/color
#import grid
#import transcode/astc/divide
#import transcode/astc/lines
#import transcode/astc/pack/block
#import transcode/astc/pack/four_colors
#import transcode/astc/quantize/ranges
#import transcode/astc/split/holding_patterns
#import transcode/store_block
#import vectors

// Three weights leave 48 ranks to the endpoints. As constants, these take no registers.
const RANGE_OF_3 = 0x01000302u;
const RANGE_OF_48 = Range(13u, 47u, 3u, 4u, 5632, -252);
// How many patterns with all holes on one side are tried, from the tightest up. More would take longer, and
// seldom find a better one.
const PATTERNS_AROUND_HOLES = 8u;

// The texels that use each entry of the palette.
struct Users {
    // The start, the middle and the end of the line.
    colors: vec3<u32>,
    holes: u32,
}

fn user_counts(users: Users, side: u32) -> vec3<i32> {
    let texels = users.colors;
    return vec3<i32>(vec3(countOneBits(texels.x & side), countOneBits(texels.y & side), countOneBits(texels.z & side)));
}

// Beside holes there is room for one colour. This is the squared error of the best, in half lines.
fn side_loss(users: Users, side: u32) -> i32 {
    let counts = user_counts(users, side);
    return select(min(counts.y + 4 * min(counts.x, counts.z), counts.x + counts.z), 0, is_zero(side & users.holes));
}

// Best is a partition with the holes and one colour. Failing that, one end of the line gets its own.
fn pattern_around_holes(users: Users) -> u32 {
    var pattern = 0u;
    var least_loss = 0x7FFFFFFF;
    var found = PartitionSearch();
    for (var attempt = 0u; (attempt < PATTERNS_AROUND_HOLES + 2u) & (least_loss > 0); attempt++) {
        if is_zero(attempt) | (attempt >= PATTERNS_AROUND_HOLES) {
            found = search_for(select(select(users.colors.z, users.colors.x, attempt == PATTERNS_AROUND_HOLES), users.holes, is_zero(attempt)));
        }
        found = next_partition(found);
        if found.holders != 0u {
            let candidate = pattern_of(found);
            let loss = side_loss(users, candidate) + side_loss(users, ~candidate);
            pattern = select(pattern, candidate, loss < least_loss);
            least_loss = min(least_loss, loss);
        }
    }
    return pattern;
}

// Two partitions. One with holes runs from the hole to its mean colour, and one without keeps the line.
fn split_around_holes(line: Line, hole: u32, users: Users) -> Symbolic {
    let split = pattern_around_holes(users);
    var lines = vec4(0u);
    // The texels at the start of their line, and at its end. The rest are halfway.
    var at_ends = vec2(0u);
    for (var index = 0u; index < line_count(split); index++) {
        let side = part_of(split, index).texels;
        let has_holes = (side & users.holes) != 0u;
        let counts = user_counts(users, side);
        let shares = 2 * counts.xz + counts.y;
        let mean = divide_to_bytes(unpack(line.x) * shares.x + unpack(line.y) * shares.y, max(shares.x + shares.y, 1));
        lines = vec4(lines.zw, select(line, Line(hole, pack(mean) | hole), has_holes));
        at_ends += and2(select(users.colors.xz, vec2(users.holes, ~users.holes), has_holes), side);
    }
    let weights = EACH_BYTE + to_bytes(at_ends.y) - to_bytes(at_ends.x);
    // Both partitions have class 2. With a constant class, loops over channels would be unrolled. Some drivers run
    // even the code that no block needs, but its loops only once.
    let classes = rolled(0x22u);
    return Symbolic(split, classes, RANGE_OF_3, RANGE_OF_48, lines, weights);
}

fn to_astc(invocation: vec2<u32>) -> vec4<u32> {
    let block = load_block(invocation, 0u);
    let has_thirds = (block.x & 0xFFFFu) > (block.x >> 16u);
    let colors = read_header(invocation);
    let palette = colors.palette;
    if is_one_index(colors.indices) {
        return pack_flat(color_at(colors, 0u));
    }

    var line = palette.xy;
    var weights = to_weights(colors.indices, has_thirds);
    let holes = select(colors.indices & (colors.indices >> 1u) & LOW_BITS, 0u, has_thirds);
    if holes != 0u {
        let low = to_texel_bits(colors.indices);
        let high = to_texel_bits(colors.indices >> 1u);
        let users = Users(vec3(~(low | high) & 0xFFFFu, high & ~low, low & ~high), low & high);
        let is_only_color = users.colors == vec3(users.holes ^ 0xFFFFu);
        if !any(is_only_color) & (line.x != line.y) {
            return pack_block(split_around_holes(line, palette.w, users));
        }
        line = Line(palette.w, select(select(palette.x, palette.z, is_only_color.y), palette.y, is_only_color.z));
        weights = ~(3u * holes);
    }
    return pack_line(line, weights, has_thirds | (holes != 0u));
}

// ---- Only in the kernel: storing.

fn transcode(invocation: vec2<u32>, place: u32) {
    store_block(place, to_astc(invocation));
}
