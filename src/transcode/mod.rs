//! The CPU transcoders: pure functions from a BC block to an ASTC 4x4 or EAC block.
//!
//! They are twins of `shaders/transcode`, with the same files, names and integer arithmetic, and give
//! the same bytes. Where a kernel packs lanes into a word, these use arrays. `docs/compressed.md`
//! explains the method.

mod bc1;
mod bc2_bc3;
mod bc6h;
mod bc7;
mod digits;
mod divide;
mod eac;
mod endpoints;
mod four_colors;
mod hdr_endpoints;
mod hdr_texels;
mod lines;
mod menus;
mod pack;
mod points;
mod ranges;
mod regress;
mod search;
mod sequence;
mod texels;

pub(crate) use bc1::bc1;
pub(crate) use bc2_bc3::{bc2, bc3};
pub(crate) use bc6h::bc6h;
pub(crate) use bc7::bc7;
pub(crate) use eac::eac;
