// The bindings and entry point of every kernel.
//
// An invocation decodes one block, and stores each of its four rows as one span. Where a row is
// narrower than 16 bytes it takes two or four blocks side by side, so that every store is a full one.
//
// A format's file supplies `Block`, `Span`, `BLOCKS_PER_SPAN` and `decode`.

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

@group(0) @binding(0) var<uniform> grid: Grid;
@group(0) @binding(1) var<storage, read> blocks: array<Block>;
@group(0) @binding(2) var<storage, read_write> spans: array<Span>;

struct Rows {
    row0: Span,
    row1: Span,
    row2: Span,
    row3: Span,
}

// One of an invocation's blocks. Past the grid's edge, the edge's block stands in.
fn load_block(invocation: vec2<u32>, neighbor: u32) -> Block {
    let at = min(vec2(invocation.x * BLOCKS_PER_SPAN + neighbor, invocation.y), grid.size - 1u);
    return blocks[grid.block_offset + at.y * grid.block_pitch + at.x];
}

// Twin of `WORKGROUP_SIZE` in src/shader/mod.rs. Neighbours along x write neighbouring spans.
@compute @workgroup_size(16, 4)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    // Only the stores are conditional, so every load is in uniform control flow.
    let rows = decode(id.xy);
    let pitch = grid.span_pitch;
    let first = grid.span_offset + 4u * id.y * pitch + id.x;
    if all(vec2(id.x * BLOCKS_PER_SPAN, id.y) < grid.size) {
        spans[first] = rows.row0;
        spans[first + pitch] = rows.row1;
        spans[first + 2u * pitch] = rows.row2;
        spans[first + 3u * pitch] = rows.row3;
    }
}
