// Blocks that ASTC holds as they are: one line with 8-bit ends, and weights in thirds or halves.
//
// With so few weights there is room for eight whole bytes of endpoints, so nothing is quantised.
//
// 1. Turn BC's indices into weights that count along the line, all sixteen at once.
// 2. Put the darker end first, and mirror the weights if that swapped the ends.
// 3. Write the header, the endpoints from bit 17 up, and the weights from the top bit down ("Block Layout").

#import transcode/astc/lines
#import transcode/astc/pack/block
#import transcode/astc/pack/digits
#import transcode/astc/quantize/endpoints
#import vectors

// The low bit of each of sixteen 2-bit fields.
const LOW_BITS = 0x55555555u;

// BC's indices count both ends first: 0, 3, 1, 2 along the line, or with halves 0, 2, 1.
fn to_weights(indices: u32, has_thirds: bool) -> u32 {
    let low = indices & LOW_BITS;
    let high = (indices >> 1u) & LOW_BITS;
    return low + low + select(high, low ^ high, has_thirds);
}

// `weights` has two bits per texel.
fn pack_line(line: Line, weights: u32, has_thirds: bool) -> vec4<u32> {
    // The other order would mean blue contraction.
    let ordered = darker_first(line);
    var sequence = select(weights, select(2u, 3u, has_thirds) * LOW_BITS - weights, ordered.x != line.x);
    if !has_thirds {
        // Three groups of five trits. The last trit, alone, is its own code.
        let codes = vec4(pack_trits(sequence), pack_trits(sequence >> 10u), pack_trits(sequence >> 20u), sequence >> 30u);
        sequence = pack(vec4<i32>(codes));
    }
    let header = select(block_mode(1u, false), block_mode(2u, false), has_thirds) + (RGBA << 13u);
    let values = interleave(ordered);
    return vec4(vec3(header, shr2(values, 15u)) + vec3(values.x << 17u, values.y << 17u, 0u), reverseBits(sequence));
}

// Whether all sixteen 2-bit indices are the same.
fn is_one_index(indices: u32) -> bool {
    return indices == (indices & 3u) * LOW_BITS;
}

// The low bits of sixteen 2-bit fields, as a bit per texel. Each step closes every other gap.
fn to_texel_bits(fields: u32) -> u32 {
    var bits = fields & LOW_BITS;
    bits = (bits | (bits >> 1u)) & 0x33333333u;
    bits = (bits | (bits >> 2u)) & 0x0F0F0F0Fu;
    bits = (bits | (bits >> 4u)) & 0x00FF00FFu;
    return (bits | (bits >> 8u)) & 0xFFFFu;
}
