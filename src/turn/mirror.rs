//! The mirror images of the shapes of BC6H and BC7.

use std::array;
use std::sync::LazyLock;

use crate::plane::Plane;
use crate::tables::Partition;

/// The part of a block that lies in its plane. In the smallest levels, a shape need only match there.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Visible {
    columns: u32,
    pub rows: u32,
}

const WHOLE: Visible = Visible { columns: 4, rows: 4 };

impl Visible {
    pub fn in_plane(plane: Plane<'_>) -> Self {
        Self { columns: plane.width().min(4), rows: plane.height().min(4) }
    }

    pub fn has(self, texel: usize) -> bool {
        texel as u32 % 4 < self.columns && texel as u32 / 4 < self.rows
    }

    /// A value for each texel, with the visible rows in reverse order.
    pub fn turn<T: Copy>(self, mut values: [T; 16]) -> [T; 16] {
        values.as_chunks_mut::<4>().0[..self.rows as usize].reverse();
        values
    }
}

/// A shape for a turned block.
#[derive(Clone, Copy)]
pub(super) struct Mirror {
    pub shape: u32,
    /// For each of its subsets, the old subset that most of its texels were in.
    pub old_subsets: [u8; 3],
    /// The texels that were in another. Without any, it is a true mirror image.
    pub strays: u8,
}

impl Mirror {
    /// How well a shape of `subsets` subsets suits a block that had the partition `old`.
    #[inline(never)]
    pub fn compare(old: &Partition, subsets: u32, shape: u32, visible: Visible) -> Self {
        let (old, new) = (visible.turn(old.subsets), Partition::get(subsets, shape).subsets);
        let mut shared = [[0u8; 3]; 3];
        for texel in (0..16).filter(|&texel| visible.has(texel)) {
            shared[usize::from(new[texel])][usize::from(old[texel])] += 1;
        }
        let old_subsets = shared.map(|counts| (0..3).rev().max_by_key(|&old| counts[old]).unwrap_or(0) as u8);
        let strays = shared
            .iter()
            .zip(old_subsets)
            .map(|(counts, old)| counts.iter().sum::<u8>() - counts[usize::from(old)]);
        Self { shape, old_subsets, strays: strays.sum() }
    }

    /// The true mirror image of a shape, if it is among those that `shape_bits` bits can name.
    pub fn of(subsets: u32, shape: u32, shape_bits: u32, visible: Visible) -> Option<Self> {
        static OF_WHOLE_BLOCKS: LazyLock<[[Option<Mirror>; 64]; 3]> = LazyLock::new(|| {
            array::from_fn(|row| array::from_fn(|shape| Mirror::search(row as u32 + 1, shape as u32, WHOLE)))
        });
        let first = match visible {
            WHOLE => OF_WHOLE_BLOCKS[subsets as usize - 1][shape as usize],
            _ => Self::search(subsets, shape, visible),
        };
        first.filter(|mirror| mirror.shape < 1 << shape_bits)
    }

    fn search(subsets: u32, shape: u32, visible: Visible) -> Option<Self> {
        let old = Partition::get(subsets, shape);
        (0..64).map(|shape| Self::compare(old, subsets, shape, visible)).find(|mirror| mirror.strays == 0)
    }

    /// Each new subset gets the two endpoints of its old one.
    pub fn renumber<T: Copy, const COUNT: usize>(&self, endpoints: [T; COUNT]) -> [T; COUNT] {
        array::from_fn(|end| endpoints[2 * usize::from(self.old_subsets[end / 2]) + end % 2])
    }
}
