//! Whole planes of any target, as texels that compare with an exact decode.

use astc_decode::{Footprint, astc_decode_block};
use half::f16;

use super::{astc_hdr, eac, etc2, rgb9e5};
use crate::format::{Codec, DecodeOptions, Encoding, Format, HasCells, Output};

/// What a sampler reads from a plane of `format` that was transcoded with `options`, in the texels that
/// [`Output::Norm16`] gives for that format. It is `None` if a block is illegal.
pub fn to_texels(format: Format, options: DecodeOptions, size: [u32; 2], cells: &[u8]) -> Option<Vec<u8>> {
    let codec = Codec::new(format, options);
    let texel_bytes = Codec::new(format, options.output(Output::Norm16)).cell().bytes as usize;
    let (cell, [width, height]) = (codec.cell(), size.map(|side| side as usize));
    let (side, across) = (cell.size[0] as usize, cell.across(size[0]) as usize);

    let mut texels = vec![0; width * height * texel_bytes];
    for (index, bytes) in cells.chunks_exact(cell.bytes as usize).enumerate() {
        for (place, texel) in read_cell(codec, bytes)?[..side * side].iter().enumerate() {
            let (x, y) = (index % across * side + place % side, index / across * side + place / side);
            if x < width && y < height {
                texels[(y * width + x) * texel_bytes..][..texel_bytes].copy_from_slice(&texel[..texel_bytes]);
            }
        }
    }
    Some(texels)
}

/// The cell's texels, row by row, each at the start of 8 bytes.
fn read_cell(codec: Codec, bytes: &[u8]) -> Option<[[u8; 8]; 16]> {
    let opaque =
        |[red, green, blue]: [u16; 3]| bytemuck::cast([red, green, blue, f16::ONE.to_bits()].map(u16::to_le));
    let mut texels = [[0; 8]; 16];
    match codec.output.row().encoding {
        Encoding::Channels => return None,
        Encoding::SharedExponent => {
            texels[0] =
                opaque(rgb9e5::decode(bytes.try_into().ok()?).map(|value| f16::from_f32(value).to_bits()));
        }
        Encoding::Eac => {
            let signed = codec.format.is_signed();
            for (channel, &block) in bytes.as_chunks().0.iter().enumerate() {
                for (texel, value) in texels.iter_mut().zip(eac::decode(block, signed)) {
                    let value = (value * if signed { 32767.0 } else { 65535.0 }).round() as i32;
                    texel[2 * channel..][..2].copy_from_slice(&value.to_le_bytes()[..2]);
                }
            }
        }
        Encoding::Etc2 => {
            let colors = etc2::decode(bytes, codec.texture_format());
            texels.iter_mut().zip(colors).for_each(|(texel, color)| texel[..4].copy_from_slice(&color));
        }
        Encoding::Astc => {
            let put = |x, y, texel: [u8; 4]| texels[(4 * y + x) as usize][..4].copy_from_slice(&texel);
            astc_decode_block(bytes.try_into().ok()?, Footprint::ASTC_4X4, put).then_some(())?;
        }
        Encoding::AstcHdr => texels = astc_hdr::decode(bytes.try_into().ok()?)?.map(opaque),
    }
    Some(texels)
}
