// BC5 to EAC RG11: red, then green, in both.
//
// Needs: grid.

alias Block = vec4<u32>;
alias Span = vec4<u32>;
const BLOCKS_PER_SPAN = 1u;

fn load_ramps(invocation: vec2<u32>) -> vec4<u32> {
    return load_block(invocation, 0u);
}
