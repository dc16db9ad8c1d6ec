//! Decoding through wgpu.
//!
//! Every entry point (`texture`, `record`, `readback`) turns its request into jobs, one per plane.
//! `work` has `plan` pack the jobs into sheets and passes, and `encode` records each pass.

mod blueprint;
mod buffers;
mod capabilities;
pub(crate) mod commands;
mod decoder;
mod encode;
mod job;
mod options;
mod pipelines;
mod plan;
mod profile;
mod readback;
mod record;
mod route;
mod scratch;
mod self_check;
mod texture;
mod upload;
mod verdicts;
mod wait;
mod work;

pub use blueprint::Blueprint;
pub use decoder::Decoder;
pub use options::{Route, TextureOptions};
pub use profile::DeviceProfile;
pub use record::{Decode, Source, Target};
pub use texture::DecodedTexture;
pub use verdicts::KernelFault;
