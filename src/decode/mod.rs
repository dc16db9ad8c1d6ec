//! The fast CPU decoders: pure functions from a block to its texels.
//!
//! They are shaped for speed. To learn a format, read `specification`, to which the tests hold them.

pub(crate) mod bc1_to_bc3;
pub(crate) mod bc4_bc5;
pub(crate) mod bc6h;
pub(crate) mod bc7;
pub(crate) mod bits;
pub(crate) mod color;
pub(crate) mod indices;
pub(crate) mod inspect;
pub(crate) mod planes;
pub(crate) mod ramp;
pub(crate) mod rgb9e5;
pub(crate) mod scalar;
pub(crate) mod walk;
