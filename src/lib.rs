//! Decodes BC1-BC7 textures in compute shaders through wgpu, bit for bit equal to a CPU reference.
//!
//! ```no_run
//! use bcn_wgpu::{Decoder, Image, TextureOptions, wgpu};
//!
//! # fn load(device: &wgpu::Device, queue: &wgpu::Queue, bytes: &[u8]) -> bcn_wgpu::Result<()> {
//! let decoder = Decoder::new(device, queue);
//! let image = Image::parse(bytes)?;
//! let view = decoder.create_texture(&image, TextureOptions::new())?.create_view();
//! # Ok(())
//! # }
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Read DDS, KTX or KTX2 | [`Image::parse`] |
//! | Describe bare blocks | [`Image::from_blocks`] |
//! | Get a texture on any GPU | [`Decoder::create_texture`], [`Decoder::create_textures`] |
//! | Keep it compressed on a phone | [`TextureOptions::keep_compressed`] |
//! | Keep BC1 in its own size | [`TextureOptions::as_small_as_bc`] |
//! | Decode inside your own encoder | [`Decoder::record`], [`Decoder::record_batch`] |
//! | Get texels | [`Decoder::read_texels`], or [`reference::decode`] with no GPU |
//! | Get them in your own memory, at any pitch | [`reference::decode_plane`] |
//! | Check a device | [`conformance`] |
//! | Make a texture before its blocks have come | [`Decoder::choose`] |
//! | Fill one over several frames | [`Decoder::start_filling`] |
//! | Link only what you use | [`Parts`], [`Image::parse_dds`] |
//! | Run the kernels without wgpu | [`plan`], [`DeviceProfile`], [`shader`] |
//! | See how a format works | [`specification`] |
//!
//! # Features
//!
//! - `cli` (default): the `bcn` tool, and wgpu's native backends. An engine turns it off with
//!   `default-features = false`; the library itself enables no backend.
//! - `image`: the module `picture`, which gives pictures of the `image` crate, and lets it open BC files.
//! - `write`: the module `write`, which writes DDS, KTX, KTX2 and `.astc` files.
//! - `translate`: `shader::translate`, which gives the kernels in SPIR-V, MSL, HLSL and GLSL.
//! - `serde`: `Serialize` and `Deserialize` for [`conformance::Report`].

#![deny(missing_docs)]
#![warn(missing_debug_implementations)]

#[cfg(target_endian = "big")]
compile_error!("bcn-wgpu needs a little-endian CPU: its vector code would give wrong texels on this one");

pub mod conformance;
#[cfg(feature = "image")]
pub mod picture;
pub mod plan;
pub mod reference;
pub mod shader;
pub mod specification;
#[cfg(feature = "write")]
pub mod write;

mod compat;
mod container;
mod decode;
mod destination;
mod error;
mod format;
mod gpu;
mod image;
mod layout;
mod metadata;
mod packing;
mod parts;
mod plane;
mod simd;
mod tables;
mod target_decoders;
mod test_blocks;
mod transcode;
mod turn;
mod vectors;

#[cfg(test)]
#[path = "../tests/support/full_screen.rs"]
mod full_screen;
#[cfg(test)]
#[path = "../tests/support/device.rs"]
#[allow(dead_code, reason = "shared with the integration tests, which use all of it")]
mod test_device;

/// The wgpu that this crate is built on. Your `Device` must come from the same major version.
pub use wgpu;

pub use container::FileLimits;
pub use destination::Destination;
pub use error::{Error, Result};
pub use format::{CellFormat, ColorSpace, DecodeOptions, Format, Output};
pub use gpu::{Decode, DecodedTexture, Decoder, Filling, KernelCheck, KernelFault, Source, Target};
pub use image::Image;
pub use layout::{Layout, PlaneIndex, Shape};
pub use metadata::{AlphaMode, Channel, Container, Metadata, Warning};
pub use packing::Packing;
pub use parts::Parts;
pub use plan::blueprint::Blueprint;
pub use plan::options::{Route, TextureOptions};
pub use plan::profile::DeviceProfile;
pub use plane::Plane;

/// What only the project's own tool and tests need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::container::{FileFormat, FormatCode};
    pub use crate::format::{Cell, HasCells};

    pub mod target_decoders {
        pub use crate::target_decoders::*;
    }
}

/// Runs the snippets of the manual as doctests.
#[cfg(all(doctest, feature = "image"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/compressed.md")]
#[doc = include_str!("../docs/hosts.md")]
struct Manual;
