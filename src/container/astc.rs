//! The `.astc` file of Arm's encoder: a header of 16 bytes, and one level.

use super::codes::{FileFormat, FormatCode};
use super::limits::FileLimits;
use super::reader::Reader;
use crate::error::{Error, Result};
use crate::image::Image;
use crate::layout::{Layout, Shape};
use crate::metadata::{Container, Metadata};
use crate::packing::Placement;

pub(crate) const MAGIC: &[u8] = b"\x13\xAB\xA1\x5C";
pub(crate) const BLOCK_SIZE: [u8; 3] = [4, 4, 1];

const HEADER_END: u64 = 16;

/// The header names no format. Like this code, it stands for blocks of 4x4 texels, whether HDR or not.
pub(super) fn format<F: FileFormat>() -> Option<F> {
    F::identify(FormatCode::Gl(0x93B0)).map(|(format, _)| format)
}

pub(super) fn parse<F: FileFormat>(bytes: &[u8], format: F, limits: FileLimits) -> Result<Image<'_, F>> {
    let file = Reader::new(bytes, false);
    let (fields, _) = file.slice(0, HEADER_END)?[MAGIC.len()..].as_chunks();
    let [across, down, deep] = fields[0];
    if fields[0] != BLOCK_SIZE {
        let deep = if deep == 1 { String::new() } else { format!("x{deep}") };
        return Err(Error::unsupported_format(format!("ASTC {across}x{down}{deep}")));
    }
    let side = |[low, middle, high]: [u8; 3]| u32::from_le_bytes([low, middle, high, 0]);
    let [width, height, depth] = [fields[1], fields[2], fields[3]].map(side);
    let layout =
        Layout::of_cells(format, width, height, if depth == 1 { Shape::D2 } else { Shape::D3(depth) }, 1)?;
    limits.check_any(layout)?;
    file.slice(HEADER_END, layout.compressed_bytes())?;
    let metadata = Metadata { container: Some(Container::Astc), ..Metadata::default() };
    Ok(Image::from_levels(bytes.into(), layout, vec![Placement::tight(&layout, 0, HEADER_END)], metadata))
}
