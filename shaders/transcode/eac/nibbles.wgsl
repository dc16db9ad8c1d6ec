// BC2's alpha as an EAC block. It can have sixteen values, so each texel is fitted by itself.

#import transcode/eac/fit
#import transcode/halves/words
#import vectors

alias Source = vec2<u32>;

fn to_eac(block: vec2<u32>) -> vec2<u32> {
    let palette = best_palette(block);
    var columns = vec4(0u);
    for (var row = 0u; ; row++) {
        columns = 8u * columns + nearest_entries(row_values(block, row), entries_of(palette));
        if is_last(row, 4u) {
            break;
        }
    }
    return pack_eac(palette, columns);
}

// ---- Only in the kernel: a row at a time.

// An alpha is 17 times its nibble.
fn row_values(block: vec2<u32>, row: u32) -> vec4<i32> {
    return 16 * 17 * vec4<i32>(four_fields(select(block.x, block.y, row >= 2u) >> (16u * (row & 1u)), 4u, 15u)) + 8;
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
