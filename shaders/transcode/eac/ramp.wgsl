// A ramp of BC3, BC4 or BC5 as the source of an EAC block. Its eight values are fitted, each as often as texels use it.
//
// Each kernel supplies `HAS_ALPHA_BLOCK`, `SIGNED`.

#import decode/ramp
#import grid
#import transcode/eac/fit
#import transcode/halves/words
#import vectors

struct Source {
    values: Eight,
    counts: Eight,
    block: vec2<u32>,
}

// The eight values of a ramp.
fn values_of(block: vec2<u32>) -> Eight {
    // From 35ths of an 8-bit step to halves of an 11-bit one, out of 2^16.
    const PER_35TH = select(30062, 30166, SIGNED);
    let exact = ramp_entries(block);
    if HAS_ALPHA_BLOCK {
        // Rounded to 8 bits, as a decoder has it. 1873 / 65536 is a 35th.
        return Eight(16 * sar4((exact.low + 17) * 1873, 16u) + 8, 16 * sar4((exact.high + 17) * 1873, 16u) + 8);
    }
    return Eight(sar4(exact.low * PER_35TH + 0x8000, 16u), sar4(exact.high * PER_35TH + 0x8000, 16u));
}

fn count_indices(block: vec2<u32>) -> Eight {
    let columns = row_tallies(block, 0u) + row_tallies(block, 1u) + row_tallies(block, 2u) + row_tallies(block, 3u);
    // Half a block's counts still fit nibbles.
    let halves = columns.xy + columns.zw;
    let low = four_fields(halves.x, 4u, 15u) + four_fields(halves.y, 4u, 15u);
    let high = four_fields(halves.x >> 16u, 4u, 15u) + four_fields(halves.y >> 16u, 4u, 15u);
    return Eight(vec4<i32>(low), vec4<i32>(high));
}

fn read_source(block: vec2<u32>) -> Source {
    return Source(values_of(block), count_indices(block), block);
}

// ---- Only in the kernel: four values at a time, and indices a row at a time.

fn source_columns(source: Source, palette: Entries) -> vec4<u32> {
    // A nibble for each value.
    let nibbles = nearest_entries(source.values.low, palette) + shl4(nearest_entries(source.values.high, palette), 16u);
    let entries = dot(nibbles, vec4(1u, 0x10u, 0x100u, 0x1000u));
    let kept = hidden(source.block.xyxy).xy;
    return eac_row(kept, entries, 0u) + eac_row(kept, entries, 1u) + eac_row(kept, entries, 2u) + eac_row(kept, entries, 3u);
}

fn source_bounds(source: Source) -> vec2<i32> {
    let values = source.values;
    let counts = source.counts;
    let lows = min(select(values.low, vec4(HIGHEST), counts.low == vec4(0)), select(values.high, vec4(HIGHEST), counts.high == vec4(0)));
    let highs = max(select(values.low, vec4(LOWEST), counts.low == vec4(0)), select(values.high, vec4(LOWEST), counts.high == vec4(0)));
    return extremes(lows, highs);
}

fn source_count(source: Source) -> i32 {
    return dot(inner_counts(source.values.low, source.counts.low) + inner_counts(source.values.high, source.counts.high), vec4(1));
}

fn source_errors(source: Source, entries: Entries) -> vec2<i32> {
    return with_errors(with_errors(vec2(0), source.values.low, source.counts.low, entries), source.values.high, source.counts.high, entries);
}

fn row_indices(block: vec2<u32>, row: u32) -> vec4<u32> {
    return four_fields(ramp_indices(block, row), 3u, 7u);
}

// By column: a nibble for each index, which counts the texels that have it.
fn row_tallies(block: vec2<u32>, row: u32) -> vec4<u32> {
    let places = 4u * row_indices(block, row);
    return vec4(1u << places.x, 1u << places.y, 1u << places.z, 1u << places.w);
}

fn eac_row(block: vec2<u32>, entries: u32, row: u32) -> vec4<u32> {
    let places = 4u * row_indices(block, row);
    let indices = vec4(entries >> places.x, entries >> places.y, entries >> places.z, entries >> places.w);
    return shl4(and4(indices, 7u), 9u - 3u * row);
}
