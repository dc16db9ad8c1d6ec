// BC4 to R8: one ramp.

#import decode/ramp_8bit
#import grid

alias Block = vec2<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 4u;

struct Header {
    a: Ramp,
    b: Ramp,
    c: Ramp,
    d: Ramp,
}

fn read_header(invocation: vec2<u32>) -> Header {
    return Header(
        read_ramp(load_block(invocation, 0u)),
        read_ramp(load_block(invocation, 1u)),
        read_ramp(load_block(invocation, 2u)),
        read_ramp(load_block(invocation, 3u)),
    );
}

fn decode_row(header: Header, row: u32) -> Span {
    let left = vec2(to_word(ramp_row(header.a, row)), to_word(ramp_row(header.b, row)));
    return settled(vec4(left, to_word(ramp_row(header.c, row)), to_word(ramp_row(header.d, row))));
}
