// BC1 and BC4 keep their size of 8 bytes, so two blocks side by side fill a span.

#import grid

alias Block = vec2<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 2u;

fn load_halves(invocation: vec2<u32>) -> vec4<u32> {
    return vec4(load_block(invocation, 0u), load_block(invocation, 1u));
}
