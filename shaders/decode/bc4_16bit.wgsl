// BC4 to R16: one ramp.

#import decode/ramp_16bit
#import grid
#import vectors

alias Block = vec2<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 2u;

struct Header {
    left: Ramp,
    right: Ramp,
}

fn read_header(invocation: vec2<u32>) -> Header {
    return Header(read_ramp(load_block(invocation, 0u)), read_ramp(load_block(invocation, 1u)));
}

fn decode_row(header: Header, row: u32) -> Span {
    let left = ramp_row(header.left, row);
    let right = ramp_row(header.right, row);
    return settled(vec4(left.xz, right.xz) + shl4(vec4(left.yw, right.yw), 16u));
}
