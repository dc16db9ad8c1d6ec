//! Checking the arguments of `record`, so that wgpu finds nothing to object to.

use wgpu::{BufferUsages, Extent3d, TexelCopyBufferInfo, TexelCopyBufferLayout, TexelCopyTextureInfo};
use wgpu::{TextureAspect, TextureDimension, TextureFormat, TextureUsages};

use super::arguments::{Decode, Source, Target};
use crate::error::{Error, Result, check_alignment, check_length, check_range};
use crate::format::{Codec, check_pitch, strided_bytes};
use crate::gpu::run::{Resource, Resources};
use crate::layout::{Layout, Shape, blocks};
use crate::plan::{Place, Region};

/// The resources of a valid request, and the two places of each of its planes.
pub(super) fn resolve(
    codec: Codec,
    decode: Decode<'_>,
    miscopies_cubes_and_volumes: bool,
) -> Result<(Resources<'_>, impl Iterator<Item = (Place, Place)>)> {
    let Decode { source, target, size, .. } = decode;
    let Extent3d { width, height, depth_or_array_layers: depth } = size;
    Layout::new(codec.format, width, height, Shape::D3(depth), 1)?;
    if matches!((source, target), (Source::Buffer(from), Target::Buffer(to)) if from.buffer == to.buffer) {
        return Err(Error::mismatch("the source and the target are the same buffer"));
    }
    let in_blocks = [blocks(width), blocks(height), depth];

    let (from, inputs): (_, Vec<_>) = match source {
        Source::Bytes(bytes, layout) => {
            let (pitch, offsets) =
                place("the source", layout, bytes.len() as u64, in_blocks, codec.block_bytes())?;
            (Resource::Host(bytes), offsets.map(|offset| Place::Memory { offset, pitch }).collect())
        }
        Source::Buffer(buffer) => buffer_planes("the source buffer", buffer, in_blocks, codec.block_bytes())?,
        Source::Texture(texture) => {
            let format =
                if codec.block_bytes() == 8 { TextureFormat::Rg32Uint } else { TextureFormat::Rgba32Uint };
            check_texture(
                "the source texture",
                texture,
                format,
                (TextureUsages::COPY_SRC, "COPY_SRC"),
                in_blocks,
            )?;
            if miscopies_cubes_and_volumes && !is_plainly_flat(texture.texture) {
                return Err(Error::unsupported(
                    "wgpu's GL backend cannot copy blocks from a cube or a volume",
                ));
            }
            texture_planes(texture, depth)
        }
    };

    let (to, outputs) = match target {
        Target::Buffer(buffer) => {
            let in_spans = [codec.spans(blocks(width)), blocks(height) * codec.rows_per_block(), depth];
            buffer_planes("the target buffer", buffer, in_spans, codec.span_bytes())?
        }
        Target::Texture(texture) => {
            let usage = (TextureUsages::COPY_DST, "COPY_DST");
            check_texture(
                "the target texture",
                texture,
                codec.texture_format(),
                usage,
                [width, height, depth],
            )?;
            texture_planes(texture, depth)
        }
    };
    Ok((Resources { from, to }, inputs.into_iter().zip(outputs)))
}

/// The row pitch of a box of elements in `length` bytes, and the offset of each of its planes.
fn place(
    what: &'static str,
    layout: TexelCopyBufferLayout,
    length: u64,
    size: [u32; 3],
    element_bytes: u64,
) -> Result<(u64, impl Iterator<Item = u64> + use<>)> {
    let [across, down, planes] = size.map(u64::from);
    let row_bytes = across * element_bytes;
    let pitch = layout.bytes_per_row.map_or(row_bytes, u64::from);
    let rows_per_image = layout.rows_per_image.map_or(down, u64::from);
    check_pitch("bytes_per_row", pitch, row_bytes)?;
    check_pitch("rows_per_image", rows_per_image, down)?;

    let plane_pitch = pitch.saturating_mul(rows_per_image);
    let needed = strided_bytes(planes, plane_pitch, strided_bytes(down, pitch, row_bytes));
    check_length(what, layout.offset.saturating_add(needed), length)?;
    Ok((pitch, (0..planes).map(move |plane| layout.offset + plane * plane_pitch)))
}

fn buffer_planes<'a>(
    what: &'static str,
    TexelCopyBufferInfo { buffer, layout }: TexelCopyBufferInfo<'a>,
    size: [u32; 3],
    element_bytes: u64,
) -> Result<(Resource<'a>, Vec<Place>)> {
    if !buffer.usage().contains(BufferUsages::STORAGE) {
        return Err(Error::MissingUsage { what, usage: "STORAGE" });
    }
    check_alignment("the buffer offset", layout.offset, element_bytes)?;
    let (pitch, offsets) = place(what, layout, buffer.size(), size, element_bytes)?;
    check_alignment("bytes_per_row", pitch, element_bytes)?;
    Ok((Resource::Buffer(buffer), offsets.map(|offset| Place::Buffer { offset, pitch }).collect()))
}

fn check_texture(
    what: &'static str,
    TexelCopyTextureInfo { texture, mip_level, origin, aspect }: TexelCopyTextureInfo<'_>,
    format: TextureFormat,
    (needed_usage, usage): (TextureUsages, &'static str),
    [width, height, depth]: [u32; 3],
) -> Result<()> {
    if texture.format().remove_srgb_suffix() != format {
        return Err(Error::mismatch(format!("{what} is {:?}, but must be {format:?}", texture.format())));
    }
    if !texture.usage().contains(needed_usage) {
        return Err(Error::MissingUsage { what, usage });
    }
    if texture.sample_count() != 1 || aspect != TextureAspect::All {
        return Err(Error::mismatch(format!(
            "{what} must have one sample, and be given with all its aspects"
        )));
    }
    check_range("the mip level", mip_level.into(), (texture.mip_level_count() - 1).into())?;
    let level = texture.size().mip_level_size(mip_level, texture.dimension());
    let layers_end = u64::from(origin.z) + u64::from(depth);
    check_range("the end of the region's layers", layers_end, level.depth_or_array_layers.into())?;
    let region = Region::new(mip_level, [origin.x, origin.y, origin.z], [width, height]);
    region.size_within([level.width, level.height], format.block_dimensions().0).map(drop)
}

fn is_plainly_flat(texture: &wgpu::Texture) -> bool {
    let looks_like_cubes =
        texture.width() == texture.height() && texture.depth_or_array_layers().is_multiple_of(6);
    texture.dimension() != TextureDimension::D3 && !looks_like_cubes
}

fn texture_planes(first: TexelCopyTextureInfo<'_>, count: u32) -> (Resource<'_>, Vec<Place>) {
    let wgpu::Origin3d { x, y, z } = first.origin;
    let places = (z..z + count).map(|z| Place::Texture { mip_level: first.mip_level, origin: [x, y, z] });
    (Resource::Texture(first.texture), places.collect())
}
