// BC5 to RG16: a ramp for red, then one for green.

#import decode/ramp_16bit
#import grid
#import vectors

alias Block = vec4<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 1u;

struct Header {
    red: Ramp,
    green: Ramp,
}

fn read_header(invocation: vec2<u32>) -> Header {
    let block = load_block(invocation, 0u);
    return Header(read_ramp(block.xy), read_ramp(block.zw));
}

fn decode_row(header: Header, row: u32) -> Span {
    return settled(ramp_row(header.red, row) + shl4(ramp_row(header.green, row), 16u));
}
