// A BC colour block as four colours, and the set of texels that has each.
//
// A set has a bit per texel, in ETC2's order: down each column, from the left.
//
// Each kernel supplies `HAS_ALPHA_BLOCK`, `NEVER_TRANSPARENT`.

#import decode/color
#import grid
#import vectors

const LEFT_HALF = 0x00FFu;
const TOP_HALF = 0x3333u;

// In the order of BC's indices: both ends of the line, and then what lies between them.
struct FourColors {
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

fn read_palette(block: vec2<u32>) -> FourColors {
    let ends = vec2(block.x & 0xFFFFu, block.x >> 16u);
    let has_four_colors = HAS_ALPHA_BLOCK | (ends.x > ends.y);
    let packed = read_colors(block, has_four_colors, vec4(0u)).palette;
    let bits = by_columns(block.y);
    let blacks = select(bits & (bits >> 16u), 0u, has_four_colors);
    // Between equal ends, all colours are one. They must stay in one group, or the block would not stay flat.
    let index_bits = select(bits, blacks * 0x10001u, ends.x == ends.y);
    let brightness = channel_of(packed, 0u) + channel_of(packed, 1u) + channel_of(packed, 2u);
    let has_black = NEVER_TRANSPARENT & (blacks != 0u);
    return FourColors(packed, brightness, index_bits, select(blacks, 0u, NEVER_TRANSPARENT), has_black);
}

// Whether all texels have one index.
fn is_flat(colors: FourColors) -> bool {
    return colors.index_bits == (colors.index_bits & 0x10001u) * 0xFFFFu;
}

// How many texels of a set have each colour.
fn count_in(colors: FourColors, among: u32) -> vec4<i32> {
    let texels = and4(texels_of(colors), among);
    return vec4<i32>(vec4(countOneBits(texels.x), countOneBits(texels.y), countOneBits(texels.z), countOneBits(texels.w)));
}

// The sum of the colours, each times its weight.
fn weighted_sum(colors: FourColors, weights: vec4<i32>) -> vec3<i32> {
    // Unpacked once and for all, the channels would take twelve registers.
    let packed = hidden(colors.packed);
    return vec3(dot(channel_of(packed, 0u), weights), dot(channel_of(packed, 1u), weights), dot(channel_of(packed, 2u), weights));
}

// The texels of the chosen colours.
fn texels_where(colors: FourColors, is_chosen: vec4<bool>) -> u32 {
    return dot(select(vec4(0u), texels_of(colors), is_chosen), vec4(1u));
}

// To 8 bits, by repeating the top ones. The product is the rank twice in a row, and ends at bit 14.
fn widen_rank(rank: i32, bits: u32) -> i32 {
    return (rank * i32(((1u << bits) + 1u) << (14u - 2u * bits))) >> 6u;
}

// ---- Only in the kernel: unpacking what would take too many registers.

fn channel_of(packed: vec4<u32>, channel: u32) -> vec4<i32> {
    return vec4<i32>(and4(shr4(packed, 8u * channel), 0xFFu));
}

// The set of each colour.
fn texels_of(colors: FourColors) -> vec4<u32> {
    let bits = hidden(vec4(colors.index_bits)).x;
    let low = bits & 0xFFFFu;
    let high = bits >> 16u;
    return vec4(0xFFFFu ^ (low | high), low & ~high, high & ~low, (low & high) ^ colors.holes);
}
