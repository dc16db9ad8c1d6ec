//! Turning BC1-BC5 upside down without loss, by reordering rows of blocks and their rows of indices.
//!
//! The shapes of BC6H and BC7 have no mirror images, so those cannot be turned.

use crate::format::Format;
use crate::plane::Plane;

/// The indices of half a block of 16 bytes, or of a whole one of 8.
#[derive(Clone, Copy)]
struct Indices {
    first_bit: u32,
    bits_per_row: u32,
}

const COLOR: Indices = Indices { first_bit: 32, bits_per_row: 8 };
const ALPHA: Indices = Indices { first_bit: 0, bits_per_row: 16 };
const RAMP: Indices = Indices { first_bit: 16, bits_per_row: 12 };

/// The parts of a block, in a format that can be turned.
fn parts(format: Format) -> Option<&'static [Indices]> {
    match format {
        Format::Bc1 | Format::Bc1Rgb => Some(&[COLOR]),
        Format::Bc2 => Some(&[ALPHA, COLOR]),
        Format::Bc3 => Some(&[RAMP, COLOR]),
        Format::Bc4Unorm | Format::Bc4Snorm | Format::Bc5Unorm | Format::Bc5Snorm => Some(&[RAMP]),
        _ => None,
    }
}

/// Whether a plane can be turned in its blocks. At other heights, a new block would take rows from two old ones.
pub fn can_turn(format: Format, height: u32) -> bool {
    parts(format).is_some() && (height < 4 || height.is_multiple_of(4))
}

/// The blocks of a plane that [`can_turn`].
pub fn turn_blocks(plane: Plane<'_>) -> Vec<u8> {
    let parts = parts(plane.layout().format()).unwrap_or_default();
    let rows: Vec<_> = plane.block_rows().collect();
    let mut turned = Vec::with_capacity(rows.len() * rows[0].len());
    for row in rows.iter().rev() {
        for (word, part) in row.as_chunks().0.iter().zip(parts.iter().cycle()) {
            turned.extend(part.reverse(u64::from_le_bytes(*word), plane.height().min(4)).to_le_bytes());
        }
    }
    turned
}

impl Indices {
    /// Reverses the order of the first `rows` rows.
    fn reverse(self, word: u64, rows: u32) -> u64 {
        let place = |row| self.first_bit + row * self.bits_per_row;
        (0..rows / 2).fold(word, |word, row| {
            let (upper, lower) = (place(row), place(rows - 1 - row));
            // Toggling the bits in which two rows differ swaps them.
            let difference = (word >> upper ^ word >> lower) & ((1 << self.bits_per_row) - 1);
            word ^ difference << upper ^ difference << lower
        })
    }
}
