//! The texels of uncompressed DDS files, through the `dds` crate. The library reads their headers.

use std::fmt;
use std::io::Cursor;
use std::ops::Range;

use anyhow::{Context, Result};
use bcn_wgpu::internal::{Cell, FileFormat, FormatCode, HasCells};
use bcn_wgpu::{AlphaMode, ColorSpace, Error, FileLimits, Image, Metadata, PlaneIndex};
use dds::header::{Dx9Header, Dx9PixelFormat, DxgiFormat, FourCC, MaskPixelFormat, PixelFormatFlags};
use dds::{Channels, ColorFormat, Format, PixelInfo, Precision};
use wgpu::TextureFormat;

use super::masks::Masks;

pub struct PlainDds<'a> {
    pub image: Image<'a, Coding>,
    pub metadata: Metadata,
    /// What the library says of the file.
    pub refusal: Error,
}

/// An uncompressed format, and the way to its texels.
#[derive(Clone, Copy)]
pub enum Coding {
    /// The picture rules take these as they are, with their signs and exact halves.
    AsStored(Format, TextureFormat),
    Converted(Format),
    Masked(Masks),
}

impl<'a> PlainDds<'a> {
    /// `refusal` is the library's.
    pub fn parse(bytes: &'a [u8], limits: FileLimits, refusal: Error) -> bcn_wgpu::Result<Self> {
        let image = Image::<Coding>::parse_as(bytes, limits)?;
        let mut metadata = image.metadata().clone();
        if image.layout().format().has_unused_alpha() {
            metadata.alpha_mode = AlphaMode::Opaque;
        }
        Ok(Self { image, metadata, refusal })
    }

    /// Some rows of a plane, in [`Coding::texel_format`].
    pub fn read(&self, index: PlaneIndex, rows: Range<u32>) -> Result<Vec<u8>> {
        let layout = self.image.layout();
        let (stored, pitch) = self.image.cells_from(index);
        let stored_rows =
            || &stored[rows.start as usize * pitch as usize..rows.end as usize * pitch as usize];
        match layout.format() {
            Coding::AsStored(..) => Ok(stored_rows().to_vec()),
            Coding::Masked(masks) => Ok(masks.unpack(stored_rows())),
            Coding::Converted(format) => {
                let ([width, height, _], color) =
                    (layout.level_size(index.level), ColorFormat::new(Channels::Rgba, format.precision()));
                let (size, whole) = (dds::Size::new(width, rows.len() as u32), dds::Size::new(width, height));
                let mut texels = vec![0; color.buffer_size(size).context("a row is too large")?];
                let view = dds::ImageViewMut::new(&mut texels, size, color).context("a row is too large")?;
                let (origin, options) = (dds::Offset::new(0, rows.start), Default::default());
                dds::decode_rect(&mut Cursor::new(stored), view, origin, whole, format, &options)?;
                Ok(texels)
            }
        }
    }
}

impl FileFormat for Coding {
    fn identify(code: FormatCode) -> Option<(Self, ColorSpace)> {
        match code {
            FormatCode::Dxgi(code) => {
                let dxgi = DxgiFormat::try_from(code).ok()?;
                let color_space = if dxgi.is_srgb() { ColorSpace::Srgb } else { ColorSpace::Linear };
                Some((Self::of(Format::from_dxgi(dxgi)?)?, color_space))
            }
            FormatCode::OldDds { flags, four_cc, bit_count, masks } => {
                let (flags, four_cc) =
                    (PixelFormatFlags::from_bits_retain(flags), FourCC(u32::from_le_bytes(four_cc)));
                let coding = if flags.contains(PixelFormatFlags::FOURCC)
                    || (bit_count == 0 && four_cc != FourCC::NONE)
                {
                    Self::of(Format::from_four_cc(four_cc)?)
                } else {
                    let ([r_bit_mask, g_bit_mask, b_bit_mask, a_bit_mask], rgb_bit_count) =
                        (masks, bit_count.try_into().ok()?);
                    Self::of_masks(MaskPixelFormat {
                        flags,
                        rgb_bit_count,
                        r_bit_mask,
                        g_bit_mask,
                        b_bit_mask,
                        a_bit_mask,
                    })
                };
                Some((coding?, ColorSpace::Linear))
            }
            FormatCode::Gl(_) | FormatCode::Vulkan(_) => None,
        }
    }

    fn may_be_srgb(self) -> bool {
        self.texel_format() == TextureFormat::Rgba8Unorm
    }

    fn decoded_texel_bytes(self) -> u32 {
        self.texel_format().block_copy_size(None).unwrap_or(4)
    }
}

impl HasCells for Coding {
    fn cell(self) -> Cell {
        let pixels = match self {
            Self::AsStored(format, _) | Self::Converted(format) => PixelInfo::from(format),
            Self::Masked(masks) => PixelInfo::fixed(masks.texel_bytes as u8),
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

/// Such as `b8g8r8a8_unorm`.
impl fmt::Display for Coding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&match self {
            Self::AsStored(format, _) | Self::Converted(format) => format!("{format:?}").to_lowercase(),
            Self::Masked(masks) => masks.name(),
        })
    }
}

impl Coding {
    fn of_masks(masks: MaskPixelFormat) -> Option<Self> {
        // The crate takes grey with alpha for red and green.
        let is_grey_with_alpha = masks.flags.contains(PixelFormatFlags::LUMINANCE_ALPHA);
        match Format::from_header(&Dx9Header::new_image(1, 1, Dx9PixelFormat::Mask(masks.clone())).into()) {
            Ok(format) if !is_grey_with_alpha => Self::of(format),
            _ => Masks::new(&masks).map(Self::Masked),
        }
    }

    /// Gives nothing for BC and ASTC.
    fn of(format: Format) -> Option<Self> {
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

    pub fn texel_format(self) -> TextureFormat {
        let precision = match self {
            Self::AsStored(_, texels) => return texels,
            Self::Converted(format) => format.precision(),
            Self::Masked(masks) if masks.is_deep() => Precision::U16,
            Self::Masked(_) => Precision::U8,
        };
        match precision {
            Precision::U8 => TextureFormat::Rgba8Unorm,
            Precision::U16 => TextureFormat::Rgba16Unorm,
            Precision::F32 => TextureFormat::Rgba32Float,
        }
    }

    fn has_unused_alpha(self) -> bool {
        match self {
            Self::AsStored(..) => false,
            Self::Converted(format) => matches!(format.channels(), Channels::Grayscale | Channels::Rgb),
            Self::Masked(masks) => !masks.has_alpha(),
        }
    }
}
