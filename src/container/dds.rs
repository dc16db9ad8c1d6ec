//! DDS, as real tools write it. Flags that writers often get wrong are not consulted.

use super::dds_repairs::{fit_to_data, stored_levels, with_faces_as_cubes};
use super::dds_tags::{read_channel_order, read_gimp_tag};
use super::foreign;
use super::levels::with_stated_levels;
use super::limits::FileLimits;
use super::reader::Reader;
use crate::error::{Error, Result, check_length};
use crate::format::{ColorSpace, Format};
use crate::image::Image;
use crate::layout::{Layout, Shape};
use crate::metadata::{AlphaMode, Container, Metadata};
use crate::packing::Packing;

pub(super) const MAGIC: &[u8] = b"DDS ";

const HEADER_END: u64 = 128;
const DX10_HEADER_END: u64 = 148;

const DDSD_DEPTH: u32 = 0x80_0000;
const DDSCAPS2_CUBEMAP: u32 = 0x200;
const DDSCAPS2_CUBEMAP_POSITIVEX: u32 = 0x400;
const DDSCAPS2_VOLUME: u32 = 0x20_0000;
const NVTT_SRGB: u32 = 0x4000_0000;
const NVTT_NORMAL: u32 = 0x8000_0000;
const DIMENSION_TEXTURE1D: u32 = 2;
const DIMENSION_TEXTURE3D: u32 = 4;
const MISC_TEXTURECUBE: u32 = 4;

pub(super) fn parse(bytes: &[u8], limits: FileLimits) -> Result<Image<'_>> {
    let file = Reader::new(bytes, false);
    file.slice(0, HEADER_END)?;
    let [size, flags, height, width, _pitch, depth, level_count] = file.words(4)?;
    let reserved: [u32; 11] = file.words(32)?;
    let [format_size, format_flags, four_cc, bit_count, masks @ ..] = file.words::<8>(76)?;
    let [caps2] = file.words(112)?;
    if !matches!(size, 124 | 24) || !matches!(format_size, 32 | 24 | 0) {
        let sizes = format!("the DDS header sizes are {size} and {format_size}, not 124 and 32");
        return Err(Error::malformed(sizes));
    }

    let mut metadata = Metadata { container: Some(Container::Dds), ..Metadata::default() };
    let four_cc = four_cc.to_le_bytes();
    let (layout, data_offset) = if &four_cc == b"DX10" {
        (dx10_layout(file, [width, height, depth], &mut metadata)?, DX10_HEADER_END)
    } else {
        let format = legacy_format(four_cc, &mut metadata)
            .ok_or_else(|| foreign::dds_pixel_format(format_flags, four_cc, bit_count, masks))?;
        (Layout::new(format, width, height, legacy_shape(flags, caps2, depth), 1)?, HEADER_END)
    };
    if layout.format() == Format::Bc3 {
        read_channel_order(bit_count.to_le_bytes(), &mut metadata);
    }
    read_gimp_tag(reserved, &mut metadata);
    if reserved.contains(&u32::from_le_bytes(*b"NVTT")) {
        metadata.normal_map = format_flags & NVTT_NORMAL != 0;
        if format_flags & NVTT_SRGB != 0 && layout.format().has_srgb() {
            metadata.color_space = ColorSpace::Srgb;
        }
    }

    let layout = with_stated_levels(layout, level_count, &mut metadata.warnings);
    let available = file.length() - data_offset;
    let layout = fit_to_data(layout, level_count, available, &mut metadata.warnings);
    // A file that is too short is only past a limit if it is so under every reading of its header.
    limits.check(with_faces_as_cubes(layout).unwrap_or(layout))?;
    let (mut levels, end) = Packing::new().offset(data_offset).place(&layout)?;
    if stored_levels(layout, level_count, available).is_some() {
        levels.iter_mut().for_each(|level| level.image_pitch = available / u64::from(layout.image_count()));
    }
    check_length("the file", end, file.length())?;
    limits.check(layout)?;
    Ok(Image::from_levels(bytes.into(), layout, levels, metadata))
}

fn dx10_layout(
    file: Reader<'_>,
    [width, height, depth]: [u32; 3],
    metadata: &mut Metadata,
) -> Result<Layout> {
    let [dxgi_format, dimension, misc_flags, array_size, misc_flags2] = file.words(HEADER_END)?;
    let format = match dxgi_format {
        70..=72 => Format::Bc1,
        73..=75 => Format::Bc2,
        76..=78 => Format::Bc3,
        79 | 80 => Format::Bc4Unorm,
        81 => Format::Bc4Snorm,
        82 | 83 => Format::Bc5Unorm,
        84 => Format::Bc5Snorm,
        94 | 95 => Format::Bc6hUfloat,
        96 => Format::Bc6hFloat,
        97..=99 => Format::Bc7,
        other => return Err(foreign::dxgi_format(other)),
    };
    if matches!(dxgi_format, 72 | 75 | 78 | 99) {
        metadata.color_space = ColorSpace::Srgb;
    }
    metadata.alpha_mode = match misc_flags2 & 7 {
        2 => AlphaMode::Premultiplied,
        3 => AlphaMode::Opaque,
        4 => AlphaMode::Custom,
        _ => AlphaMode::Straight,
    };

    let is_cube = misc_flags & MISC_TEXTURECUBE != 0 && dimension != DIMENSION_TEXTURE1D;
    let shape = match (dimension, array_size) {
        (DIMENSION_TEXTURE3D, _) => Shape::D3(depth.max(1)),
        (5.., _) => return Err(Error::malformed(format!("resourceDimension is {dimension}"))),
        (_, 0 | 1) if is_cube => Shape::Cube,
        (_, layers) if is_cube => Shape::CubeArray(layers),
        (_, 0 | 1) => Shape::D2,
        (_, layers) => Shape::D2Array(layers),
    };
    let height = if dimension == DIMENSION_TEXTURE1D { 1 } else { height };
    Layout::new(format, width, height, shape, 1)
}

fn legacy_format(four_cc: [u8; 4], metadata: &mut Metadata) -> Option<Format> {
    if matches!(&four_cc, b"DXT2" | b"DXT4") {
        metadata.alpha_mode = AlphaMode::Premultiplied;
    }
    Some(match &four_cc {
        b"DXT1" => Format::Bc1,
        b"DXT2" | b"DXT3" => Format::Bc2,
        b"DXT4" | b"DXT5" => Format::Bc3,
        b"ATI1" | b"BC4U" => Format::Bc4Unorm,
        b"BC4S" => Format::Bc4Snorm,
        b"ATI2" | b"A2XY" | b"BC5U" => Format::Bc5Unorm,
        b"BC5S" => Format::Bc5Snorm,
        b"BC6H" => Format::Bc6hUfloat,
        b"BC7L" | b"BC7\0" => Format::Bc7,
        _ if read_channel_order(four_cc, metadata) => Format::Bc3,
        _ => return None,
    })
}

fn legacy_shape(flags: u32, caps2: u32, depth: u32) -> Shape {
    if caps2 & DDSCAPS2_CUBEMAP != 0 {
        let faces: [bool; 6] = std::array::from_fn(|face| caps2 & DDSCAPS2_CUBEMAP_POSITIVEX << face != 0);
        // A cube that names no face at all has left the flags out.
        let is_partial = faces.contains(&true) && faces.contains(&false);
        return if is_partial { Shape::PartialCube(faces) } else { Shape::Cube };
    }
    // Some writers set the depth flag on every texture, so alone it needs a depth above 1.
    if caps2 & DDSCAPS2_VOLUME != 0 || (flags & DDSD_DEPTH != 0 && depth > 1) {
        Shape::D3(depth.max(1))
    } else {
        Shape::D2
    }
}
