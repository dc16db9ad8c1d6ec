// Quantising endpoints ("Endpoint Unquantization").
//
// The specification defines a range by scrambled codes, and expects an encoder to use tables. This works on ranks,
// which are in order, and needs no table of values:
//
// 1. The upper half of a range mirrors the lower, so every function folds its input into the lower half.
// 2. There, a value is a straight line of its rank, with a small correction after every `radix` ranks.
// 3. Only `to_code` scrambles a rank into the digit and the bits that are stored.
//
// Each kernel supplies `tables`.

#import bits

// A range of `radix << bits` ranks. Its `radix` is 3 or 5 if values have a trit or a quint, or else 1.
// Twin of `Range` in src/tables/astc/ranges.rs.
struct Range {
    number: u32,
    steps: u32,
    radix: u32,
    bits: u32,
    per_rank: i32,
    per_coarse_rank: i32,
}

// A rank over the radix, rounded down. The factors are 1/5 and 1/3, out of 2^16. Without a trit or quint, 0.
fn coarse_rank(range: Range, rank: i32) -> i32 {
    return (rank * select(select(0, 13108, range.radix == 5u), 21846, range.radix == 3u)) >> 16u;
}

// The rank nearest to a value from 0 to 255. The upper half of a range mirrors the lower.
fn quantize(range: Range, value: i32) -> i32 {
    let steps = i32(range.steps);
    // A value is about `rank * 255 / steps`, rounded down. 257 / 2^16 is 1 / 255, and 96 adds 3/8 for that rounding.
    let rank = min(((min(value, 255 - value) * 257 + 96) * steps + 0x8000) >> 16u, steps >> 1u);
    return select(rank, steps - rank, value > 127);
}

fn value_of_rank(range: Range, rank: i32) -> i32 {
    let low = min(rank, i32(range.steps) - rank);
    let value = (low * range.per_rank + coarse_rank(range, low) * range.per_coarse_rank) >> 10u;
    return select(value, 255 - value, low < rank);
}

// An endpoint's rank as it is stored: a trit or quint, and low bits.
fn to_code(range: Range, rank: i32) -> vec2<u32> {
    // The lowest bit says which half, the other bits are coarse, and the digit is fine.
    let low = min(rank, i32(range.steps) - rank);
    let coarse = coarse_rank(range, low);
    let code = vec2(low - coarse * i32(range.radix), coarse + coarse + i32(low < rank));
    return vec2<u32>(select(code, vec2(0, rank), range.radix == 1u));
}

// ---- Only in the kernel: unpacking the table.

// All but what only endpoints need, from its first word in the table.
fn to_range(word: u32) -> Range {
    return Range(word >> 24u, byte_of(word, 0u), byte_of(word, 1u), byte_of(word, 2u), 0, 0);
}

fn load_range(number: u32) -> Range {
    let entry = tables.astc.ranges[number].xyz;
    let range = to_range(entry.x);
    return Range(range.number, range.steps, range.radix, range.bits, i32(entry.y), i32(entry.z));
}
