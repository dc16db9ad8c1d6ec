// The bindings of every kernel.
//
// Each kernel supplies `BLOCKS_PER_SPAN`, `Block`, `Span`.

// Twin of `Dispatch::grid` in src/plan/steps.rs.
struct Grid {
    // Blocks across and down.
    size: vec2<u32>,
    // In blocks: the first block, and the distance between rows of blocks.
    block_offset: u32,
    block_pitch: u32,
    // In spans: the first span, and the distance between rows of spans.
    span_offset: u32,
    span_pitch: u32,
}

@group(0) @binding(0) var<uniform> grid: Grid;
@group(0) @binding(1) var<storage, read> blocks: array<Block>;
@group(0) @binding(2) var<storage, read_write> spans: array<Span>;

// One of an invocation's blocks. Past the grid's edge, the edge's block stands in, so that no load
// is conditional.
fn load_block(invocation: vec2<u32>, neighbor: u32) -> Block {
    let at = min(vec2(invocation.x * BLOCKS_PER_SPAN + neighbor, invocation.y), grid.size - 1u);
    return blocks[grid.block_offset + at.y * grid.block_pitch + at.x];
}

fn is_in_grid(invocation: vec2<u32>) -> bool {
    return all(vec2(invocation.x * BLOCKS_PER_SPAN, invocation.y) < grid.size);
}

// Gives `words` unchanged, through a `select` that no compiler can see through. That stops LLVM from
// moving the arithmetic before it into lavapipe's lane-by-lane store loop. And a compiler cannot keep
// what it once unpacked from these words in registers until they are unpacked again.
fn settled(words: vec4<u32>) -> vec4<u32> {
    return select(vec4(0u), words, grid.size.y != 0u);
}

// The same for transcoders, which also use it to hide what decides a loop. If it depended on four uniform words or
// fewer, lavapipe would build such a kernel again, with their values, at every dispatch.
fn hidden(words: vec4<u32>) -> vec4<u32> {
    return select(vec4(0u), words, (grid.size.x | grid.size.y | grid.block_offset | grid.block_pitch | grid.span_pitch) != 0u);
}

// True, for the head of a loop that lanes leave by a `break`, each in its own round. If that were its only way out,
// Mesa 22's GL driver would work a round's results out again for the lanes that have left. This must not be
// the test in `hidden`, or a compiler would know inside the loop that it holds, and see through `hidden` there.
fn until_break() -> bool {
    return rolled(1u) <= grid.size.x;
}

// A loop's count, which no compiler then knows. Unrolled, that loop would spill on a phone.
fn rolled(count: u32) -> u32 {
    return hidden(vec4(count)).x;
}

// Ends a loop of `count` rounds from its foot. With the test at its head, lavapipe runs the body once more, for no lane.
fn is_last(done: u32, count: u32) -> bool {
    return done + 1u >= rolled(count);
}

// Added to words, it makes a copy that no compiler merges with a `select` before or after it, as it would with `hidden`.
//
// It also starts a `loop` over rows within a search. VideoCore would give a register to the flag that naga adds to a
// `for` with no test at its head. With a known start, it would give one to each value that follows from the row.
fn hidden_zero() -> u32 {
    return rolled(1u) - 1u;
}
