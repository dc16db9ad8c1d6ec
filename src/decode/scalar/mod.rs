//! The decoders for CPUs that have no byte shuffle: wasm without SIMD, 32-bit Arm, and x86 before SSE4.2.
//!
//! Each makes a block's palette, and looks its texels up one by one. Other CPUs come here too for outputs of
//! 16 bits from BC4 and BC5, and for the helpers that the transcoders, `turn` and `inspect` use.

pub(crate) mod bc1_to_bc5;
pub(crate) mod bc7;
