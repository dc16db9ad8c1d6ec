// The bindings and entry point of every kernel: one invocation decodes one block.
//
// A format's file supplies `Block`, `Span` (the four texels of one row of a block, packed as the
// texture stores them) and `decode`.

// Twin of `Grid` in src/gpu/pipelines.rs.
struct Grid {
    // Blocks across and down.
    size: vec2<u32>,
    // In blocks: the first block, and the distance between rows of blocks.
    block_offset: u32,
    block_pitch: u32,
    // In spans: the first span, and the distance between rows of texels.
    span_offset: u32,
    span_pitch: u32,
}

struct Rows {
    row0: Span,
    row1: Span,
    row2: Span,
    row3: Span,
}

@group(0) @binding(0) var<uniform> grid: Grid;
@group(0) @binding(1) var<storage, read> blocks: array<Block>;
@group(0) @binding(2) var<storage, read_write> spans: array<Span>;

// Twin of `WORKGROUP_SIZE` in src/shader/mod.rs. Neighbours along x write neighbouring spans.
@compute @workgroup_size(16, 4)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if any(id.xy >= grid.size) {
        return;
    }
    let rows = decode(blocks[grid.block_offset + id.y * grid.block_pitch + id.x]);
    let pitch = grid.span_pitch;
    let first = grid.span_offset + 4u * id.y * pitch + id.x;
    spans[first] = rows.row0;
    spans[first + pitch] = rows.row1;
    spans[first + 2u * pitch] = rows.row2;
    spans[first + 3u * pitch] = rows.row3;
}
