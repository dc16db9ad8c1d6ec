//! BC1-BC5 have no shapes, so a block is turned by reordering its rows of indices.

use super::indices::reverse_rows;
use crate::format::Format;

/// The indices of half a block of 16 bytes, or of a whole one of 8.
#[derive(Clone, Copy)]
struct IndexRows {
    first_bit: u32,
    bits_per_row: u32,
}

const COLOR: IndexRows = IndexRows { first_bit: 32, bits_per_row: 8 };
const ALPHA: IndexRows = IndexRows { first_bit: 0, bits_per_row: 16 };
const RAMP: IndexRows = IndexRows { first_bit: 16, bits_per_row: 12 };

/// Turns the first `rows` rows of texels in each block.
pub(super) fn turn_row(format: Format, blocks: &[u8], turned: &mut [u8], rows: u32) {
    let parts = match format {
        Format::Bc2 => [ALPHA, COLOR],
        Format::Bc3 => [RAMP, COLOR],
        _ if format.is_ramps() => [RAMP, RAMP],
        _ => [COLOR, COLOR],
    };
    for (number, (word, place)) in blocks.as_chunks().0.iter().zip(turned.as_chunks_mut().0).enumerate() {
        let IndexRows { first_bit, bits_per_row } = parts[number % 2];
        *place = reverse_rows(u64::from_le_bytes(*word), first_bit, bits_per_row, rows).to_le_bytes();
    }
}
