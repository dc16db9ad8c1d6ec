//! Uncompressed DDS files, through the `dds` crate.

use std::io::Cursor;
use std::ops::Range;

use anyhow::{Context, Result};
use bcn_wgpu::{AlphaMode, ColorSpace, Container, Error, FileLimits, Layout, Metadata, PlaneIndex};
use dds::header::{Dx9PixelFormat, Header, PixelFormatFlags, RawHeader};
use dds::{Channels, ColorFormat, DataLayout, DataRegion, Format, PixelInfo, Precision, SurfaceDescriptor};
use wgpu::TextureFormat;

use super::masks::Masks;
use super::plain_layout::{fit_to_data, layout_of, parse_header, read_raw_header};

pub struct PlainDds<'a> {
    pub layout: Layout,
    pub metadata: Metadata,
    pub name: String,
    pub warnings: Vec<String>,
    /// What the library says of the file.
    pub refusal: Error,
    /// Of what [`PlainDds::read`] gives.
    pub texel_format: TextureFormat,
    coding: Coding,
    places: DataLayout,
    data: &'a [u8],
}

#[derive(Clone, Copy)]
enum Coding {
    /// The picture rules take these as they are, with their signs and exact halves.
    AsStored(TextureFormat),
    Converted(Format, ColorFormat),
    Masked(Masks),
}

impl<'a> PlainDds<'a> {
    /// Whether a file that starts so is one.
    pub fn starts(bytes: &[u8]) -> bool {
        recognize(bytes).is_some()
    }

    /// `refusal` is the library's, and is also the error for a file that is not one.
    pub fn parse(bytes: &'a [u8], limits: FileLimits, refusal: Error) -> Result<Self> {
        let Some((header, raw, coding, name)) = recognize(bytes) else { return Err(refusal.into()) };
        let texel_format = coding.texel_format();
        let texel_bytes = texel_format.block_copy_size(None).unwrap_or(4);
        let stated = layout_of(&header, texel_bytes)?;
        limits.check(stated)?;

        let (data, texels) =
            (bytes.get(4 + header.byte_len()..).unwrap_or_default(), PixelInfo::from_header(&header)?);
        let mut warnings = Vec::new();
        let header = fit_to_data(&header, stated, texels, data.len() as u64, &mut warnings)?;
        if let [b"GIMP", b"-DDS", _, tag @ (b"YCG1" | b"YCG2" | b"AEXP"), ..] =
            raw.reserved1.map(u32::to_le_bytes).each_ref()
        {
            let name = if tag == b"AEXP" { "AEXP" } else { "YCoCg" };
            warnings.push(format!(
                "the colours will look false: they are stored as {name}, and are not converted"
            ));
        }

        let mut metadata = Metadata::default();
        metadata.container = Some(Container::Dds);
        metadata.color_space = if header.is_srgb() { ColorSpace::Srgb } else { ColorSpace::Linear };
        metadata.alpha_mode = match header.alpha_mode() {
            _ if coding.has_unused_alpha() => AlphaMode::Opaque,
            dds::header::AlphaMode::Premultiplied => AlphaMode::Premultiplied,
            dds::header::AlphaMode::Opaque => AlphaMode::Opaque,
            dds::header::AlphaMode::Custom => AlphaMode::Custom,
            _ => AlphaMode::Straight,
        };
        let (layout, places) =
            (layout_of(&header, texel_bytes)?, DataLayout::from_header_with(&header, texels)?);
        Ok(Self { layout, metadata, name, warnings, refusal, texel_format, coding, places, data })
    }

    /// The size of the texels in the file.
    pub fn stored_bytes(&self) -> u64 {
        self.layout
            .plane_indices()
            .filter_map(|index| self.surface(index))
            .map(|surface| surface.data_len())
            .sum()
    }

    /// Some rows of a plane.
    pub fn read(&self, index: PlaneIndex, rows: Range<u32>) -> Result<Vec<u8>> {
        let surface = self.surface(index).context("the file has no such image")?;
        let stored = &self.data[surface.data_offset() as usize..][..surface.data_len() as usize];
        let pitch = stored.len() / surface.height() as usize;
        let stored_rows = || &stored[rows.start as usize * pitch..rows.end as usize * pitch];
        match self.coding {
            Coding::AsStored(_) => Ok(stored_rows().to_vec()),
            Coding::Masked(masks) => Ok(masks.unpack(stored_rows())),
            Coding::Converted(format, color) => {
                let size = dds::Size::new(surface.width(), rows.len() as u32);
                let mut texels = vec![0; color.buffer_size(size).context("a row is too large")?];
                let view = dds::ImageViewMut::new(&mut texels, size, color).context("a row is too large")?;
                let (origin, options) = (dds::Offset::new(0, rows.start), Default::default());
                dds::decode_rect(&mut Cursor::new(stored), view, origin, surface.size(), format, &options)?;
                Ok(texels)
            }
        }
    }

    fn surface(&self, PlaneIndex { level, layer, face, slice }: PlaneIndex) -> Option<SurfaceDescriptor> {
        let faces_before = self.layout.faces().filter(|&other| other < face).count();
        let image = (layer * self.layout.face_count()) as usize + faces_before;
        match self.places {
            DataLayout::Texture(texture) => texture.get(level as u8),
            DataLayout::Volume(volume) => volume.get(level as u8)?.get_depth_slice(slice),
            DataLayout::TextureArray(array) => array.get(image)?.get(level as u8),
        }
    }
}

/// With the name of its format. No block format is recognised.
fn recognize(bytes: &[u8]) -> Option<(Header, RawHeader, Coding, String)> {
    let raw = read_raw_header(bytes)?;
    let header = parse_header(raw.clone()).ok()?;
    let masks = match header.dx9().map(|old| &old.pixel_format) {
        Some(Dx9PixelFormat::Mask(masks)) => Some(masks),
        _ => None,
    };
    // The crate takes grey with alpha for red and green.
    let is_grey_with_alpha =
        masks.is_some_and(|masks| masks.flags.contains(PixelFormatFlags::LUMINANCE_ALPHA));
    let (coding, name) = match Format::from_header(&header) {
        Ok(format) if !is_grey_with_alpha => (Coding::of(format), format!("{format:?}").to_lowercase()),
        _ => Masks::new(masks?).map(|masks| (Coding::Masked(masks), masks.name()))?,
    };
    (!name.starts_with("bc") && !name.starts_with("astc")).then_some((header, raw, coding, name))
}

impl Coding {
    fn of(format: Format) -> Self {
        Self::AsStored(match format {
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
            _ => return Self::Converted(format, ColorFormat::new(Channels::Rgba, format.precision())),
        })
    }

    fn texel_format(self) -> TextureFormat {
        let precision = match self {
            Self::AsStored(format) => return format,
            Self::Converted(_, color) => color.precision,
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
            Self::AsStored(_) => false,
            Self::Converted(format, _) => matches!(format.channels(), Channels::Grayscale | Channels::Rgb),
            Self::Masked(masks) => !masks.has_alpha(),
        }
    }
}
