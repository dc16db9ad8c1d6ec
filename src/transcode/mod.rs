//! The CPU transcoders: from BC blocks to blocks of ASTC 4x4, EAC or ETC2.
//!
//! Each target's `mod.rs` runs its transcoder over a plane. The files of its steps are the twins of those that have
//! their paths in `shaders/transcode`. The shader explains the algorithm and its constants. Its functions are here
//! under the same names, with the same integer arithmetic, and give the same bytes. Only the helpers that fit the work
//! to a GPU's registers, or here to a CPU's vectors, have no twin.
//!
//! Inlining is forced only under `inlines_vectors`, which `build.rs` explains.

pub(crate) mod astc;
pub(crate) mod eac;
pub(crate) mod etc2;
mod queue;
