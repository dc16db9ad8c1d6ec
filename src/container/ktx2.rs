//! KTX 2, plain or supercompressed.

use std::borrow::Cow;
use std::ops::Range;

use super::codes::{FileFormat, FormatCode};
use super::inflate::{Scheme, inflate_levels};
use super::levels::{check_stated_length, with_stated_levels};
use super::limits::FileLimits;
use super::reader::Reader;
use super::{foreign, khronos};
use crate::error::{Error, Result, check_length, try_zeroed};
use crate::format::HasCells;
use crate::image::Image;
use crate::layout::Layout;
use crate::metadata::{AlphaMode, Container, Metadata};
use crate::packing::Placement;

pub(crate) const MAGIC: &[u8] = b"\xABKTX 20\xBB\r\n\x1A\n";

pub(crate) const HEADER_END: u64 = 80;
pub(crate) const LEVEL_ENTRY_BYTES: u64 = 24;
pub(crate) const PRIMARIES_BT709: u8 = 1;
pub(crate) const TRANSFER_LINEAR: u8 = 1;
pub(crate) const TRANSFER_SRGB: u8 = 2;
const FLAG_ALPHA_PREMULTIPLIED: u8 = 1;

/// Where `supercompressionScheme` is, which is 0 in a plain file.
const SCHEME: Range<usize> = 44..48;

/// [`inflate`], or what stands in for it in a program that leaves it out.
pub(super) type Inflate<F> = fn(&[u8], Layout<F>) -> Result<Vec<u8>>;

pub(super) fn is_supercompressed(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC) && bytes.get(SCHEME).is_some_and(|scheme| scheme != [0; 4])
}

pub(super) fn parse<F: FileFormat>(
    bytes: &[u8],
    limits: FileLimits,
    inflate: Inflate<F>,
) -> Result<Image<'_, F>> {
    let (layout, mut metadata) = read_header(bytes, limits)?;
    let bytes = if is_supercompressed(bytes) { Cow::Owned(inflate(bytes, layout)?) } else { bytes.into() };
    let file = Reader::new(&bytes, false);
    let mut levels = Vec::new();
    for level in 0..layout.mip_level_count() {
        let [offset, length, inflated] = file.long_words(entry_offset(level))?;
        file.slice(offset, length)?;
        check_length("a level of the file", layout.level_bytes(level), length)?;
        check_stated_length(level, length.max(inflated), layout.level_bytes(level), &mut metadata.warnings);
        levels.push(Placement::tight(&layout, level, offset));
    }
    Ok(Image::from_levels(bytes, layout, levels, metadata))
}

/// Of a level's `byteOffset`, `byteLength` and `uncompressedByteLength`.
fn entry_offset(level: u32) -> u64 {
    HEADER_END + LEVEL_ENTRY_BYTES * u64::from(level)
}

pub(super) fn read_header<F: FileFormat>(bytes: &[u8], limits: FileLimits) -> Result<(Layout<F>, Metadata)> {
    let file = Reader::new(bytes, false);
    file.slice(0, HEADER_END)?;
    let [vk_format, _type_size, width, height, depth, layers, faces, level_count] = file.words(12)?;
    let [descriptor_offset, descriptor_bytes, key_value_offset, key_value_bytes] =
        file.words(48)?.map(u64::from);

    // The descriptor only adds to `vkFormat`, so a missing one does no harm.
    let descriptor = file.part(descriptor_offset, descriptor_bytes).and_then(|part| part.words(12));
    let [color_model, primaries, transfer, flags] = descriptor.map_or([0; 4], |[word]| word.to_le_bytes());

    let (format, color_space) = F::identify(FormatCode::Vulkan(vk_format))
        .ok_or_else(|| foreign::vulkan_format(vk_format, color_model))?;
    let mut metadata = khronos::metadata(Container::Ktx2, color_space);
    // In both, 0 says nothing.
    metadata.khronos.primaries = Some(primaries).filter(|code| !matches!(*code, 0 | PRIMARIES_BT709));
    metadata.khronos.transfer =
        Some(transfer).filter(|code| !matches!(*code, 0 | TRANSFER_LINEAR | TRANSFER_SRGB));
    if flags & FLAG_ALPHA_PREMULTIPLIED != 0 {
        metadata.alpha_mode = AlphaMode::Premultiplied;
    }
    let layout = Layout::of_cells(format, width, height.max(1), khronos::shape(depth, layers, faces)?, 1)?;
    let layout = with_stated_levels(layout, level_count, &mut metadata.warnings);
    limits.check_any(layout)?;
    if key_value_bytes > 0 {
        khronos::read_key_values(file.part(key_value_offset, key_value_bytes), format, &mut metadata)?;
    }
    Ok((layout, metadata))
}

/// The file as it would be without supercompression, but with its largest level first.
pub(super) fn inflate<F: HasCells>(bytes: &[u8], layout: Layout<F>) -> Result<Vec<u8>> {
    let file = Reader::new(bytes, false);
    let scheme = match file.words(SCHEME.start as u64)? {
        [2] => Scheme::Zstandard,
        [3] => Scheme::Zlib,
        [other] => {
            return Err(Error::malformed(format!(
                "supercompression scheme {other} is not Zstandard or zlib"
            )));
        }
    };
    let [descriptor_offset, descriptor_bytes, key_value_offset, key_value_bytes] =
        file.words(48)?.map(u64::from);
    let index_end = entry_offset(layout.mip_level_count());
    let head_end =
        index_end.max(descriptor_offset + descriptor_bytes).max(key_value_offset + key_value_bytes);
    let stored_head = file.slice(0, head_end.min(bytes.len() as u64))?;
    let mut head = try_zeroed(stored_head.len().next_multiple_of(16) as u64)?;
    head[..stored_head.len()].copy_from_slice(stored_head);
    head[SCHEME].fill(0);

    let (mut streams, mut inflated_offset) = (Vec::new(), head.len() as u64);
    for level in 0..layout.mip_level_count() {
        let [offset, length, stated] = file.long_words(entry_offset(level))?;
        let implied = layout.level_bytes(level);
        streams.push((file.slice(offset, length)?, implied));
        let entry = [inflated_offset, implied, stated].map(u64::to_le_bytes);
        head[entry_offset(level) as usize..entry_offset(level + 1) as usize]
            .copy_from_slice(entry.as_flattened());
        inflated_offset += implied;
    }
    inflate_levels(scheme, &head, &streams)
}
