//! KTX 1, in both byte orders.

use super::codes::{FileFormat, FormatCode};
use super::levels::with_stated_levels;
use super::limits::FileLimits;
use super::reader::Reader;
use super::{foreign, khronos};
use crate::error::{Error, Result};
use crate::format::HasCells;
use crate::image::Image;
use crate::layout::{Layout, Shape};
use crate::metadata::Container;
use crate::packing::Placement;

pub(crate) const MAGIC: &[u8] = b"\xABKTX 11\xBB\r\n\x1A\n";

const HEADER_END: u64 = 64;

pub(super) fn parse<F: FileFormat>(bytes: &[u8], limits: FileLimits) -> Result<Image<'_, F>> {
    let file = match Reader::new(bytes, false).slice(0, HEADER_END)?[12..16] {
        [1, 2, 3, 4] => Reader::new(bytes, false),
        [4, 3, 2, 1] => Reader::new(bytes, true),
        _ => return Err(Error::malformed("the KTX byte-order mark is neither little- nor big-endian")),
    };
    let [internal_format, _base_format, width, height, depth, layers, faces, level_count, key_value_bytes] =
        file.words(28)?;

    let (format, color_space) =
        F::identify(FormatCode::Gl(internal_format)).ok_or_else(|| foreign::gl_format(internal_format))?;
    let mut metadata = khronos::metadata(Container::Ktx, color_space);
    // Many writers put 1 where the specification wants 0.
    let absent_if_one = |count| if count == 1 { 0 } else { count };
    let shape = khronos::shape(absent_if_one(depth), absent_if_one(layers), faces)?;
    let layout = Layout::of_cells(format, width, height.max(1), shape, 1)?;
    let layout = with_stated_levels(layout, level_count, &mut metadata.warnings);
    limits.check_any(layout)?;
    khronos::read_key_values(file.part(HEADER_END, key_value_bytes.into()), &mut metadata);

    let mut offset = HEADER_END + u64::from(key_value_bytes);
    let mut levels = Vec::new();
    for level in 0..layout.mip_level_count() {
        let [image_size] = file.words(offset)?;
        offset += 4;
        file.slice(offset, layout.level_bytes(level))?;
        let length = stored_level_bytes(&layout, level, image_size.into())?;
        levels.push(Placement::tight(&layout, level, offset));
        offset += length.next_multiple_of(4);
    }
    Ok(Image::from_levels(bytes.into(), layout, levels, metadata))
}

/// `imageSize` counts the whole level, but only one face of a cube that is not an array.
/// Writers mix the two up, so either is taken.
fn stored_level_bytes(layout: &Layout<impl HasCells>, level: u32, image_size: u64) -> Result<u64> {
    let needed = layout.level_bytes(level);
    if image_size == needed || image_size == layout.image_bytes(level) {
        Ok(needed)
    } else if image_size > needed && layout.shape() != Shape::Cube {
        Ok(image_size)
    } else {
        Err(Error::malformed(format!(
            "level {level} has an imageSize of {image_size}, but needs {needed} bytes"
        )))
    }
}
