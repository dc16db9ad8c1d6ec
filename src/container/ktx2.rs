//! KTX 2, plain or supercompressed.

use super::codes::{FileFormat, FormatCode};
use super::inflate::{Scheme, inflate_levels};
use super::levels::with_stated_levels;
use super::limits::FileLimits;
use super::reader::Reader;
use super::{foreign, khronos};
use crate::error::{Error, Result, check_length};
use crate::format::HasCells;
use crate::image::Image;
use crate::layout::Layout;
use crate::metadata::{AlphaMode, Container, Metadata};
use crate::packing::{Packing, Placement};

pub(crate) const MAGIC: &[u8] = b"\xABKTX 20\xBB\r\n\x1A\n";

pub(crate) const HEADER_END: u64 = 80;
pub(crate) const LEVEL_ENTRY_BYTES: u64 = 24;
pub(crate) const PRIMARIES_BT709: u8 = 1;
pub(crate) const TRANSFER_LINEAR: u8 = 1;
pub(crate) const TRANSFER_SRGB: u8 = 2;
const FLAG_ALPHA_PREMULTIPLIED: u8 = 1;

pub(super) fn parse<F: FileFormat>(bytes: &[u8], limits: FileLimits) -> Result<Image<'_, F>> {
    let file = Reader::new(bytes, false);
    file.slice(0, HEADER_END)?;
    let [vk_format, _type_size, width, height, depth, layers, faces, level_count, scheme] = file.words(12)?;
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
        khronos::read_key_values(file.part(key_value_offset, key_value_bytes), &mut metadata);
    }

    match scheme {
        0 => plain(bytes, layout, metadata),
        2 => supercompressed(file, Scheme::Zstandard, layout, metadata),
        3 => supercompressed(file, Scheme::Zlib, layout, metadata),
        other => Err(Error::malformed(format!("supercompression scheme {other} is not Zstandard or zlib"))),
    }
}

/// A level's `byteOffset`, `byteLength` and `uncompressedByteLength`.
fn level_entry(file: Reader<'_>, level: u32) -> Result<[u64; 3]> {
    file.long_words(HEADER_END + LEVEL_ENTRY_BYTES * u64::from(level))
}

fn plain<F: HasCells>(bytes: &[u8], layout: Layout<F>, metadata: Metadata) -> Result<Image<'_, F>> {
    let file = Reader::new(bytes, false);
    let mut levels = Vec::new();
    for level in 0..layout.mip_level_count() {
        let [offset, length, _] = level_entry(file, level)?;
        file.slice(offset, length)?;
        check_length("a level of the file", layout.level_bytes(level), length)?;
        levels.push(Placement::tight(&layout, level, offset));
    }
    Ok(Image::from_levels(bytes.into(), layout, levels, metadata))
}

fn supercompressed<F: HasCells>(
    file: Reader<'_>,
    scheme: Scheme,
    layout: Layout<F>,
    metadata: Metadata,
) -> Result<Image<'static, F>> {
    let mut streams = Vec::new();
    for level in 0..layout.mip_level_count() {
        let [offset, length, stated] = level_entry(file, level)?;
        let implied = layout.level_bytes(level);
        if stated > implied {
            let reason =
                format!("level {level} claims to inflate to {stated} bytes, past its size of {implied}");
            return Err(Error::malformed(reason));
        }
        streams.push((file.slice(offset, length)?, implied));
    }
    let data = inflate_levels(scheme, &streams)?;
    let (levels, _) = Packing::new().order(wgpu::util::TextureDataOrder::MipMajor).place(&layout)?;
    Ok(Image::from_levels(data.into(), layout, levels, metadata))
}
