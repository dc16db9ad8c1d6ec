//! DDS, as real tools write it. Flags that writers often get wrong are not consulted.

use super::codes::{FileFormat, FormatCode};
use super::dds_repairs::{self as repairs, stored_levels};
use super::dds_tags::{read_channel_order, read_gimp_tag, read_nvidia_tag};
use super::levels::{check_trailer, cut_to_size, with_stated_levels};
use super::limits::FileLimits;
use super::reader::Reader;
use super::{dds_padding, foreign};
use crate::error::{Error, Result, check_length};
use crate::format::Format;
use crate::image::Image;
use crate::layout::{Layout, Shape};
use crate::metadata::{AlphaMode, Container, Metadata, Warning};
use crate::packing::Packing;

pub(crate) const MAGIC: &[u8] = b"DDS ";

const HEADER_END: u64 = 128;
const DX10_HEADER_END: u64 = 148;

const DDSD_LINEARSIZE: u32 = 0x8_0000;
const DDSD_DEPTH: u32 = 0x80_0000;
pub(crate) const DDSCAPS2_CUBEMAP: u32 = 0x200;
pub(crate) const DDSCAPS2_CUBEMAP_POSITIVEX: u32 = 0x400;
pub(crate) const DDSCAPS2_VOLUME: u32 = 0x20_0000;
const DIMENSION_TEXTURE1D: u32 = 2;
const DIMENSION_TEXTURE3D: u32 = 4;
const MISC_TEXTURECUBE: u32 = 4;

/// By the number that a DX10 header has for each. 0 says nothing, and counts as straight.
pub(crate) const ALPHA_MODES: [AlphaMode; 5] = [
    AlphaMode::Straight,
    AlphaMode::Straight,
    AlphaMode::Premultiplied,
    AlphaMode::Opaque,
    AlphaMode::Custom,
];

pub(super) fn parse<F: FileFormat>(bytes: &[u8], limits: FileLimits) -> Result<Image<'_, F>> {
    let file = Reader::new(bytes, false);
    file.slice(0, HEADER_END)?;
    let [size, flags, height, width, pitch_or_size, depth, level_count] = file.words(4)?;
    let reserved: [u32; 11] = file.words(32)?;
    let [format_size, format_flags, four_cc, bit_count, masks @ ..] = file.words::<8>(76)?;
    let [caps, caps2, _, _, last_word] = file.words(108)?;
    if &reserved[1].to_le_bytes() == b"ENF1" {
        return Err(Error::UnknownContainer { found: "an Enfusion .edds file, from DayZ or Arma Reforger" });
    }
    if !matches!(size, 124 | 24) || !matches!(format_size, 32 | 24 | 0) {
        let sizes = format!("the DDS header sizes are {size} and {format_size}, not 124 and 32");
        return Err(Error::malformed(sizes));
    }

    let four_cc = four_cc.to_le_bytes();
    let dx10: Option<[u32; 5]> = (&four_cc == b"DX10").then(|| file.words(HEADER_END)).transpose()?;
    let code = match dx10 {
        Some([dxgi_format, ..]) => FormatCode::Dxgi(dxgi_format),
        None => FormatCode::OldDds { flags: format_flags, four_cc, bit_count, masks },
    };
    let (format, color_space) = F::identify(code).ok_or_else(|| match dx10 {
        Some([dxgi_format, ..]) => foreign::dxgi_format(dxgi_format),
        None => foreign::dds_pixel_format(format_flags, four_cc, bit_count, masks),
    })?;

    let mut metadata = Metadata { container: Some(Container::Dds), color_space, ..Metadata::default() };
    metadata.states_color_space = code.states_color_space();
    let (shape, height, header_end) = match dx10 {
        Some([_, dimension, misc_flags, array_size, misc_flags2]) => {
            metadata.alpha_mode = ALPHA_MODES.get(misc_flags2 as usize & 7).copied().unwrap_or_default();
            let height = if dimension == DIMENSION_TEXTURE1D { 1 } else { height };
            (dx10_shape(dimension, misc_flags, array_size, depth)?, height, DX10_HEADER_END)
        }
        None => (legacy_shape(flags, caps2, depth), height, HEADER_END),
    };
    let layout = Layout::of_cells(format, width, height, shape, 1)?;
    if matches!(&four_cc, b"DXT2" | b"DXT4") {
        metadata.alpha_mode = AlphaMode::Premultiplied;
    }
    if matches!(Format::identify(code), Some((Format::Bc3, _))) {
        read_channel_order(four_cc, &mut metadata);
        read_channel_order(bit_count.to_le_bytes(), &mut metadata);
    }
    read_gimp_tag(reserved, &mut metadata);
    read_nvidia_tag(reserved, format_flags, format.may_be_srgb(), &mut metadata);

    let mut layout = with_stated_levels(layout, level_count, &mut metadata.warnings);
    let data_offset = header_end + format.palette_bytes();
    let available = file.length().saturating_sub(data_offset);
    if &last_word.to_le_bytes() == b"FYRC" && available < layout.compressed_bytes() {
        let found = "a part of a split CryEngine texture, whose large levels are in .dds.1, .dds.2 and so on";
        return Err(Error::UnknownContainer { found });
    }
    if (caps | caps2) & DDSCAPS2_CUBEMAP != 0
        && let Some(cubes) = repairs::as_cubes(layout, level_count, available)
    {
        metadata.warnings.push(Warning::MisplacedCubeFlag);
        layout = cubes;
    }
    let pitch = if flags & DDSD_LINEARSIZE != 0 { pitch_or_size / height } else { pitch_or_size };
    find_levels(bytes, Claims { layout, level_count, pitch, data_offset }, metadata, limits)
}

/// What a header says of its data.
struct Claims<F> {
    layout: Layout<F>,
    level_count: u32,
    pitch: u32,
    data_offset: u64,
}

/// Where the header and the file's length disagree, the length tells which writer's fault it is.
fn find_levels<F: FileFormat>(
    bytes: &[u8],
    Claims { layout, level_count, pitch, data_offset }: Claims<F>,
    mut metadata: Metadata,
    limits: FileLimits,
) -> Result<Image<'_, F>> {
    let (length, warnings) = (bytes.len() as u64, &mut metadata.warnings);
    let available = length.saturating_sub(data_offset);
    let is_as_stated = stored_levels(layout, level_count, available).is_some();
    if !is_as_stated
        && let Some(levels) = repairs::rounded_levels(layout, level_count, data_offset, available)
    {
        limits.check_any(layout)?;
        return cut_to_size(bytes, layout, levels, metadata);
    }
    let (layout, fills_the_file) =
        if !is_as_stated && let Some(found) = repairs::levels_before_texels(layout, available) {
            warnings.push(Warning::SmallLevelsAsTexels { stated: layout.mip_level_count(), found });
            (layout.with_levels(found), true)
        } else {
            let layout = repairs::fit_to_data(layout, level_count, available, warnings);
            (layout, stored_levels(layout, level_count, available).is_some())
        };
    // A file that is too short is only past a limit if it is so under every reading of its header.
    limits.check_any(repairs::with_faces_as_cubes(layout).unwrap_or(layout))?;
    let rows =
        if fills_the_file { Packing::new() } else { dds_padding::rows(layout, pitch, available, warnings) };
    let (mut levels, end) = rows.offset(data_offset).place(&layout)?;
    check_length("the file", end, length)?;
    limits.check_any(layout)?;
    if fills_the_file {
        levels.iter_mut().for_each(|level| level.image_pitch = available / u64::from(layout.image_count()));
    } else {
        check_trailer(&layout, length - end, warnings);
    }
    Ok(Image::from_levels(bytes.into(), layout, levels, metadata))
}

fn dx10_shape(dimension: u32, misc_flags: u32, array_size: u32, depth: u32) -> Result<Shape> {
    let is_cube = misc_flags & MISC_TEXTURECUBE != 0 && dimension != DIMENSION_TEXTURE1D;
    Ok(match (dimension, array_size) {
        (DIMENSION_TEXTURE3D, _) => Shape::D3(depth.max(1)),
        (5.., _) => return Err(Error::malformed(format!("resourceDimension is {dimension}"))),
        (_, 0 | 1) if is_cube => Shape::Cube,
        (_, layers) if is_cube => Shape::CubeArray(layers),
        (_, 0 | 1) => Shape::D2,
        (_, layers) => Shape::D2Array(layers),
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
