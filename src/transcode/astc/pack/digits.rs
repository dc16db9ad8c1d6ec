//! Five trits in 8 bits, and three quints in 7: the specification's decoding, run backwards.
//!
//! Where two codes mean the same digits, this gives the one whose high bits are 0 if a sequence ends early.

/// The trits have 2 bits each.
pub(crate) fn pack_trits(trits: u32) -> u32 {
    let [t0, t1, t2, t3, t4] = [0, 2, 4, 6, 8].map(|at| trits >> at & 3);
    let c = match (t2, t1) {
        (2, 2) => 0b1100 | t0,
        (2, _) => t1 << 4 | t0 << 2 | 0b11,
        _ => trits & 0x3F,
    };
    match (t4, t3) {
        (2, 2) => (c >> 2) << 5 | 0b11100 | c & 3,
        (2, _) => t3 << 7 | 0b110_0000 | c,
        _ => t4 << 7 | t3 << 5 | c,
    }
}

/// The quints have 3 bits each.
pub(crate) fn pack_quints(quints: u32) -> u32 {
    let [q0, q1, q2] = [0, 3, 6].map(|at| quints >> at & 7);
    let c = if q1 == 4 { q0 << 3 | 0b101 } else { quints & 0x3F };
    match (q2, q1, q0) {
        (4, 4, 4) => 0b111,
        (_, 4, 4) => q2 << 3 | 0b110,
        (4, _, _) => (!c & 0b110) << 4 | c & 0b11001 | 0b110,
        _ => q2 << 5 | c,
    }
}
