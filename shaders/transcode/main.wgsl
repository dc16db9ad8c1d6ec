// The entry point of every transcoding kernel. An invocation turns one block into one ASTC or EAC block,
// or two of BC4 into two.
//
// A format's file supplies `transcode`. Each file here has a twin of the same name in src/transcode,
// which gives the same bits.

const NOWHERE = 0xFFFFFFFFu;

// Twin of `WORKGROUP_SIZE` in src/shader/mod.rs.
@compute @workgroup_size(16, 4)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    // Worked out now, where to store takes one register and not four.
    let place = settled(vec4(select(NOWHERE, grid.span_offset + id.y * grid.span_pitch + id.x, is_in_grid(id.xy)))).x;
    let block = transcode(id.xy);
    if place != NOWHERE {
        spans[place] = block;
    }
}
