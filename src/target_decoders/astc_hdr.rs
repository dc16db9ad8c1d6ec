//! Reading those ASTC HDR blocks that the transcoder writes: a 4x4 grid of weights on one plane, one or
//! two partitions with endpoints of mode 7 or 11, or one colour.

use std::array;

use crate::tables::astc::is_in_second_partition;

/// The bits of each texel's half floats, or `None` for any other kind of block.
pub fn decode(block: [u8; 16]) -> Option<[[u16; 3]; 16]> {
    let block = u128::from_le_bytes(block);
    let field = |at: u32, width: u32| (block >> at) as u32 & ((1 << width) - 1);
    if field(0, 12) == 0xFFC {
        return Some([[64, 80, 96].map(|at| field(at, 16) as u16); 16]);
    }
    let weights: &[u32] = match field(0, 11) {
        0x051 => &[0, 32, 64],
        0x042 => &[0, 21, 43, 64],
        0x053 => &[0, 9, 18, 27, 37, 46, 55, 64],
        0x251 => &[0, 64, 17, 47, 5, 59, 23, 41, 11, 53, 28, 36],
        0x242 => &[0, 4, 8, 12, 17, 21, 25, 29, 35, 39, 43, 47, 52, 56, 60, 64],
        _ => return None,
    };
    let weight_bits = sequence_bits(weights.len() as u32, 16);
    // Two partitions name a class, and then each its mode within that.
    let (lines, mode, start, end) = match (field(11, 2), field(23, 6), field(126 - weight_bits, 2)) {
        (0, ..) => (1, field(13, 4), 17, 128 - weight_bits),
        (1, class @ (0x32 | 0x33), 3) => (2, 4 * (class - 0x31) + 3, 29, 126 - weight_bits),
        _ => return None,
    };
    let per_line = [7, 11].contains(&mode).then_some(mode as usize / 4 * 2 + 2)?;
    let count = lines * per_line as u32;
    let ranks =
        (16..=256).rev().find(|&ranks| is_range(ranks) && sequence_bits(ranks, count) <= end - start)?;

    let values = read_sequence(block >> start, ranks, count).map(|code| endpoint_value(code, ranks));
    let ends = [0, per_line].map(|at| if mode == 7 { mode_7(&values[at..]) } else { mode_11(&values[at..]) });
    let codes = read_sequence(block.reverse_bits(), weights.len() as u32, 16);
    Some(array::from_fn(|texel| {
        let [start, end] =
            ends[usize::from(lines == 2 && is_in_second_partition(field(13, 10), texel as u32))];
        let weight = weights[codes[texel] as usize];
        let wide = |value: i32| (value.clamp(0, 0xFFF) as u32) << 4;
        array::from_fn(|at| to_half((wide(start[at]) * (64 - weight) + wide(end[at]) * weight + 32) >> 6))
    }))
}

fn is_range(ranks: u32) -> bool {
    ranks >> ranks.trailing_zeros() <= 5
}

fn sequence_bits(ranks: u32, count: u32) -> u32 {
    let digit_bits = match ranks >> ranks.trailing_zeros() {
        3 => (8 * count).div_ceil(5),
        5 => (7 * count).div_ceil(3),
        _ => 0,
    };
    count * ranks.trailing_zeros() + digit_bits
}

/// Each value as its trit or quint above its low bits.
fn read_sequence(bits: u128, ranks: u32, count: u32) -> [u32; 16] {
    let mut rest = bits & ((1 << sequence_bits(ranks, count)) - 1);
    let mut take = |width: u32| {
        let taken = rest as u32 & ((1 << width) - 1);
        rest >>= width;
        taken
    };
    let width = ranks.trailing_zeros();
    let radix = ranks >> width;
    let shares: &[u32] = match radix {
        3 => &[2, 2, 1, 2, 1],
        5 => &[3, 2, 2],
        _ => &[0],
    };
    let mut codes = [0; 16];
    for group in codes.chunks_mut(shares.len()) {
        let (mut shared, mut shared_bits) = (0, 0);
        for (code, &share) in group.iter_mut().zip(shares) {
            *code = take(width);
            shared |= take(share) << shared_bits;
            shared_bits += share;
        }
        // With nothing shared, these are all 0.
        let digits = if radix == 5 { quints(shared) } else { trits(shared) };
        group.iter_mut().zip(digits).for_each(|(code, digit)| *code |= digit << width);
    }
    codes
}

fn trits(t: u32) -> [u32; 5] {
    let (c, t3, t4) = match (t >> 2 & 7, t >> 5 & 3) {
        (7, _) => ((t >> 5) << 2 | t & 3, 2, 2),
        (_, 3) => (t & 31, t >> 7, 2),
        (_, t3) => (t & 31, t3, t >> 7),
    };
    // Two bits, of which the high one clears the low.
    let trit = |bits: u32| (bits & 3).min(2);
    match (c & 3, c >> 2 & 3) {
        (3, high) => [trit(high), c >> 4, 2, t3, t4],
        (t0, 3) => [t0, 2, 2, t3, t4],
        (t0, t1) => [t0, t1, c >> 4, t3, t4],
    }
}

fn quints(q: u32) -> [u32; 5] {
    let (c, q2) = match (q >> 1 & 3, q >> 5) {
        (3, 0) => return [4, 4, if q & 1 == 1 { 4 } else { q >> 3 & 3 }, 0, 0],
        (3, high) => (q & 0x19 | (!high & 3) << 1, 4),
        (_, q2) => (q & 31, q2),
    };
    if c & 7 == 5 { [c >> 3, 4, q2, 0, 0] } else { [c & 7, c >> 3, q2, 0, 0] }
}

fn endpoint_value(code: u32, ranks: u32) -> i32 {
    let width = ranks.trailing_zeros();
    let (digit, x) = (code >> width, (code & ((1 << width) - 1)) >> 1);
    let (b, c) = match ranks {
        20 => (x << 8 | x << 3 | x << 2, 54),
        24 => (x << 7 | x << 2 | x, 44),
        40 => (x << 7 | x << 1 | x >> 1, 26),
        48 => (x << 6 | x, 22),
        80 => (x << 6 | x >> 1, 13),
        96 => (x << 5 | x >> 2, 11),
        160 => (x << 5 | x >> 3, 6),
        192 => (x << 4 | x >> 4, 5),
        _ => return ((code << width | code) >> (2 * width - 8)) as i32,
    };
    let a = 0x1FF * (code & 1);
    (a & 0x80 | ((digit * c + b) ^ a) >> 2) as i32
}

/// Moves bits of the values into a field, in the sub-modes of each mask: (mask, value, its bit, new bit).
fn gather(v: &[i32], sub_mode: i32, moves: &[(i32, usize, i32, i32)]) -> i32 {
    moves.iter().map(|&(mask, at, from, to)| (mask >> sub_mode & v[at] >> from & 1) << to).sum()
}

fn with_major(mut ends: [[i32; 3]; 2], major: i32) -> [[i32; 3]; 2] {
    ends.iter_mut().for_each(|color| color.swap(0, major as usize));
    ends
}

fn mode_7(v: &[i32]) -> [[i32; 3]; 2] {
    let (major, sub_mode) = match v[0] >> 6 | (v[1] >> 7) << 2 | (v[2] >> 7) << 3 {
        15 => (0, 5),
        selector @ 12.. => (selector & 3, 4),
        selector => (selector >> 2, selector & 3),
    };
    let field = |low: i32, moves: &[_]| (low | gather(v, sub_mode, moves)) << sub_mode.max(1);
    #[rustfmt::skip]
    let red = field(v[0] & 63, &[
        (0x3B, 3, 7, 6), (0x04, 2, 5, 6), (0x10, 3, 6, 7), (0x0F, 2, 6, 7), (0x05, 1, 5, 8),
        (0x0A, 1, 6, 8), (0x05, 1, 6, 9), (0x02, 3, 5, 9), (0x01, 2, 5, 10), (0x02, 3, 6, 10),
    ]);
    let scale = field(v[3] & 31, &[(0x3D, 3, 5, 5), (0x2D, 3, 6, 6), (0x04, 3, 7, 7)]);
    let minor = [1, 2].map(|at| field(v[at] & 31, &[(0x3A, at, 5, 5), (0x30, at, 6, 6)]));
    let [green, blue] = minor.map(|value| if sub_mode == 5 { value } else { red - value });
    with_major([[red - scale, green - scale, blue - scale], [red, green, blue]], major)
}

fn mode_11(v: &[i32]) -> [[i32; 3]; 2] {
    let major = v[4] >> 7 | (v[5] >> 7) << 1;
    if major == 3 {
        return [0, 1].map(|at| [v[at] << 4, v[at + 2] << 4, (v[at + 4] & 127) << 5]);
    }
    let sub_mode = v[1] >> 7 | (v[2] >> 7) << 1 | (v[3] >> 7) << 2;
    let shift = 3 - (sub_mode >> 1);
    let field = |low: i32, moves: &[_]| (low | gather(v, sub_mode, moves)) << shift;
    #[rustfmt::skip]
    let a = field(v[0], &[
        (0xFF, 1, 6, 8), (0xA4, 2, 6, 9), (0x08, 4, 6, 9), (0x50, 4, 5, 9),
        (0x50, 5, 5, 10), (0xA0, 3, 6, 10), (0xC0, 4, 6, 11),
    ]);
    let c = field(v[1] & 63, &[(0x04, 3, 6, 6), (0xE8, 5, 6, 6), (0x20, 4, 6, 7)]);
    let [b0, b1] = [2, 3].map(|at| field(v[at] & 63, &[(0x5B, at, 6, 6), (0x12, at + 2, 6, 7)]));
    let unused = 32 - [7, 6, 7, 6, 5, 6, 5, 6][sub_mode as usize];
    let [d0, d1] = [4, 5].map(|at| v[at] << unused >> unused << shift);
    with_major([[a - c, a - b0 - c - d0, a - b1 - c - d1], [a, a - b0, a - b1]], major)
}

fn to_half(log: u32) -> u16 {
    let fraction = (log & 0x7FF) as i32;
    let bent = (3 * fraction).max(4 * fraction - 512).max(5 * fraction - 2048);
    (((log >> 11) << 10) + (bent >> 3) as u32).min(0x7BFF) as u16
}
