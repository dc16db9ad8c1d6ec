//! Decoding through wgpu.
//!
//! Every entry point (`texture`, `record`, `readback`) turns its request into jobs, one per plane.
//! `plan` packs the jobs into sheets, and `encode` records a dispatch and its copies per sheet.

pub(crate) mod buffers;
mod decoder;
mod encode;
mod options;
mod pipelines;
mod plan;
mod readback;
mod record;
mod route;
mod scratch;
mod texture;
mod warm_up;

pub use decoder::Decoder;
pub use options::{Route, TextureOptions};
pub use record::{Source, Target};
pub use texture::DecodedTexture;
