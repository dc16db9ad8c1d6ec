//! How KTX2 names and describes the format of each target.

use anyhow::{Result, bail};
use bcn_wgpu::{AlphaMode, Metadata};
use wgpu::{AstcChannel, TextureFormat};

const MODEL_RGB: u8 = 1;
const MODEL_ETC2: u8 = 161;
const MODEL_ASTC: u8 = 162;
const PRIMARIES_BT709: u8 = 1;

/// Added to a sample's channel.
const EXPONENT: u32 = 0x20;
const SIGNED: u32 = 0x40;
const FLOAT: u32 = 0x80;

/// `vkFormat` and `typeSize`.
pub fn vulkan_format(format: TextureFormat) -> Result<[u32; 2]> {
    Ok(match format {
        TextureFormat::Rgb9e5Ufloat => [123, 4],
        TextureFormat::EacR11Unorm => [153, 1],
        TextureFormat::EacR11Snorm => [154, 1],
        TextureFormat::EacRg11Unorm => [155, 1],
        TextureFormat::EacRg11Snorm => [156, 1],
        TextureFormat::Astc { channel: AstcChannel::Unorm, .. } => [157, 1],
        TextureFormat::Astc { channel: AstcChannel::UnormSrgb, .. } => [158, 1],
        TextureFormat::Astc { channel: AstcChannel::Hdr, .. } => [1_000_066_000, 1],
        other => bail!("KTX2 output cannot hold {other:?}"),
    })
}

/// The words of a data format descriptor that has one basic block.
pub fn words(format: TextureFormat, metadata: &Metadata) -> Vec<u32> {
    let (model, samples) = samples(format);
    let transfer = if format.is_srgb() { 2 } else { 1 };
    let flags = u8::from(metadata.alpha_mode == AlphaMode::Premultiplied);
    let block_bytes = 24 + 16 * samples.len() as u32;
    let last = format.block_dimensions().0 as u8 - 1;

    // The whole size; the block's vendor and type; its version and size.
    let sizes = [4 + block_bytes, 0, 2 | block_bytes << 16];
    let color = [u32::from_le_bytes([model, PRIMARIES_BT709, transfer, flags])];
    // Each side of a cell, less 1; the bytes in each plane.
    let cell = [u32::from_le_bytes([last, last, 0, 0]), format.block_copy_size(None).unwrap_or(0), 0];
    [&sizes[..], &color, &cell, samples.as_flattened()].concat()
}

/// The colour model, and the words of each sample.
fn samples(format: TextureFormat) -> (u8, Vec<[u32; 4]>) {
    use TextureFormat::*;
    let sample = |first_bit: u32, bits: u32, channel: u32, [lowest, highest]: [u32; 2]| {
        [first_bit | (bits - 1) << 16 | channel << 24, 0, lowest, highest]
    };
    let eac = |flags, range| {
        (0..format.components().into()).map(|at| sample(64 * at, 64, at | flags, range)).collect()
    };
    match format {
        Rgb9e5Ufloat => {
            // A mantissa of 256 with an implicit 8192, under an exponent of 15, is 1.0.
            let channel = |at| [sample(9 * at, 9, at, [0, 8448]), sample(27, 5, at | EXPONENT, [15, 31])];
            (MODEL_RGB, (0..3).flat_map(channel).collect())
        }
        EacR11Unorm | EacRg11Unorm => (MODEL_ETC2, eac(0, [0, u32::MAX])),
        EacR11Snorm | EacRg11Snorm => (MODEL_ETC2, eac(SIGNED, [i32::MIN, i32::MAX].map(i32::cast_unsigned))),
        Astc { channel: AstcChannel::Hdr, .. } => {
            (MODEL_ASTC, vec![sample(0, 128, SIGNED | FLOAT, [-1.0, 1.0].map(f32::to_bits))])
        }
        _ => (MODEL_ASTC, vec![sample(0, 128, 0, [0, u32::MAX])]),
    }
}
