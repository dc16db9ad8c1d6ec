//! The shape of an uncompressed DDS file, read with the liberties that the library takes with BC.

use anyhow::{Result, bail};
use bcn_wgpu::{Format, Layout, Shape};
use dds::header::{Caps2, DdsFlags, Header, ParseOptions, PixelFormatFlags, RawHeader, ResourceDimension};
use dds::{DataLayout, DataRegion, PixelInfo};

/// No size that a header can state has more.
const MOST_LEVELS: u32 = 32;

/// The FourCC `DX10` counts even without its flag.
pub fn read_raw_header(file: &[u8]) -> Option<RawHeader> {
    const FLAGS_AT: usize = 76;
    let mut header: Vec<u8> = file.strip_prefix(&Header::MAGIC)?.iter().copied().take(144).collect();
    if header.get(FLAGS_AT + 4..)?.starts_with(b"DX10") {
        header[FLAGS_AT] |= PixelFormatFlags::FOURCC.bits() as u8;
    }
    RawHeader::read(&mut &header[..]).ok()
}

/// Mends the flags that writers often get wrong, which the `dds` crate would believe.
pub fn parse_header(mut raw: RawHeader) -> Result<Header, dds::HeaderError> {
    let is_volume = match &mut raw.dx10 {
        Some(dx10) => {
            dx10.array_size = dx10.array_size.max(1);
            if dx10.resource_dimension == 0 {
                dx10.resource_dimension = ResourceDimension::Texture2D.into();
            }
            dx10.resource_dimension == u32::from(ResourceDimension::Texture3D)
        }
        None if raw.caps2.contains(Caps2::CUBE_MAP) => false,
        None => raw.caps2.contains(Caps2::VOLUME) || (raw.flags.contains(DdsFlags::DEPTH) && raw.depth > 1),
    };
    raw.flags |= DdsFlags::MIPMAP_COUNT;
    raw.flags.set(DdsFlags::DEPTH, is_volume);
    raw.caps2.set(Caps2::VOLUME, is_volume);
    raw.depth = raw.depth.max(1);
    if raw.caps2.contains(Caps2::CUBE_MAP) && !raw.caps2.intersects(Caps2::CUBE_MAP_ALL_FACES) {
        raw.caps2 |= Caps2::CUBE_MAP_ALL_FACES;
    }
    Header::from_raw(&raw, &ParseOptions::new_permissive(None))
}

/// With a BC format whose texels have about the same size, so that the library's limits apply.
pub fn layout_of(header: &Header, texel_bytes: u32) -> bcn_wgpu::Result<Layout> {
    let faces = header.dx9().and_then(|old| old.cube_map_faces()).map_or(0x3F, |faces| faces.bits());
    let shape = match header.array_size() {
        _ if header.is_volume() => Shape::D3(header.depth().unwrap_or(1)),
        _ if faces != 0x3F => Shape::PartialCube(std::array::from_fn(|face| faces >> face & 1 != 0)),
        1 if header.is_cube_map() => Shape::Cube,
        cubes if header.is_cube_map() => Shape::CubeArray(cubes),
        1 => Shape::D2,
        layers => Shape::D2Array(layers),
    };
    let is_row = header.dx10().is_some_and(|dx10| dx10.resource_dimension == ResourceDimension::Texture1D);
    let height = if is_row { 1 } else { header.height() };
    let stand_in = [Format::Bc4Unorm, Format::Bc5Unorm, Format::Bc7, Format::Bc6hUfloat]
        [texel_bytes.ilog2().min(3) as usize];
    let flat = Layout::new(stand_in, header.width(), height, shape, 1)?;
    let full_chain = flat.level_size(0).into_iter().fold(1, u32::max).ilog2() + 1;
    Layout::new(stand_in, header.width(), height, shape, header.mipmap_count().get().min(full_chain))
}

/// The header as the `available` bytes bear it out. `layout` is what it states.
pub fn fit_to_data(
    header: &Header,
    layout: Layout,
    texels: PixelInfo,
    available: u64,
    warnings: &mut Vec<String>,
) -> Result<Header> {
    let length = |header: &Header| {
        DataLayout::from_header_with(header, texels).map_or(u64::MAX, |data| data.data_len())
    };
    let (stated, possible) = (header.mipmap_count().get(), layout.mip_level_count());
    let with_levels = |header: &Header, count| header.clone().with_mipmap_count(count);
    let exact = |header: &Header| {
        (1..=stated.min(MOST_LEVELS))
            .map(|count| with_levels(header, count))
            .find(|it| length(it) == available)
    };
    let whole = with_levels(header, possible);
    // `arraySize` may count faces.
    let cubes = header.dx10().filter(|dx10| dx10.is_cube_map() && dx10.array_size % 6 == 0);
    let cubes = cubes.map(|dx10| Header::from(dx10.clone().with_array_size(dx10.array_size / 6)));
    let is_one_image = layout.layer_count() * layout.face_count() == 1;
    let complete =
        || (1..=possible).rev().map(|count| with_levels(header, count)).find(|it| length(it) <= available);

    let found = exact(header).or_else(|| (length(&whole) <= available).then(|| whole.clone()));
    let found = found.or_else(|| if is_one_image { complete() } else { cubes.as_ref().and_then(exact) });
    let Some(found) = found else {
        let (start, least) =
            (4 + header.byte_len() as u64, if is_one_image { with_levels(header, 1) } else { whole });
        bail!(TooShort { needed: length(&least).saturating_add(start), found: start + available });
    };
    if stated > possible {
        warnings.push(format!("the header counts {stated} levels, but a full chain has {possible}"));
    }
    if found.array_size() != header.array_size() {
        warnings
            .push(format!("arraySize {} counts faces, not cubes, and was divided by 6", header.array_size()));
    }
    if found.mipmap_count().get() < possible {
        warnings.push(format!(
            "the file ends early: {} of its {possible} levels are complete",
            found.mipmap_count()
        ));
    }
    Ok(found)
}

#[derive(Debug, thiserror::Error)]
#[error("the file is too short: {needed} bytes needed, {found} found")]
pub struct TooShort {
    needed: u64,
    found: u64,
}
