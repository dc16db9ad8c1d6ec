// BC5 to RG8: a ramp for red, then one for green.

#import decode/ramp
#import decode/ramp_8bit
#import grid
#import vectors

alias Block = vec4<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 2u;

struct Header {
    left_red: Ramp,
    left_green: Ramp,
    right_red: Ramp,
    right_green: Ramp,
}

fn read_header(invocation: vec2<u32>) -> Header {
    let left = load_block(invocation, 0u);
    let right = load_block(invocation, 1u);
    return Header(read_ramp(left.xy), read_ramp(left.zw), read_ramp(right.xy), read_ramp(right.zw));
}

// A row as the bytes of texels 0, 2, 1 and 3: the order that is cheapest to interleave.
fn shuffled_row(ramp: Ramp, row: u32) -> u32 {
    let indices = ramp_indices(ramp.block, row);
    // Indices 0 and 2 go to one half of the word, 1 and 3 to the other. Adding 3 times the upper ones
    // moves those up 2 bits.
    let halves = (indices & 0x1C7u) + ((indices << 13u) & 0x1C70000u);
    return ramp_values(ramp, halves + (halves & 0x1C001C0u) * 3u);
}

fn block_row(red: Ramp, green: Ramp, row: u32) -> vec2<u32> {
    let reds = shuffled_row(red, row);
    let greens = shuffled_row(green, row);
    return and2(vec2(reds, reds >> 8u), 0x00FF00FFu) + and2(vec2(greens << 8u, greens), 0xFF00FF00u);
}

fn decode_row(header: Header, row: u32) -> Span {
    let left = block_row(header.left_red, header.left_green, row);
    return settled(vec4(left, block_row(header.right_red, header.right_green, row)));
}
