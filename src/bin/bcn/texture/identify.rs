//! From the way in which a file names its format to one of the tool's other formats.

use bcn_wgpu::internal::{FileFormat, FormatCode};
use bcn_wgpu::{ColorSpace, DecodeOptions};
use dds::Format;
use dds::header::{DxgiFormat, FourCC, PixelFormatFlags};
use wgpu::TextureFormat;

use super::coding::{Coding, OtherFormat};
use super::masks::Masks;
use super::old_header;

impl FileFormat for OtherFormat {
    fn identify(code: FormatCode) -> Option<(Self, ColorSpace)> {
        let linear = |format: Self| (format, ColorSpace::Linear);
        transcoded(code).or_else(|| match code {
            FormatCode::Dxgi(code) => {
                let dxgi = DxgiFormat::try_from(code).ok()?;
                let format = integers(code).or_else(|| Some(Coding::of(Format::from_dxgi(dxgi)?)?.into()))?;
                Some((format, if dxgi.is_srgb() { ColorSpace::Srgb } else { ColorSpace::Linear }))
            }
            FormatCode::OldDds { flags, four_cc, bit_count, masks } => {
                let (flags, four_cc) =
                    (PixelFormatFlags::from_bits_retain(flags), FourCC(u32::from_le_bytes(four_cc)));
                if four_cc != FourCC::NONE && (flags.contains(PixelFormatFlags::FOURCC) || bit_count == 0) {
                    let coding = Format::from_four_cc(four_cc).and_then(Coding::of);
                    return Some(linear(coding.or_else(|| direct3d_9(four_cc.0))?.into()));
                }
                old_header::identify(flags, bit_count, masks).map(linear)
            }
            FormatCode::Gl(_) | FormatCode::Vulkan(_) => None,
        })
    }

    fn may_be_srgb(self) -> bool {
        use TextureFormat::*;
        let is_signed = matches!(self.coding, Coding::Masked(masks) if masks.signed_channels > 0);
        !is_signed && matches!(self.coding.texel_format(false), R8Unorm | R16Unorm | Rgba8Unorm | Rgba16Unorm)
    }

    fn is_grey(self) -> bool {
        matches!(self.coding, Coding::Transcoded(source, _) if source.is_grey())
    }

    fn decoded_texel_bytes(self) -> u32 {
        self.coding.texel_format(false).block_copy_size(None).unwrap_or(4)
    }

    fn palette_bytes(self) -> u64 {
        if matches!(self.coding, Coding::Palette { .. }) { 4 * 256 } else { 0 }
    }
}

fn transcoded(code: FormatCode) -> Option<(OtherFormat, ColorSpace)> {
    let mut pairs =
        bcn_wgpu::Format::ALL.iter().flat_map(|&from| from.targets().iter().map(move |&to| (from, to)));
    pairs.find_map(|(source, target)| {
        let color_space =
            code.color_space_in(&source.output_cell_format(DecodeOptions::new().output(target)))?;
        Some((Coding::Transcoded(source, target).into(), color_space))
    })
}

/// DXGI's UINT and SINT formats.
fn integers(dxgi: u32) -> Option<OtherFormat> {
    let widths: &[u32] = match dxgi {
        3 | 4 => &[32; 4],
        7 | 8 => &[32; 3],
        12 | 14 => &[16; 4],
        17 | 18 => &[32; 2],
        25 => &[10, 10, 10, 2],
        30 | 32 => &[8; 4],
        36 | 38 => &[16; 2],
        42 | 43 => &[32],
        50 | 52 => &[8; 2],
        57 | 59 => &[16],
        62 | 64 => &[8],
        _ => return None,
    };
    let is_signed = matches!(dxgi, 4 | 8 | 14 | 18 | 32 | 38 | 43 | 52 | 59 | 64);
    let doubt = Some("the texels are integers, which a picture shows as shares of their whole range");
    Some(OtherFormat { coding: Coding::Masked(Masks::side_by_side(widths, is_signed)), doubt })
}

/// A `D3DFORMAT` that has masks, where a writer gave its number as the FourCC.
fn direct3d_9(number: u32) -> Option<Coding> {
    let (texel_bytes, channels) = match number {
        20 => (3, [0xFF_0000, 0xFF00, 0xFF, 0]),
        21 => (4, [0xFF_0000, 0xFF00, 0xFF, 0xFF00_0000]),
        22 => (4, [0xFF_0000, 0xFF00, 0xFF, 0]),
        23 => (2, [0xF800, 0x7E0, 0x1F, 0]),
        24 => (2, [0x7C00, 0x3E0, 0x1F, 0]),
        25 => (2, [0x7C00, 0x3E0, 0x1F, 0x8000]),
        26 => (2, [0xF00, 0xF0, 0xF, 0xF000]),
        27 => (1, [0xE0, 0x1C, 0x3, 0]),
        28 => (1, [0, 0, 0, 0xFF]),
        29 => (2, [0xE0, 0x1C, 0x3, 0xFF00]),
        30 => (2, [0xF00, 0xF0, 0xF, 0]),
        31 => (4, [0x3FF, 0xF_FC00, 0x3FF0_0000, 0xC000_0000]),
        32 => (4, [0xFF, 0xFF00, 0xFF_0000, 0xFF00_0000]),
        33 => (4, [0xFF, 0xFF00, 0xFF_0000, 0]),
        34 | 64 => (4, [0xFFFF, 0xFFFF_0000, 0, 0]),
        35 => (4, [0x3FF0_0000, 0xF_FC00, 0x3FF, 0xC000_0000]),
        50 => (1, [0xFF, 0xFF, 0xFF, 0]),
        51 => (2, [0xFF, 0xFF, 0xFF, 0xFF00]),
        52 => (1, [0xF, 0xF, 0xF, 0xF0]),
        60 => (2, [0xFF, 0xFF00, 0, 0]),
        63 => (4, [0xFF, 0xFF00, 0xFF_0000, 0xFF00_0000]),
        81 => (2, [0xFFFF, 0xFFFF, 0xFFFF, 0]),
        _ => return None,
    };
    let signed_channels = if matches!(number, 60 | 63 | 64) { 4 } else { 0 };
    Some(Coding::Masked(Masks { channels, signed_channels, texel_bytes }))
}
