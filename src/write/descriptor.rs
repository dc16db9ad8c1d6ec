//! KTX2's data format descriptor of each target.

use crate::container::ktx2::{PRIMARIES_BT709, TRANSFER_LINEAR, TRANSFER_SRGB};
use crate::format::{Codec, ColorSpace, Encoding, Format, HasCells};
use crate::metadata::{AlphaMode, Metadata};

const MODEL_RGB: u8 = 1;
const MODEL_ETC2: u8 = 161;
const MODEL_ASTC: u8 = 162;

/// Channels.
const ETC2_COLOR: u32 = 2;
const ETC2_ALPHA: u32 = 15;

/// Added to a sample's channel.
const LINEAR: u32 = 0x10;
const EXPONENT: u32 = 0x20;
const SIGNED: u32 = 0x40;
const FLOAT: u32 = 0x80;

/// The words of a data format descriptor that has one basic block.
pub(super) fn words(codec: Codec, metadata: &Metadata) -> Option<Vec<u32>> {
    let is_srgb = metadata.color_space == ColorSpace::Srgb && codec.cell_format().has_srgb();
    let (model, samples) = samples(codec, is_srgb)?;
    let primaries = metadata.khronos.primaries.unwrap_or(PRIMARIES_BT709);
    let transfer = if is_srgb { TRANSFER_SRGB } else { metadata.khronos.transfer.unwrap_or(TRANSFER_LINEAR) };
    let flags = u8::from(metadata.alpha_mode == AlphaMode::Premultiplied);
    let block_bytes = 24 + 16 * samples.len() as u32;
    let [right, bottom] = codec.cell().size.map(|side| side as u8 - 1);

    // The whole size; the block's vendor and type; its version and size.
    let sizes = [4 + block_bytes, 0, 2 | block_bytes << 16];
    let color = [u32::from_le_bytes([model, primaries, transfer, flags])];
    // Each side of a cell, less 1; the bytes in each plane.
    let cell = [u32::from_le_bytes([right, bottom, 0, 0]), codec.cell().bytes, 0];
    Some([&sizes[..], &color, &cell, samples.as_flattened()].concat())
}

/// The colour model, and the words of each sample.
fn samples(codec: Codec, is_srgb: bool) -> Option<(u8, Vec<[u32; 4]>)> {
    let sample = |first_bit: u32, bits: u32, channel: u32, [lowest, highest]: [u32; 2]| {
        [first_bit | (bits - 1) << 16 | channel << 24, 0, lowest, highest]
    };
    let eac =
        |flags, range| (0..codec.cell().bytes / 8).map(|at| sample(64 * at, 64, at | flags, range)).collect();
    Some(match codec.output.row().encoding {
        Encoding::Channels => return None,
        Encoding::SharedExponent => {
            // A mantissa of 256 with an implicit 8192, under an exponent of 15, is 1.0.
            let channel = |at| [sample(9 * at, 9, at, [0, 8448]), sample(27, 5, at | EXPONENT, [15, 31])];
            (MODEL_RGB, (0..3).flat_map(channel).collect())
        }
        Encoding::Eac if codec.format.is_signed() => {
            (MODEL_ETC2, eac(SIGNED, [i32::MIN, i32::MAX].map(i32::cast_unsigned)))
        }
        Encoding::Eac => (MODEL_ETC2, eac(0, [0, u32::MAX])),
        Encoding::Etc2 => {
            let half = |first_bit, channel| sample(first_bit, 64, channel, [0, u32::MAX]);
            let alpha = ETC2_ALPHA | if is_srgb { LINEAR } else { 0 };
            let samples = match codec.format {
                Format::Bc1Rgb => vec![half(0, ETC2_COLOR)],
                Format::Bc1 => vec![half(0, ETC2_COLOR), half(0, alpha)],
                _ => vec![half(0, alpha), half(64, ETC2_COLOR)],
            };
            (MODEL_ETC2, samples)
        }
        Encoding::Astc => (MODEL_ASTC, vec![sample(0, 128, 0, [0, u32::MAX])]),
        Encoding::AstcHdr => {
            (MODEL_ASTC, vec![sample(0, 128, SIGNED | FLOAT, [-1.0, 1.0].map(f32::to_bits))])
        }
    })
}
