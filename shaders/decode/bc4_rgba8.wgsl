// BC4 to RGBA8: opaque grey.

#import decode/ramp_8bit
#import decode/ramp_unsigned
#import grid

alias Block = vec2<u32>;
alias Span = vec4<u32>;
alias Header = Ramp;
const BLOCKS_PER_SPAN = 1u;

fn read_header(invocation: vec2<u32>) -> Header {
    return read_unsigned(load_block(invocation, 0u));
}

fn decode_row(header: Header, row: u32) -> Span {
    // The product has the value in each of its three low bytes.
    return settled(ramp_row(header, row) * 0x010101u + 0xFF000000u);
}
