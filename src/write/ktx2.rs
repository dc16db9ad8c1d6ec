//! KTX2, without supercompression. The smallest level comes first.

use super::{Piece, Writer, descriptor, those_that_apply, to_bytes};
use crate::container::ktx2::{HEADER_END, LEVEL_ENTRY_BYTES, MAGIC};
use crate::error::{Error, Result};
use crate::format::{Codec, HasCells};
use crate::layout::{Layout, Shape};
use crate::metadata::{AlphaMode, Channel, Metadata};

pub(super) fn writer(layout: Layout<Codec>, metadata: &Metadata) -> Result<Writer> {
    let codec = layout.format();
    let names = codec.cell_format().vulkan.get(metadata.color_space).zip(descriptor::words(codec, metadata));
    let (vk_format, descriptor) = names
        .ok_or_else(|| Error::mismatch(format!("KTX2 output cannot hold {:?}", codec.texture_format())))?;
    let (descriptor, key_values) = (to_bytes(&descriptor), key_values(layout, metadata));

    let levels = 0..layout.mip_level_count();
    let descriptor_offset = (HEADER_END + LEVEL_ENTRY_BYTES * u64::from(levels.end)) as usize;
    let key_value_offset = descriptor_offset + descriptor.len();
    let data_offset = (key_value_offset + key_values.len()).next_multiple_of(codec.cell().bytes as usize);
    let index = [descriptor_offset, descriptor.len(), key_value_offset, key_values.len(), 0, 0, 0, 0];

    let mut header =
        [MAGIC, &fields(layout, vk_format), &to_bytes(&index.map(|value| value as u32))].concat();
    let mut offset = data_offset as u64 + layout.compressed_bytes();
    for length in levels.map(|level| layout.level_bytes(level)) {
        offset -= length;
        header.extend([offset, length, length].map(u64::to_le_bytes).as_flattened());
    }
    header.extend([descriptor, key_values].concat());
    header.resize(data_offset, 0);

    let mut planes: Vec<_> = layout.plane_indices().collect();
    planes.sort_by_key(|index| std::cmp::Reverse(index.level));
    let losses = those_that_apply(&[
        (metadata.alpha_mode == AlphaMode::Custom, "KTX2 cannot record that alpha is data, and not opacity"),
        (metadata.normal_map, "KTX2 cannot record that this is a normal map"),
    ]);
    Ok(Writer { header, body: planes.into_iter().map(Piece::Plane).collect(), losses })
}

fn fields(layout: Layout<Codec>, vk_format: u32) -> Vec<u8> {
    // The size of what a change of byte order would turn round: a packed texel, but nothing in a block.
    let type_size = if layout.format().is_compressed() { 1 } else { layout.format().cell().bytes };
    // 0 says that the texture has no such dimension.
    let (depth, layers, faces) = match layout.shape() {
        Shape::D2Array(layers) => (0, layers, 1),
        Shape::Cube => (0, 0, 6),
        Shape::CubeArray(layers) => (0, layers, 6),
        Shape::PartialCube(_) => (0, layout.face_count(), 1),
        Shape::D3(depth) => (depth, 0, 1),
        Shape::D3Array { depth, layers } => (depth, layers, 1),
        Shape::D2 => (0, 0, 1),
    };
    let supercompression = 0;
    let (width, height, levels) = (layout.width(), layout.height(), layout.mip_level_count());
    to_bytes(&[vk_format, type_size, width, height, depth, layers, faces, levels, supercompression])
}

fn key_values(layout: Layout<Codec>, metadata: &Metadata) -> Vec<u8> {
    let text = |text: String| (text + "\0").into_bytes();
    let present_faces = matches!(layout.shape(), Shape::PartialCube(_))
        .then(|| vec![layout.faces().map(|face| 1 << face).sum()]);
    // The specification wants the keys sorted.
    let entries = [
        ("KTXcubemapIncomplete", present_faces),
        ("KTXorientation", Some(text(orientation(layout, metadata)))),
        ("KTXswizzle", swizzle(metadata).map(text)),
        ("KTXwriter", Some(text(format!("bcn v{}", env!("CARGO_PKG_VERSION"))))),
    ];
    let mut bytes = Vec::new();
    for (key, value) in entries {
        let Some(value) = value else { continue };
        let entry = [text(key.into()), value].concat();
        bytes.extend((entry.len() as u32).to_le_bytes());
        bytes.extend(entry);
        bytes.resize(bytes.len().next_multiple_of(4), 0);
    }
    bytes
}

/// One letter per dimension, for the direction in which it grows.
fn orientation(layout: Layout<Codec>, metadata: &Metadata) -> String {
    let is_volume = matches!(layout.shape(), Shape::D3(_) | Shape::D3Array { .. });
    let across = if metadata.right_to_left { "l" } else { "r" };
    let down = if metadata.bottom_up { "u" } else { "d" };
    [across, down, if is_volume { "i" } else { "" }].concat()
}

/// KTX2 has no opaque alpha mode, but a swizzle can say the same.
fn swizzle(metadata: &Metadata) -> Option<String> {
    use Channel::*;
    let letter = |channel| match channel {
        Red => 'r',
        Green => 'g',
        Blue => 'b',
        Alpha if metadata.alpha_mode != AlphaMode::Opaque => 'a',
        Alpha | One => '1',
        Zero => '0',
    };
    let letters = String::from_iter(metadata.swizzle.unwrap_or([Red, Green, Blue, Alpha]).map(letter));
    Some(letters).filter(|letters| letters != "rgba")
}
