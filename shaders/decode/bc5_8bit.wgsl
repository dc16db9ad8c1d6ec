// BC5 to RG8: a ramp for red, then one for green.

#import decode/ramp_8bit
#import grid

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

fn interleave(reds: vec4<u32>, greens: vec4<u32>) -> vec2<u32> {
    return vec2(to_word(vec4(reds.xy, greens.xy).xzyw), to_word(vec4(reds.zw, greens.zw).xzyw));
}

fn decode_row(header: Header, row: u32) -> Span {
    let left = interleave(ramp_row(header.left_red, row), ramp_row(header.left_green, row));
    return settled(vec4(left, interleave(ramp_row(header.right_red, row), ramp_row(header.right_green, row))));
}
