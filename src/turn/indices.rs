//! Turning and storing the indices of a block.

use super::writer::Writer;
use crate::decode::indices::Indices;
use crate::tables::Partition;

/// Reverses the order of the first `rows` rows of a word, which start at `first_bit`.
#[inline]
pub(super) fn reverse_rows(word: u64, first_bit: u32, bits_per_row: u32, rows: u32) -> u64 {
    let place = |row| first_bit + row * bits_per_row;
    (0..rows / 2).fold(word, |word, row| {
        let (upper, lower) = (place(row), place(rows - 1 - row));
        // Toggling the bits in which two rows differ swaps them.
        let difference = (word >> upper ^ word >> lower) & ((1 << bits_per_row) - 1);
        word ^ difference << upper ^ difference << lower
    })
}

impl Indices {
    pub(super) fn turned(self, rows: u32) -> Self {
        Self { packed: reverse_rows(self.packed, 0, 4 * self.width, rows), ..self }
    }

    /// Inverts the indices of each subset whose anchor has its top bit set, and tells which subsets those are. The
    /// weights are symmetric, so swapping their endpoints as well gives the same texels.
    #[inline(never)]
    pub(super) fn lower_anchors(&mut self, partition: &Partition) -> [bool; 3] {
        // What each subset's indices are toggled by: all ones, or none.
        let (mut toggles, mut anchors) = ([0; 4], partition.anchors);
        while anchors != 0 {
            let anchor = anchors.trailing_zeros() as usize;
            let top_bit = self.get(anchor) as u64 >> (self.width - 1);
            toggles[usize::from(partition.subsets[anchor]) % 4] = (top_bit << self.width) - top_bit;
            anchors &= anchors - 1;
        }
        let subsets = partition.subsets.iter();
        self.packed ^= subsets.rfold(0, |all, &subset| all << self.width | toggles[usize::from(subset) % 4]);
        [toggles[0] != 0, toggles[1] != 0, toggles[2] != 0]
    }

    /// Leaves out the anchors' top bits, which [`Self::lower_anchors`] has made 0.
    #[inline(never)]
    pub(super) fn write(self, writer: &mut Writer, partition: &Partition) {
        let (mut packed, mut anchors) = (self.packed, partition.anchors);
        while anchors != 0 {
            let last = anchors.ilog2();
            let below = (1 << ((last + 1) * self.width - 1)) - 1;
            packed = packed & below | packed >> 1 & !below;
            anchors ^= 1 << last;
        }
        writer.put(packed, 16 * self.width - partition.anchors.count_ones());
    }
}
