//! BC1, BC2 and BC3 to ETC2.

mod choose;
mod groups;
mod pack;
mod palette;
mod planar;

use super::eac::{fit::Channel, nibbles, ramp};
use crate::destination::RowsMut;
use crate::format::Format;
use crate::plane::Plane;
use palette::{Black, LANES};

/// Each half of a block keeps its place, so the blocks are copied and then transcoded where they lie.
pub(crate) fn to_etc2(plane: Plane<'_>, rows: RowsMut<'_>) {
    for (blocks, row) in plane.block_rows().zip(rows) {
        row.copy_from_slice(blocks);
        to_etc2_in_place(plane.format(), row);
    }
}

fn to_etc2_in_place(format: Format, output: &mut [u8]) {
    let (black, halves) = match format {
        Format::Bc1 => (Black::Transparent, 1),
        Format::Bc1Rgb => (Black::Opaque, 1),
        _ => (Black::Never, 2),
    };
    for batch in output.as_chunks_mut().0.chunks_mut(LANES * halves) {
        let mut colors = [[0; 8]; LANES];
        colors.iter_mut().zip(batch.chunks(halves)).for_each(|(colors, block)| *colors = block[halves - 1]);
        for (block, colors) in batch.chunks_mut(halves).zip(choose::to_etc2(&colors, black)) {
            block[halves - 1] = colors;
            match format {
                Format::Bc2 => block[0] = nibbles::to_eac(&block[0]).to_le_bytes(),
                Format::Bc3 => block[0] = ramp::to_eac(&block[0], Channel::Alpha).to_le_bytes(),
                _ => {}
            }
        }
    }
}
