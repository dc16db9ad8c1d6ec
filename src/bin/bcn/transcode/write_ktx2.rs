//! KTX2 output, without supercompression.

use std::io::Write;

use anyhow::Result;
use bcn_wgpu::{AlphaMode, Channel, DecodeOptions, Image, Layout, Metadata, Shape};

use super::descriptor;

const MAGIC: &[u8] = b"\xABKTX 20\xBB\r\n\x1A\n";
const HEADER_BYTES: usize = 80;
const LEVEL_ENTRY_BYTES: usize = 24;

/// What the file says that a KTX2 file cannot.
pub fn losses(image: &Image<'_>) -> impl Iterator<Item = &'static str> {
    let metadata = image.metadata();
    let all = [
        (metadata.alpha_mode == AlphaMode::Custom, "KTX2 cannot record that alpha is data, and not opacity"),
        (metadata.normal_map, "KTX2 cannot record that this is a normal map"),
    ];
    all.into_iter().filter_map(|(applies, loss)| applies.then_some(loss))
}

/// `blocks` are in the order of [`Image::planes`], which within a level is KTX2's too.
pub fn write(
    image: &Image<'_>,
    options: DecodeOptions,
    mut blocks: &[u8],
    writer: &mut dyn Write,
) -> Result<()> {
    let (layout, metadata) = (image.layout(), image.metadata());
    let format = layout.format().decoded_format(metadata.color_space, options);
    let names = descriptor::vulkan_format(format)?;
    let (descriptor, key_values) =
        (to_bytes(&descriptor::words(format, metadata)), key_values(layout, metadata));
    let descriptor_offset = HEADER_BYTES + LEVEL_ENTRY_BYTES * layout.mip_level_count() as usize;
    let key_value_offset = descriptor_offset + descriptor.len();
    let cell_bytes = format.block_copy_size(None).unwrap_or(1) as usize;
    let data_offset = (key_value_offset + key_values.len()).next_multiple_of(cell_bytes);

    let mut head = [MAGIC, &header(layout, names)].concat();
    let index = [descriptor_offset, descriptor.len(), key_value_offset, key_values.len(), 0, 0, 0, 0];
    head.extend(to_bytes(&index.map(|value| value as u32)));
    let mut levels = Vec::new();
    for level in 0..layout.mip_level_count() {
        let (current, smaller) =
            blocks.split_at(cell_bytes * cells(layout, level, format.block_dimensions().0));
        // The smaller levels come first in the file.
        let entry = [data_offset + smaller.len(), current.len(), current.len()];
        head.extend(entry.iter().flat_map(|&value| (value as u64).to_le_bytes()));
        levels.push(current);
        blocks = smaller;
    }
    head.extend([descriptor, key_values].concat());
    head.resize(data_offset, 0);

    writer.write_all(&head)?;
    Ok(levels.iter().rev().try_for_each(|level| writer.write_all(level))?)
}

/// The texels or blocks of a level.
fn cells(layout: Layout, level: u32, side: u32) -> usize {
    let [width, height, depth] = layout.level_size(level);
    let counts =
        [width.div_ceil(side), height.div_ceil(side), depth, layout.layer_count(), layout.face_count()];
    counts.iter().map(|&count| count as usize).product()
}

fn header(layout: Layout, [vk_format, type_size]: [u32; 2]) -> Vec<u8> {
    // 0 says that the texture has no such dimension.
    let (depth, layers, faces) = match layout.shape() {
        Shape::D2Array(layers) => (0, layers, 1),
        Shape::Cube => (0, 0, 6),
        Shape::CubeArray(layers) => (0, layers, 6),
        Shape::PartialCube(_) => (0, layout.face_count(), 1),
        Shape::D3(depth) => (depth, 0, 1),
        Shape::D3Array { depth, layers } => (depth, layers, 1),
        _ => (0, 0, 1),
    };
    let supercompression = 0;
    let (width, height, levels) = (layout.width(), layout.height(), layout.mip_level_count());
    to_bytes(&[vk_format, type_size, width, height, depth, layers, faces, levels, supercompression])
}

fn key_values(layout: Layout, metadata: &Metadata) -> Vec<u8> {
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
fn orientation(layout: Layout, metadata: &Metadata) -> String {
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
        _ => '0',
    };
    let letters = String::from_iter(metadata.swizzle.unwrap_or([Red, Green, Blue, Alpha]).map(letter));
    Some(letters).filter(|letters| letters != "rgba")
}

fn to_bytes(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}
