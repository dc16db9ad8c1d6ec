//! What a sampler reads from transcoded data. These follow the specifications, and share no code with the transcoders.
//!
//! Conformance holds a device's sampler to them, and the tool measures its loss with them.

pub mod astc_hdr;
pub mod eac;
pub mod etc2;
pub mod rgb9e5;
#[cfg(feature = "cli")]
mod texels;

#[cfg(feature = "cli")]
pub use texels::to_texels;
