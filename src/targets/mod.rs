//! What a sampler reads from transcoded data, written from the specifications alone.
//!
//! Conformance holds a device's sampler to these, and the tool measures its loss with them. They import
//! nothing, so that the tool can include them without their being public.

pub(crate) mod astc_hdr;
pub(crate) mod eac;
pub(crate) mod rgb9e5;
