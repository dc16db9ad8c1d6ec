// Five trits (digits of base 3) in 8 bits, and three quints (of base 5) in 7.
//
// This is the decoding of "Integer Sequence Encoding", run backwards. The first three trits, or the first two
// quints, make the specification's five bits `C`. The other digits go above `C`, and one that is too large for its
// bits is marked by a pattern that `C` never has.
//
// Where two codes mean the same digits, this gives the one whose high bits are 0 if a sequence ends early.

// The trits have 2 bits each.
fn pack_trits(trits: u32) -> u32 {
    let t0 = trits & 3u;
    let t1 = (trits >> 2u) & 3u;
    let t3 = (trits >> 6u) & 3u;
    let t4 = (trits >> 8u) & 3u;
    let with_t2_of_2 = select((t1 << 4u) + (t0 << 2u) + 0x03u, 0x0Cu + t0, t1 == 2u);
    let c = select(trits & 0x3Fu, with_t2_of_2, (trits & 0x20u) != 0u);
    let with_t4_of_2 = select((t3 << 7u) + 0x60u + c, ((c >> 2u) << 5u) + 0x1Cu + (c & 3u), t3 == 2u);
    return select((t4 << 7u) + (t3 << 5u) + c, with_t4_of_2, t4 == 2u);
}

// The quints have 3 bits each.
fn pack_quints(quints: u32) -> u32 {
    let q0 = quints & 7u;
    let q2 = (quints >> 6u) & 7u;
    let c = select(quints & 0x3Fu, (q0 << 3u) + 0x05u, (quints & 0x20u) != 0u);
    let usual = select((q2 << 5u) + c, ((~c & 0x06u) << 4u) + (c & 0x19u) + 0x06u, q2 == 4u);
    let with_two_fours = select((q2 << 3u) + 0x06u, 0x07u, q2 == 4u);
    return select(usual, with_two_fours, (quints & 0x3Fu) == 0x24u);
}
