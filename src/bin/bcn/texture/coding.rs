//! The formats other than BC that the tool reads: those of uncompressed DDS files, and those that it writes.

use std::fmt;

use bcn_wgpu::internal::{Cell, FileFormat, FormatCode, HasCells};
use bcn_wgpu::{ColorSpace, DecodeOptions, Output};
use dds::header::{DxgiFormat, FourCC, PixelFormatFlags};
use dds::{Channels, Format, PixelInfo, Precision};
use wgpu::TextureFormat;

use super::masks::Masks;
use super::old_header;

/// What a transcoded file is read as.
pub const PRECISE: DecodeOptions = DecodeOptions::new().output(Output::Norm16);

#[derive(Clone, Copy)]
pub struct OtherFormat {
    pub coding: Coding,
    /// Says how a header was read that has more than one meaning.
    pub doubt: Option<&'static str>,
}

/// The way to a format's texels.
#[derive(Clone, Copy)]
pub enum Coding {
    /// The picture rules take these as they are, with their signs and exact halves.
    AsStored(Format, TextureFormat),
    /// By the `dds` crate.
    Converted(Format),
    Masked(Masks),
    /// A byte chooses one of 256 colours.
    Palette {
        has_alpha_byte: bool,
    },
    /// A target, with one of the formats that give its cells.
    Transcoded(bcn_wgpu::Format, Output),
}

impl From<Coding> for OtherFormat {
    fn from(coding: Coding) -> Self {
        Self { coding, doubt: None }
    }
}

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
                    return Some(linear(Coding::of(Format::from_four_cc(four_cc)?)?.into()));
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
            code.color_space_in(source.output_cell_format(DecodeOptions::new().output(target)))?;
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

impl HasCells for OtherFormat {
    fn cell(self) -> Cell {
        let pixels = match self.coding {
            Coding::AsStored(format, _) | Coding::Converted(format) => PixelInfo::from(format),
            Coding::Masked(masks) => PixelInfo::fixed(masks.texel_bytes as u8),
            Coding::Palette { has_alpha_byte } => PixelInfo::fixed(1 + u8::from(has_alpha_byte)),
            Coding::Transcoded(source, target) => {
                return source.output_cell_format(DecodeOptions::new().output(target)).cell();
            }
        };
        let ((across, down), bytes, luma_bytes) = match pixels {
            PixelInfo::Fixed { bytes_per_pixel } => ((1, 1), bytes_per_pixel, 0),
            PixelInfo::Block(block) => (block.size(), block.bytes_per_block(), 0),
            PixelInfo::BiPlanar(video) => {
                (video.plane2_sub_sampling(), video.plane2_bytes_per_sample(), video.plane1_bytes_per_pixel())
            }
        };
        Cell { size: [across.into(), down.into()], bytes: bytes.into(), luma_bytes: luma_bytes.into() }
    }
}

/// Such as `b8g8r8a8_unorm`, or `astc-4x4-unorm`.
impl fmt::Display for OtherFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let in_dds = |format: Format| format!("{format:?}").to_lowercase();
        formatter.pad(&match self.coding {
            Coding::AsStored(format, _) | Coding::Converted(format) => in_dds(format),
            Coding::Masked(masks) => masks.name(),
            Coding::Palette { has_alpha_byte } => if has_alpha_byte { "p8a8" } else { "p8" }.into(),
            Coding::Transcoded(_, Output::Rgb9e5) => in_dds(Format::R9G9B9E5_SHAREDEXP),
            Coding::Transcoded(source, target) => {
                source.output_cell_format(DecodeOptions::new().output(target)).webgpu.into()
            }
        })
    }
}

impl Coding {
    /// Gives nothing for BC and ASTC.
    pub fn of(format: Format) -> Option<Self> {
        let as_stored = match format {
            Format::R8_UNORM => TextureFormat::R8Unorm,
            Format::R8_SNORM => TextureFormat::R8Snorm,
            Format::R8G8_UNORM => TextureFormat::Rg8Unorm,
            Format::R8G8_SNORM => TextureFormat::Rg8Snorm,
            Format::R8G8B8A8_UNORM => TextureFormat::Rgba8Unorm,
            Format::R8G8B8A8_SNORM => TextureFormat::Rgba8Snorm,
            Format::R16_UNORM => TextureFormat::R16Unorm,
            Format::R16_SNORM => TextureFormat::R16Snorm,
            Format::R16_FLOAT => TextureFormat::R16Float,
            Format::R16G16_UNORM => TextureFormat::Rg16Unorm,
            Format::R16G16_SNORM => TextureFormat::Rg16Snorm,
            Format::R16G16_FLOAT => TextureFormat::Rg16Float,
            Format::R16G16B16A16_UNORM => TextureFormat::Rgba16Unorm,
            Format::R16G16B16A16_SNORM => TextureFormat::Rgba16Snorm,
            Format::R16G16B16A16_FLOAT => TextureFormat::Rgba16Float,
            Format::R32_FLOAT => TextureFormat::R32Float,
            _ if matches!(PixelInfo::from(format), PixelInfo::Block(block) if block.size().1 > 1) => {
                return None;
            }
            _ => return Some(Self::Converted(format)),
        };
        Some(Self::AsStored(format, as_stored))
    }

    /// `is_for_floats` says that the picture will have floats.
    pub fn texel_format(self, is_for_floats: bool) -> TextureFormat {
        match self {
            Self::AsStored(_, texels) => texels,
            Self::Converted(format) => match format.precision() {
                Precision::U8 => TextureFormat::Rgba8Unorm,
                Precision::U16 => TextureFormat::Rgba16Unorm,
                Precision::F32 => TextureFormat::Rgba32Float,
            },
            Self::Masked(masks) => masks.texel_format(is_for_floats),
            Self::Palette { .. } => TextureFormat::Rgba8Unorm,
            Self::Transcoded(source, _) => source.decoded_format(ColorSpace::Linear, PRECISE),
        }
    }

    pub fn has_unused_alpha(self) -> bool {
        match self {
            Self::AsStored(..) | Self::Palette { .. } => false,
            Self::Converted(format) => matches!(format.channels(), Channels::Grayscale | Channels::Rgb),
            Self::Masked(masks) => !masks.has_alpha(),
            Self::Transcoded(_, target) => matches!(target, Output::AstcHdr | Output::Rgb9e5),
        }
    }
}
