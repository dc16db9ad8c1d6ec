//! KTX2, without supercompression. The smallest level comes first.

use super::khronos::{self, text_entry};
use super::{Piece, Writer, descriptor, losses, to_bytes};
use crate::container::ktx2::{HEADER_END, LEVEL_ENTRY_BYTES, MAGIC};
use crate::error::{Error, Result};
use crate::format::{Codec, HasCells};
use crate::layout::{Layout, Shape};
use crate::metadata::{Channel, Container, KeyValue, Metadata};

pub(super) fn writer(layout: Layout<Codec>, metadata: &Metadata) -> Result<Writer> {
    let codec = layout.format();
    let names = codec.cell_format().vulkan.get(metadata.color_space).zip(descriptor::words(codec, metadata));
    let (vk_format, descriptor) = names
        .ok_or_else(|| Error::mismatch(format!("KTX2 output cannot hold {:?}", codec.texture_format())))?;
    let descriptor = to_bytes(&descriptor);
    let (mut body, key_value_bytes) = khronos::key_values(entries(layout, metadata))?;

    let levels = 0..layout.mip_level_count();
    let descriptor_offset = (HEADER_END + LEVEL_ENTRY_BYTES * u64::from(levels.end)) as usize;
    let key_value_offset = descriptor_offset + descriptor.len();
    let key_value_end = key_value_offset + key_value_bytes as usize;
    let data_offset = key_value_end.next_multiple_of(codec.cell().bytes as usize);
    let index = [descriptor_offset, descriptor.len(), key_value_offset, key_value_bytes as usize, 0, 0, 0, 0];

    let mut header =
        [MAGIC, &fields(layout, vk_format), &to_bytes(&index.map(|value| value as u32))].concat();
    let mut offset = data_offset as u64 + layout.compressed_bytes();
    for length in levels.map(|level| layout.level_bytes(level)) {
        offset -= length;
        header.extend([offset, length, length].map(u64::to_le_bytes).as_flattened());
    }
    header.extend(descriptor);
    body.push(Piece::Zeros((data_offset - key_value_end) as u64));

    let mut planes: Vec<_> = layout.plane_indices().collect();
    planes.sort_by_key(|index| std::cmp::Reverse(index.level));
    body.extend(planes.into_iter().map(Piece::Plane));
    let losses = losses::of(Container::Ktx2, layout, metadata);
    Ok(Writer { header, body, losses })
}

fn fields(layout: Layout<Codec>, vk_format: u32) -> Vec<u8> {
    let supercompression = 0;
    to_bytes(
        &[
            &[vk_format, khronos::type_size(layout.format())][..],
            &khronos::counts(layout),
            &[supercompression],
        ]
        .concat(),
    )
}

fn entries(layout: Layout<Codec>, metadata: &Metadata) -> Vec<KeyValue> {
    // The specification allows a cube no other.
    let orientation = if layout.is_cube() {
        "rd".into()
    } else {
        String::from_iter(khronos::orientation(layout, metadata))
    };
    let mut entries = vec![
        text_entry("KTXorientation", &orientation),
        text_entry("KTXwriter", concat!("bcn v", env!("CARGO_PKG_VERSION"))),
    ];
    entries.extend(swizzle(layout.format(), metadata).map(|letters| text_entry("KTXswizzle", &letters)));
    if matches!(layout.shape(), Shape::PartialCube(_)) {
        let present_faces = layout.faces().map(|face| 1 << face).sum();
        entries.push(KeyValue::new("KTXcubemapIncomplete", &[present_faces]));
    }
    entries.extend_from_slice(&metadata.khronos.entries);
    entries
}

/// KTX2 has no opaque alpha mode, but a swizzle can say the same.
fn swizzle(codec: Codec, metadata: &Metadata) -> Option<String> {
    use Channel::*;
    let ignores_alpha = losses::ignores_alpha(codec, metadata);
    let letter = |channel: Channel| if channel == Alpha && ignores_alpha { '1' } else { channel.letter() };
    let letters = String::from_iter(metadata.swizzle.unwrap_or([Red, Green, Blue, Alpha]).map(letter));
    Some(letters).filter(|letters| letters != "rgba")
}
