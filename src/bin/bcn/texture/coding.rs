//! The formats other than BC that the tool reads: those of uncompressed DDS files, and those that it writes.

use std::fmt;

use bcn_wgpu::internal::{Cell, HasCells};
use bcn_wgpu::{ColorSpace, DecodeOptions, Output};
use dds::{Channels, Format, PixelInfo, Precision};
use wgpu::TextureFormat;

use super::masks::Masks;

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
                source.output_cell_format(DecodeOptions::new().output(target)).to_string()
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
