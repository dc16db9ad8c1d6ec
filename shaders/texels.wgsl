// A block's sixteen texels, for the transcoders that hold them all.

#import grid

// A word for each texel.
struct Texels {
    row0: vec4<u32>,
    row1: vec4<u32>,
    row2: vec4<u32>,
    row3: vec4<u32>,
}

// Only a buffer may be indexed at run time.
fn texel_row(texels: Texels, row: u32) -> vec4<u32> {
    let is_odd = (row & 1u) != 0u;
    return select(select(texels.row0, texels.row1, is_odd), select(texels.row2, texels.row3, is_odd), row >= 2u);
}

// The others move up, and the first drops out.
fn with_last_row(texels: Texels, row: vec4<u32>) -> Texels {
    return Texels(texels.row1, texels.row2, texels.row3, row);
}

// VideoCore spills a variable for all of its life. With the texels in new ones, it spares the loops that came before.
fn renewed(texels: Texels) -> Texels {
    let zero = hidden_zero();
    return Texels(texels.row0 + zero, texels.row1 + zero, texels.row2 + zero, texels.row3 + zero);
}
