//! The CPU transcoders, judged through astcenc's decoder. `gpu::transcode` holds the kernels to them.

mod guarantees;
mod quality;

use bcn_wgpu::{Format, Image, reference};
use ctt_astcenc::{Preset, Profile};

use crate::ASTC;
use crate::astcenc::Astcenc;

pub const FORMATS: [Format; 5] = [Format::Bc1, Format::Bc1Rgb, Format::Bc2, Format::Bc3, Format::Bc7];

pub fn transcode(image: &Image<'_>) -> Vec<u8> {
    reference::decode(image, ASTC).unwrap()
}

/// The texels of one plane, after transcoding.
pub fn round_trip(image: &Image<'_>) -> Vec<u8> {
    let size = [image.layout().width(), image.layout().height()];
    Astcenc::new(Profile::Ldr, Preset::Fastest).decode(&transcode(image), size)
}

/// Over RGBA, or RGB where every alpha is 255.
pub fn psnr(exact: &[u8], other: &[u8]) -> f64 {
    let channels = if exact.chunks(4).all(|texel| texel[3] == 255) { 3 } else { 4 };
    let pairs = exact.chunks(4).zip(other.chunks(4)).flat_map(|(a, b)| a.iter().zip(b).take(channels));
    let squares: f64 = pairs.map(|(&a, &b)| f64::from(a.abs_diff(b)).powi(2)).sum();
    10.0 * (255.0 * 255.0 * (exact.len() / 4 * channels) as f64 / squares).log10()
}

/// One block wide, so that each block's texels are consecutive.
fn column(format: Format, blocks: &[u8]) -> Image<'_> {
    crate::from_blocks(crate::flat(format, 4, 4 * (blocks.len() as u32 / format.block_bytes())), blocks)
}
