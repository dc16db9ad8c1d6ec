// Quantising endpoints. A level is a value's rank in its range, from 0 up.

// A range of `radix << bits` levels. Its `radix` is 3 or 5 if values have a trit or a quint, or else 1.
// Twin of `Range` in src/tables/astc/ranges.rs.
struct Range {
    number: u32,
    steps: u32,
    radix: u32,
    bits: u32,
    per_level: i32,
    per_coarse_level: i32,
}

fn load_range(number: u32) -> Range {
    let entry = tables.astc.ranges[number].xyz;
    return Range(number, byte_of(entry.x, 0u), byte_of(entry.x, 1u), entry.x >> 16u, i32(entry.y), i32(entry.z));
}

// A level over the radix, rounded down. Without a trit or quint, 0.
fn coarse_level(range: Range, level: i32) -> i32 {
    return (level * select(select(0, 13108, range.radix == 5u), 21846, range.radix == 3u)) >> 16u;
}

// The level nearest to a value from 0 to 255. The upper half of a range mirrors the lower.
fn quantize(range: Range, value: i32) -> i32 {
    let steps = i32(range.steps);
    // A value is about `level * 255 / steps`, rounded down.
    let level = min(((min(value, 255 - value) * 257 + 96) * steps + 0x8000) >> 16u, steps >> 1u);
    return select(level, steps - level, value > 127);
}

fn unquantize(range: Range, level: i32) -> i32 {
    let low = min(level, i32(range.steps) - level);
    let value = (low * range.per_level + coarse_level(range, low) * range.per_coarse_level) >> 10u;
    return select(value, 255 - value, low < level);
}

// An endpoint's level as it is stored: a trit or quint, and low bits.
fn to_code(range: Range, level: i32) -> vec2<u32> {
    // The lowest bit says which half, the other bits are coarse, and the digit is fine.
    let low = min(level, i32(range.steps) - level);
    let coarse = coarse_level(range, low);
    let code = vec2(low - coarse * i32(range.radix), coarse + coarse + i32(low < level));
    return vec2<u32>(select(code, vec2(0, level), range.radix == 1u));
}
