// The alphas of BC2 or BC7 as the source of an EAC block. They can have sixteen values, so each is fitted by itself.

#import bits
#import grid
#import transcode/eac/fit
#import transcode/halves/words
#import vectors

// A word for each row, with a byte for each texel.
alias Source = vec4<u32>;

// ---- Only in the kernel: a row at a time.

fn row_values(block: Source, row: u32) -> vec4<i32> {
    return 16 * vec4<i32>(four_fields(lane_of(block, row), 8u, 0xFFu)) + 8;
}

fn source_columns(block: Source, entries: Entries) -> vec4<u32> {
    var columns = vec4(0u);
    for (var row = 0u; ; row++) {
        columns = 8u * columns + nearest_entries(row_values(block, row), entries);
        if is_last(row, 4u) {
            break;
        }
    }
    return columns;
}

fn source_bounds(block: Source) -> vec2<i32> {
    let top = min(row_values(block, 0u), row_values(block, 1u));
    let highs = max(max(row_values(block, 0u), row_values(block, 1u)), max(row_values(block, 2u), row_values(block, 3u)));
    return extremes(min(top, min(row_values(block, 2u), row_values(block, 3u))), highs);
}

fn source_count(block: Source) -> i32 {
    let top = inner_counts(row_values(block, 0u), vec4(1)) + inner_counts(row_values(block, 1u), vec4(1));
    return dot(top + inner_counts(row_values(block, 2u), vec4(1)) + inner_counts(row_values(block, 3u), vec4(1)), vec4(1));
}

fn source_errors(block: Source, entries: Entries) -> vec2<i32> {
    var sums = vec2(0);
    for (var row = 0u; ; row++) {
        sums = with_errors(sums, row_values(block, row), vec4(1), entries);
        if is_last(row, 4u) {
            break;
        }
    }
    return sums;
}
