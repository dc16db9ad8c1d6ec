// Where a transcoder's block goes.

#import grid

// The place of an invocation that lies outside the grid.
const NOWHERE = 0xFFFFFFFFu;

// Worked out at the start, it takes one register and not four.
fn place_of(invocation: vec2<u32>) -> u32 {
    let place = grid.span_offset + invocation.y * grid.span_pitch + invocation.x;
    return hidden(vec4(select(NOWHERE, place, is_in_grid(invocation)))).x;
}

fn store_block(place: u32, block: vec4<u32>) {
    if place != NOWHERE {
        spans[place] = block;
    }
}
