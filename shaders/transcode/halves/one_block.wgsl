// A block of BC2, BC3 or BC5 is two halves, which keep their places in ETC2 and EAC.

#import grid

alias Block = vec4<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 1u;

fn load_halves(invocation: vec2<u32>) -> vec4<u32> {
    return load_block(invocation, 0u);
}
