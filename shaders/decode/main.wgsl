// The entry point of every decoding kernel.
//
// An invocation decodes one block, and stores each of its four rows as one span. Where a row is
// narrower than 16 bytes it takes two or four blocks side by side, so that every store is a full one.
//
// A format's `read_header` gives all that the rows share, and its `decode_row` one of them.
//
// Each kernel supplies `CHECK_EACH_ROW`, `Header`, `Span`, `decode_row`, `read_header`.

#import grid

fn store_row(is_inside: bool, at: u32, span: Span) {
    if is_inside {
        spans[at] = span;
    }
}

// Each row is stored as it is made: a phone has too few registers to hold all four.
fn decode_rows(invocation: vec2<u32>, header: Header, is_inside: bool) {
    let pitch = grid.span_pitch;
    let first = grid.span_offset + 4u * invocation.y * pitch + invocation.x;
    store_row(is_inside, first, decode_row(header, 0u));
    store_row(is_inside, first + pitch, decode_row(header, 1u));
    store_row(is_inside, first + 2u * pitch, decode_row(header, 2u));
    store_row(is_inside, first + 3u * pitch, decode_row(header, 3u));
}

// Twin of `WORKGROUP_SIZE` in src/shader/mod.rs. Neighbours along x write neighbouring spans.
@compute @workgroup_size(16, 4)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let header = read_header(id.xy);
    if CHECK_EACH_ROW {
        // A branch for each row keeps VideoCore's compiler from working on all rows at once, for which BC6H and BC7
        // leave too few registers.
        decode_rows(id.xy, header, is_in_grid(id.xy));
    } else if is_in_grid(id.xy) {
        decode_rows(id.xy, header, true);
    }
}
