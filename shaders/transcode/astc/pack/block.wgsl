// From a block as plain numbers to its 128 bits ("Block Layout").
//
// 1. Encode each partition's line as endpoint values. That may reverse the line, and so its weights.
// 2. Join all those values into one integer sequence, which goes above the header.
// 3. Write the header: the weight range and the count of planes ("Block Mode"), then the pattern and the endpoint
//    modes ("Color Endpoint Mode").
// 4. Join the weights into another sequence, which runs from the top bit down. The two bits below it name the
//    channel that has its own plane, or end the second partition's mode.
//
// Each kernel supplies `encode_endpoints`.

#import bits
#import transcode/astc/lines
#import transcode/astc/pack/sequence
#import transcode/astc/quantize/ranges
#import vectors

// A block as plain numbers.
struct Symbolic {
    split: Split,
    // A nibble for each partition: 1, 2 or 3, for 4, 6 or 8 endpoint values. If they differ, they are 2 and 3.
    classes: u32,
    // For `to_range`. It waits in one register while the endpoints are encoded.
    weight_range: u32,
    endpoint_range: Range,
    // The line of each partition.
    lines: vec4<u32>,
    // A word per row and a byte per texel: its rank, or with two planes a rank in each nibble.
    weights: vec4<u32>,
}

// What a kernel's `encode_endpoints` makes of a line.
struct Endpoints {
    mode: u32,
    // The ranks of the specification's v0, v2, v4 and v6, a byte each, then of v1, v3, v5 and v7.
    ranks: vec2<u32>,
    // Whether a decoder gets the line's end first, so that weights must count backwards.
    is_reversed: bool,
}

const EACH_NIBBLE = 0x11111111u;

// A bit per texel, as a byte per texel. A product has four copies of a row's bits, 7 bits apart, so that each bit
// lands at the start of a byte in one of them.
fn to_bytes(texels: u32) -> vec4<u32> {
    return and4(four_fields(texels, 4u, 15u) * 0x204081u, EACH_BYTE);
}

// The block mode of a 4x4 grid of weights.
fn block_mode(weight_range: u32, is_dual: bool) -> u32 {
    let is_high = weight_range >= 6u;
    let r = select(weight_range + 2u, weight_range - 4u, is_high);
    return select(0u, 0x400u, is_dual) + select(0u, 0x200u, is_high) + 0x40u + ((r & 1u) << 4u) + (r >> 1u);
}

// The bytes of two words in turn. Swapping the middle quarters of the 64 bits, and then those of each word, shuffles them.
fn interleave(words: vec2<u32>) -> vec2<u32> {
    return vec2(swap_middle_bytes((words.x & 0xFFFFu) + (words.y << 16u)), swap_middle_bytes((words.x >> 16u) + (words.y & 0xFFFF0000u)));
}

// Sixteen bytes, or with two planes thirty-two nibbles, as fields of `width` bits. Each step closes every other gap.
fn close_up(values: vec4<u32>, width: u32, is_dual: bool) -> vec4<u32> {
    let second_plane = and4(shr4(values, 4u), select(0u, 0x0F0F0F0Fu, is_dual));
    let bytes = values - 16u * second_plane + shl4(second_plane, width);
    // At most 6.
    let per_byte = select(width, width + width, is_dual);
    let even_bytes = and4(bytes, 0x00FF00FFu);
    let twos = even_bytes + shr4(bytes - even_bytes, 8u - per_byte);
    let rows = and4(twos, 0xFFFFu) + shl4(shr4(twos, 16u), 2u * per_byte);
    return vec4(rows.x, 0u, 0u, 0u) + placed_at(rows.y, 4u * per_byte) + placed_at(rows.z, 8u * per_byte) + placed_at(rows.w, 12u * per_byte);
}

// `steps - rank` in the fields where `masks` has ones. `steps` stands in every field.
fn mirror(ranks: vec4<u32>, steps: u32, masks: vec4<u32>) -> vec4<u32> {
    return ranks - and_each(ranks, masks) + and_each(steps - ranks, masks);
}

// `reversed` has the texels whose weights count backwards.
fn encode_weights(block: Symbolic, reversed: u32) -> vec4<u32> {
    let range = to_range(block.weight_range);
    let is_dual = has_planes(block.split);
    let each = select(EACH_BYTE, EACH_NIBBLE, is_dual);
    let ranks = mirror(block.weights, range.steps * each, 0xFFu * to_bytes(reversed));

    // Like `to_code`, for all weights at once, except that three ranks are their own digits. The sum carries the upper
    // half of the ranks into the top bit of their fields.
    let top = select(7u, 3u, is_dual);
    let is_upper = and4(shr4(ranks + ((1u << top) - 1u - max(range.steps >> 1u, 2u)) * each, top), each);
    let low = mirror(ranks, range.steps * each, ((2u << top) - 1u) * is_upper);
    // 11 / 32 is a third. Two planes have too few ranks for coarse bits.
    let coarse = and4(shr4(11u * low, 5u), select(3u * EACH_BYTE, 0u, is_dual));
    let has_trits = range.radix == 3u;
    let low_bits = select(ranks, coarse + coarse + is_upper, has_trits);
    let codes = Codes(close_up(low - 3u * coarse, 2u, is_dual).xy, close_up(low_bits, range.bits, is_dual));
    return encode_sequence(codes, select(16u, 32u, is_dual), range.bits, has_trits, false);
}

// Adds the values of a partition's endpoints, after `count` others.
fn with_endpoints(codes: Codes, count: u32, ranks: vec2<u32>, form_class: u32, range: Range) -> Codes {
    let digit_bits = select(2u, 3u, range.radix == 5u);
    var digits = 0u;
    var low_bits = vec2(0u);
    // From the last pair down, each moves the others up.
    for (var done = 0u; done <= form_class; done++) {
        let pair = form_class - done;
        let even = to_code(range, i32(byte_of(ranks.x, pair)));
        let odd = to_code(range, i32(byte_of(ranks.y, pair)));
        digits = (digits << (2u * digit_bits)) + even.x + (odd.x << digit_bits);
        let carried = low_bits.x >> (32u - 2u * range.bits);
        low_bits = vec2(low_bits.x << (2u * range.bits), low_bits.y << (2u * range.bits)) + vec2(even.y + (odd.y << range.bits), carried);
    }
    let position = count * range.bits;
    return Codes(
        codes.digits + placed_at(digits, count * digit_bits).xy,
        codes.low_bits + placed_at(low_bits.x, position) + placed_at(low_bits.y, position + 32u),
    );
}

fn pack_block(block: Symbolic) -> vec4<u32> {
    let split = block.split;
    let is_dual = has_planes(split);
    let has_two = has_partitions(split);
    let range = block.endpoint_range;

    // Each line makes way for its ranks. With one loop for this and the next, a phone would spill.
    var ranks = block.lines;
    // A nibble for each mode, and from bit 8 up the texels whose line is reversed.
    var modes = 0u;
    for (var index = 0u; index < select(1u, 2u, has_two); index++) {
        let endpoints = encode_endpoints(ranks.xy, (block.classes >> (4u * index)) & 3u, range);
        ranks = vec4(ranks.zw, endpoints.ranks);
        modes += (endpoints.mode << (4u * index)) + select(0u, part_of(split, index).texels << 8u, endpoints.is_reversed);
    }
    ranks = select(ranks.zwxy, ranks, has_two);
    var codes = Codes();
    var count = 0u;
    for (var index = 0u; index < select(1u, 2u, has_two); index++) {
        let form_class = (block.classes >> (4u * index)) & 3u;
        codes = with_endpoints(codes, count, select(ranks.xy, ranks.zw, index == 1u), form_class, range);
        count += 2u * form_class + 2u;
    }
    let values = encode_sequence(codes, count, range.bits, range.radix == 3u, range.radix == 5u);

    // 0x800 says two partitions. Each has a mode of its own: of class 1 or 2, or with its bit set of class 3.
    let classes = select(3u, 2u, block.classes == 0x11u) + select(0u, 4u, (block.classes & 3u) == 3u) + select(0u, 8u, block.classes >= 0x30u);
    let two_modes = 0x800u + ((split >> 16u) << 13u) + (classes << 23u) + ((modes & 3u) << 27u);
    let weight_range = to_range(block.weight_range);
    let header = block_mode(weight_range.number, is_dual) + select((modes & 15u) << 13u, two_modes, has_two);
    let header_bits = select(17u, 29u, has_two);
    let below_weights = select(split >> 29u, modes >> 4u, has_two) & 3u;

    let without_weights = vec4(header, shr3(values.xyz, 32u - header_bits)) + shl4(values, header_bits)
        + placed_at(below_weights, 126u - weight_bits(weight_range, select(16u, 32u, is_dual)));
    // Weights run from the top bit down.
    let weights = encode_weights(block, modes >> 8u);
    return without_weights + vec4(reverseBits(weights.w), reverseBits(weights.z), reverseBits(weights.y), reverseBits(weights.x));
}

// A block of one colour, which every decoder gives exactly: a void extent with no extent.
fn pack_flat(color: u32) -> vec4<u32> {
    return vec4(0xFFFFFDFCu, 0xFFFFFFFFu, interleave(vec2(color)));
}

// ---- Only in the kernel: bytes and nibbles within words.

// Toggles both where they differ.
fn swap_middle_bytes(word: u32) -> u32 {
    return word ^ (((word ^ (word >> 8u)) & 0xFF00u) * 0x101u);
}

fn and_each(a: vec4<u32>, b: vec4<u32>) -> vec4<u32> {
    return vec4(a.x & b.x, a.y & b.y, a.z & b.z, a.w & b.w);
}
