//! KTX 1, in both byte orders.

use super::codes::{FileFormat, FormatCode};
use super::levels::{check_stated_length, check_trailer, cut_to_size, rounded, with_stated_levels};
use super::limits::FileLimits;
use super::reader::Reader;
use super::{foreign, khronos};
use crate::error::{Error, Result};
use crate::format::HasCells;
use crate::image::Image;
use crate::layout::{Layout, Shape};
use crate::metadata::{Container, Warning};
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
    khronos::read_key_values(file.part(HEADER_END, key_value_bytes.into()), format, &mut metadata)?;

    let mut offset = HEADER_END + u64::from(key_value_bytes);
    let (mut levels, mut is_rounded) = (Vec::new(), false);
    for level in 0..layout.mip_level_count() {
        let [image_size] = file.words(offset)?;
        offset += 4;
        file.slice(offset, layout.level_bytes(level))?;
        let (placement, length) = place(&layout, level, offset, image_size.into(), &mut metadata.warnings)?;
        file.slice(offset, placement.image_pitch * u64::from(layout.image_count()))?;
        is_rounded |= placement.row_pitch != layout.row_bytes(level) || placement.spare_rows > 0;
        levels.push(placement);
        offset += length.next_multiple_of(4);
    }
    if level_count <= layout.mip_level_count() {
        check_trailer(&layout, file.length().saturating_sub(offset), &mut metadata.warnings);
    }
    if is_rounded {
        return cut_to_size(bytes, layout, levels, metadata);
    }
    Ok(Image::from_levels(bytes.into(), layout, levels, metadata))
}

/// Where a level lies, and its length in the file.
///
/// `imageSize` counts the whole level, but only one face of a cube that is not an array. Writers mix the two up, so
/// either is taken.
fn place(
    layout: &Layout<impl HasCells>,
    level: u32,
    offset: u64,
    image_size: u64,
    warnings: &mut Vec<Warning>,
) -> Result<(Placement, u64)> {
    let (tight, images) = (Placement::tight(layout, level, offset), u64::from(layout.image_count()));
    for placement in [Some(tight), rounded(layout, level, offset)].into_iter().flatten() {
        if image_size == placement.image_pitch || image_size == placement.image_pitch * images {
            return Ok((placement, placement.image_pitch * images));
        }
    }
    let is_of_one_face = layout.shape() == Shape::Cube;
    let needed = if is_of_one_face { tight.image_pitch } else { layout.level_bytes(level) };
    if image_size < needed {
        return Err(Error::malformed(format!(
            "level {level} has an imageSize of {image_size}, but needs {needed} bytes"
        )));
    }
    check_stated_length(level, image_size, needed, warnings);
    let image_pitch = image_size.next_multiple_of(4);
    Ok(if is_of_one_face {
        (Placement { image_pitch, ..tight }, images * image_pitch)
    } else {
        (tight, image_size)
    })
}
