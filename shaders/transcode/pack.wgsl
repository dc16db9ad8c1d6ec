// From a block as plain numbers to its 128 bits ("Block Layout").
//
// 1. Encode each partition's line as endpoint values. That may reverse the line, and so its weights.
// 2. Join all those values into one integer sequence, which goes above the header.
// 3. Write the header: the weight range and the count of planes ("Block Mode"), then the pattern and the endpoint
//    modes ("Color Endpoint Mode").
// 4. Join the weights into another sequence, which runs from the top bit down. The two bits below it name the
//    channel that has its own plane, or end the second partition's mode.
//
// Needs: bits, transcode/lines, transcode/ranges, transcode/sequence, vectors. Each kernel supplies
// `encode_endpoints`.

// A block as plain numbers.
struct Symbolic {
    split: Split,
    // 1, 2 or 3: for 4, 6 or 8 endpoint values.
    form_class: u32,
    weight_range: Range,
    endpoint_range: Range,
    // The line of each partition.
    lines: vec4<u32>,
    // Two words for each plane, with a rank in four bits per texel.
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

// A bit per texel, as a nibble per texel. Each step opens every other gap.
fn to_nibbles(texels: u32) -> vec2<u32> {
    let halves = and2(vec2(texels, texels >> 8u), 0xFFu);
    let fours = and2(halves * 0x1001u, 0x000F000Fu);
    let twos = and2(fours * 0x41u, 0x03030303u);
    return and2(twos * 9u, EACH_NIBBLE);
}

// The block mode of a 4x4 grid of weights.
fn block_mode(weight_range: u32, is_dual: bool) -> u32 {
    let is_high = weight_range >= 6u;
    let r = select(weight_range + 2u, weight_range - 4u, is_high);
    return select(0u, 0x400u, is_dual) + select(0u, 0x200u, is_high) + 0x40u + ((r & 1u) << 4u) + (r >> 1u);
}

// The fields of `width` bits in two words, in turn. Swapping the middle halves of the 64 bits, and then
// of each half, and so on, shuffles them.
fn interleave(words: vec2<u32>, width: u32) -> vec2<u32> {
    let halves = vec2((words.x & 0xFFFFu) + (words.y << 16u), (words.x >> 16u) + (words.y & 0xFFFF0000u));
    let bytes = vec2(swap_bits(halves.x, 0xFF00u, 8u), swap_bits(halves.y, 0xFF00u, 8u));
    let nibbles = vec2(swap_bits(bytes.x, 0x00F000F0u, 4u), swap_bits(bytes.y, 0x00F000F0u, 4u));
    return select(bytes, nibbles, width == 4u);
}

// Thirty-two nibbles as fields of `width` bits. Each step closes every other gap.
fn close_up(nibbles: vec4<u32>, width: u32) -> vec4<u32> {
    let even_nibbles = and4(nibbles, 0x0F0F0F0Fu);
    let twos = even_nibbles + shr4(nibbles - even_nibbles, 4u - width);
    let even_bytes = and4(twos, 0x00FF00FFu);
    let fours = even_bytes + shr4(twos - even_bytes, 8u - 2u * width);
    let eights = and4(fours, 0xFFFFu) + shl4(shr4(fours, 16u), 4u * width);
    // Only two planes have the upper two words, and those have at most two bits.
    return vec4(eights.x, 0u, 0u, 0u) + placed_at(eights.y, 8u * width)
        + placed_at(eights.z + (eights.w << ((8u * width) & 31u)), 16u * width);
}

// 1 in each nibble whose rank is at least `bound`: adding `8 - bound` carries those into bit 3.
fn nibbles_at_least(ranks: vec4<u32>, bound: u32) -> vec4<u32> {
    return and4(shr4(ranks + (8u - bound) * EACH_NIBBLE, 3u), EACH_NIBBLE);
}

// `steps - rank` in the nibbles where `is_mirrored` has a 1. Toggling all four bits gives `15 - rank`.
fn mirror(ranks: vec4<u32>, steps: u32, is_mirrored: vec4<u32>) -> vec4<u32> {
    let ones = 15u * is_mirrored;
    return vec4(ranks.x ^ ones.x, ranks.y ^ ones.y, ranks.z ^ ones.z, ranks.w ^ ones.w) - (15u - steps) * is_mirrored;
}

// `reversed` has the texels whose weights count backwards.
fn encode_weights(block: Symbolic, reversed: u32) -> vec4<u32> {
    let range = block.weight_range;
    let is_dual = block.split.own_channel != 0u;
    let planes = mirror(block.weights, range.steps, to_nibbles(reversed).xyxy);
    // Two planes take turns.
    let ranks = select(vec4(planes.xy, 0u, 0u), vec4(interleave(planes.xz, 4u), interleave(planes.yw, 4u)), is_dual);

    // Like `to_code`, for all weights at once.
    let has_trits = range.radix == 3u;
    let is_upper = nibbles_at_least(ranks, select(3u, 6u, range.steps == 11u));
    let low = mirror(ranks, range.steps, is_upper);
    let coarse = nibbles_at_least(low, 3u);
    let low_bits = close_up(select(ranks, coarse + coarse + is_upper, has_trits), range.bits);
    let codes = Codes(close_up(low - 3u * coarse, 2u).xy, low_bits);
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
    let is_dual = split.own_channel != 0u;
    let has_two = split.pattern != 0u;
    let range = block.endpoint_range;

    // Each line makes way for its ranks. With one loop for this and the next, a phone would spill.
    var ranks = block.lines;
    var modes = 0u;
    var reversed = 0u;
    for (var index = 0u; index < select(1u, 2u, has_two); index++) {
        let endpoints = encode_endpoints(ranks.xy, block.form_class, range);
        ranks = vec4(ranks.zw, endpoints.ranks);
        modes += endpoints.mode << (4u * index);
        reversed += select(0u, part_of(split, index).texels, endpoints.is_reversed);
    }
    ranks = select(ranks.zwxy, ranks, has_two);
    var codes = Codes();
    var count = 0u;
    for (var index = 0u; index < select(1u, 2u, has_two); index++) {
        codes = with_endpoints(codes, count, select(ranks.xy, ranks.zw, index == 1u), block.form_class, range);
        count += 2u * block.form_class + 2u;
    }
    let values = encode_sequence(codes, count, range.bits, range.radix == 3u, range.radix == 5u);

    // 0x800 says two partitions. Each has a mode of its own: of the named class, or with its bit set of the next.
    let classes = select(block.form_class + 1u, 15u, block.form_class == 3u);
    let two_modes = 0x800u + ((split.pattern >> 16u) << 13u) + (classes << 23u) + ((modes & 3u) << 27u);
    let header = block_mode(block.weight_range.number, is_dual) + select(modes << 13u, two_modes, has_two);
    let header_bits = select(17u, 29u, has_two);
    let own_channel = u32(split.own_channel > 0xFFu) + u32(split.own_channel > 0xFFFFu) + u32(split.own_channel > 0xFFFFFFu);
    let below_weights = select(own_channel, (modes >> 4u) & 3u, has_two);

    let without_weights = vec4(header, shr3(values.xyz, 32u - header_bits)) + shl4(values, header_bits)
        + placed_at(below_weights, 126u - weight_bits(block.weight_range, select(16u, 32u, is_dual)));
    // Weights run from the top bit down.
    let weights = encode_weights(block, reversed);
    return without_weights + vec4(reverseBits(weights.w), reverseBits(weights.z), reverseBits(weights.y), reverseBits(weights.x));
}

// A block of one colour, which every decoder gives exactly: a void extent with no extent.
fn pack_flat(color: u32) -> vec4<u32> {
    return vec4(0xFFFFFDFCu, 0xFFFFFFFFu, interleave(vec2(color), 8u));
}

// ---- Only in the kernel: shuffling 64 bits in two words.

// Swaps the bits of `mask` with those that lie `distance` above them, by toggling both where they differ.
fn swap_bits(word: u32, mask: u32, distance: u32) -> u32 {
    return word ^ (((word ^ (word >> distance)) & mask) * ((1u << distance) + 1u));
}
