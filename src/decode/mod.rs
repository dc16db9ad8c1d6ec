//! The CPU decoders: pure functions from a block to its texels.
//!
//! They follow the specification step by step, and share no arithmetic with the kernels.

pub(crate) mod bc1_to_bc5;
pub(crate) mod bc6h;
pub(crate) mod bc7;
pub(crate) mod bits;
pub(crate) mod color;
pub(crate) mod indices;
pub(crate) mod inspect;
pub(crate) mod ramp;
pub(crate) mod rgb9e5;
pub(crate) mod rgba8;
pub(crate) mod walk;
