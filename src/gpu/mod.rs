//! The host for wgpu.
//!
//! Every entry point (`texture`, `filling`, `record`, `texels`) turns its request into transfers, and has `crate::plan` turn
//! those into passes. `run` records each pass.

mod buffers;
mod capabilities;
pub(crate) mod commands;
mod decoder;
mod filling;
mod pipelines;
mod readback;
mod record;
mod run;
mod scratch;
mod self_check;
mod texels;
mod texture;
mod verdicts;
mod wait;

pub use decoder::Decoder;
pub use filling::Filling;
pub use record::{Decode, Source, Target};
pub use self_check::KernelCheck;
pub use texture::DecodedTexture;
pub use verdicts::KernelFault;
