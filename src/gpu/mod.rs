//! Decoding through wgpu.
//!
//! Every entry point (`texture`, `record`, `readback`) turns its request into jobs, one per plane.
//! `plan` packs the jobs into sheets, and `encode` records a dispatch and its copies per sheet.

pub(crate) mod buffers;
mod decoder;
mod encode;
mod pipelines;
mod plan;
mod readback;
mod record;
mod route;
mod scratch;
mod texture;

pub use decoder::Decoder;
pub use record::{Source, Target};
pub use route::{Route, TextureOptions};
pub use texture::DecodedTexture;
