// A colour block of BC1, BC2 or BC3 as the source of an ETC2 block: four colours, and the set of texels that has each.
//
// Each kernel supplies `HAS_ALPHA_BLOCK`, `NEVER_TRANSPARENT`.

#import decode/color
#import grid
#import transcode/etc2/measures
#import transcode/halves/words
#import vectors

// In the order of BC's indices: both ends of the line, and then what lies between them.
struct ColorSource {
    // Of each colour: its channels, a byte each.
    packed: vec4<u32>,
    // Of each colour: the sum of its channels.
    brightness: vec4<i32>,
    // The low bits of all indices, and above them the high bits.
    index_bits: u32,
    // The transparent texels. They have none of the colours.
    holes: u32,
    // Whether some texels have the opaque black that is off the line.
    has_black: bool,
}

// Exchanges each bit of `mask` with the one that is `distance` above it.
fn exchange(word: u32, mask: u32, distance: u32) -> u32 {
    let differences = (word ^ (word >> distance)) & mask;
    return word ^ differences ^ (differences << distance);
}

// A bit's place has five digits. In BC they are y1 y0 x1 x0 b, where b tells the index's low bit from its high one.
// Each step exchanges two digits, and the result has b x1 x0 y1 y0.
fn by_columns(indices: u32) -> u32 {
    let by_bit = exchange(indices, 0x0000AAAAu, 15u);
    return exchange(exchange(exchange(by_bit, 0x00F000F0u, 4u), 0x0C0C0C0Cu, 2u), 0x22222222u, 1u);
}

fn read_palette(block: vec2<u32>) -> ColorSource {
    let ends = vec2(block.x & 0xFFFFu, block.x >> 16u);
    let has_four_colors = HAS_ALPHA_BLOCK | (ends.x > ends.y);
    let packed = read_colors(block, has_four_colors, vec4(0u)).palette;
    let bits = by_columns(block.y);
    let blacks = select(bits & (bits >> 16u), 0u, has_four_colors);
    // Between equal ends, all colours are one. They must stay in one group, or the block would not stay flat.
    let index_bits = select(bits, blacks * 0x10001u, ends.x == ends.y);
    let brightness = channel_of(packed, 0u) + channel_of(packed, 1u) + channel_of(packed, 2u);
    let has_black = NEVER_TRANSPARENT & (blacks != 0u);
    return ColorSource(packed, brightness, index_bits, select(blacks, 0u, NEVER_TRANSPARENT), has_black);
}

fn holes_of(colors: ColorSource) -> u32 {
    return colors.holes;
}

// Whether all texels have one index.
fn is_flat(colors: ColorSource) -> bool {
    return colors.index_bits == (colors.index_bits & 0x10001u) * 0xFFFFu;
}

// The used colour at the start of the line, or else black; the used colour at its end; and its first half.
fn cuts_of(colors: ColorSource) -> vec3<u32> {
    let texels = texels_of(colors);
    let start = select(select(texels.z, texels.x, texels.x != 0u), texels.w, colors.has_black);
    return vec3(start, select(texels.w, texels.y, texels.y != 0u), texels.x | texels.z);
}

fn group_of(colors: ColorSource, texels: u32) -> Group {
    let counts = count_in(colors, texels);
    return to_group(colors.brightness, counts, weighted_sum(colors, counts));
}

fn moments_of(colors: ColorSource) -> Moments {
    let counts = count_in(colors, 0xFFFFu);
    return Moments(weighted_sum(colors, counts), moment(colors, counts, 0xF0F0u, 0xFF00u), moment(colors, counts, 0xAAAAu, 0xCCCCu));
}

fn brighter_than(colors: ColorSource, limit: i32) -> u32 {
    return dot(select(vec4(0u), texels_of(colors), colors.brightness > vec4(limit)), vec4(1u));
}

// How many texels of a set have each colour.
fn count_in(colors: ColorSource, among: u32) -> vec4<i32> {
    let texels = and4(texels_of(colors), among);
    return vec4<i32>(vec4(countOneBits(texels.x), countOneBits(texels.y), countOneBits(texels.z), countOneBits(texels.w)));
}

// The sum of the colours, each times its weight.
fn weighted_sum(colors: ColorSource, weights: vec4<i32>) -> vec3<i32> {
    // Unpacked once and for all, the channels would take twelve registers.
    let packed = hidden(colors.packed);
    return vec3(dot(channel_of(packed, 0u), weights), dot(channel_of(packed, 1u), weights), dot(channel_of(packed, 2u), weights));
}

// `odd` and `far` are the texels whose x, or y, has bit 0 and bit 1 set.
fn moment(colors: ColorSource, counts: vec4<i32>, odd: u32, far: u32) -> vec3<i32> {
    return weighted_sum(colors, 2 * count_in(colors, odd) + 4 * count_in(colors, far) - 3 * counts);
}

// ---- Only in the kernel: unpacking what would take too many registers.

// The set of each colour.
fn texels_of(colors: ColorSource) -> vec4<u32> {
    let bits = hidden(vec4(colors.index_bits)).x;
    let low = bits & 0xFFFFu;
    let high = bits >> 16u;
    return vec4(0xFFFFu ^ (low | high), low & ~high, high & ~low, (low & high) ^ colors.holes);
}
