// "Integer Sequence Encoding", for weights and for endpoints.
//
// A value is some low bits, with a trit or a quint above them if its range is not a power of two. Without those, the
// values simply follow each other. With them:
//
// 1. Take a group of five values with trits, or of three with quints.
// 2. Pack the group's digits into 8 or 7 shared bits.
// 3. Write each value's low bits, followed by the next few of the shared ones.

#import bits
#import transcode/astc/pack/digits
#import transcode/astc/quantize/ranges

// The length of a sequence of `count` weights. They never have quints, and trits take 8/5 bits each, rounded up.
fn weight_bits(range: Range, count: u32) -> u32 {
    return count * range.bits + ((count * select(0u, 409u, range.radix == 3u) + 255u) >> 8u);
}

// Values as two streams of fields without gaps: their trits of 2 bits or quints of 3, and their low bits.
struct Codes {
    digits: vec2<u32>,
    low_bits: vec4<u32>,
}

// `bits` is the width of each value's low bits.
fn encode_sequence(codes: Codes, count: u32, bits: u32, has_trits: bool, has_quints: bool) -> vec4<u32> {
    // The shared bits up to the end of the first value, and of the second.
    let ends = select(vec2(2u, 4u), vec2(3u, 5u), has_quints);
    let size = select(5u, 3u, has_quints);
    let field = (1u << bits) - 1u;

    var sequence = select(codes.low_bits, vec4(0u), has_trits | has_quints);
    var position = 0u;
    for (var first = 0u; (first < count) & (has_trits | has_quints); first += size) {
        let digits = bits_at(vec4(codes.digits, 0u, 0u), first * select(2u, 3u, has_quints));
        let shared_bits = select(pack_trits(digits), pack_quints(digits), has_quints);
        let low = bits_at(codes.low_bits, first * bits);

        // Each piece moves up by the pieces of the other kind before it.
        let up_to = vec3(shared_bits & ((1u << ends.x) - 1u), shared_bits & ((1u << ends.y) - 1u), shared_bits & select(0x1Fu, 0x7Fu, has_quints));
        let three = (low & field) + (up_to.x << bits)
            + ((low & (field << bits)) << ends.x) + ((up_to.y - up_to.x) << (2u * bits))
            + ((low & (field << (2u * bits))) << ends.y) + ((up_to.z - up_to.y) << (3u * bits));
        // A group of five can be longer than a word, so its last two values are placed apart.
        let rest = low >> (3u * bits);
        let two = ((rest & field) << 5u) + ((shared_bits & 0x60u) << bits)
            + ((rest & (field << bits)) << 7u) + ((shared_bits & 0x80u) << (2u * bits));
        sequence += placed_at(three, position) + placed_at(select(two, 0u, has_quints), position + 3u * bits);
        position += size * bits + select(8u, 7u, has_quints);
    }
    return sequence;
}

// ---- Only in the kernel: a shift of 128 bits.

// `bits` at `position` in 128 bits that are otherwise 0. What would lie past their end is dropped.
fn placed_at(bits: u32, position: u32) -> vec4<u32> {
    let shift = position & 31u;
    // Counted from 1, since no word may be compared with 0.
    let word = vec4((position >> 5u) + 1u);
    // What crosses into the next word moves down in two steps, because a shift by 32 is not portable.
    let crossing = select(vec4(0u), vec4((bits >> 1u) >> (31u - shift)), vec4(false, word.xyz == vec3(1u, 2u, 3u)));
    return select(crossing, vec4(bits << shift), word == vec4(1u, 2u, 3u, 4u));
}
