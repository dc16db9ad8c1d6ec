// The entry point of every decoding kernel.
//
// An invocation decodes one block, and stores each of its four rows as one span. Where a row is
// narrower than 16 bytes it takes two or four blocks side by side, so that every store is a full one.
//
// A format's `read_header` gives all that the rows share, and its `decode_row` one of them.
//
// Each kernel supplies `CHECK_EACH_ROW`, `Span`, `decode_row`, `read_header`.

#import grid

fn store_row(at: u32, y: u32, span: Span) {
    // The check always passes. It keeps VideoCore's compiler from working on all rows at once, for
    // which BC6H and BC7 leave too few registers.
    if !CHECK_EACH_ROW || y < 4u * grid.size.y {
        spans[at] = span;
    }
}

// Twin of `WORKGROUP_SIZE` in src/shader/mod.rs. Neighbours along x write neighbouring spans.
@compute @workgroup_size(16, 4)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let header = read_header(id.xy);
    let top = 4u * id.y;
    let pitch = grid.span_pitch;
    let first = grid.span_offset + top * pitch + id.x;
    if is_in_grid(id.xy) {
        // Each row is stored as it is made: a phone has too few registers to hold all four.
        store_row(first, top, decode_row(header, 0u));
        store_row(first + pitch, top + 1u, decode_row(header, 1u));
        store_row(first + 2u * pitch, top + 2u, decode_row(header, 2u));
        store_row(first + 3u * pitch, top + 3u, decode_row(header, 3u));
    }
}
