// The entry point of every transcoding kernel. An invocation turns one block into one ASTC block.
//
// A format's file supplies `transcode`. Each file here has a twin of the same name in src/transcode,
// which gives the same bits.

// Twin of `WORKGROUP_SIZE` in src/shader/mod.rs.
@compute @workgroup_size(16, 4)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let block = settled(transcode(id.xy));
    let at = grid.span_offset + id.y * grid.span_pitch + id.x;
    if is_in_grid(id.xy) {
        spans[at] = block;
    }
}
