//! Where the levels, layers and rows of a texture lie in memory.

use wgpu::util::TextureDataOrder;

use crate::error::{Error, Result};
use crate::format::{HasCells, check_pitch, strided_bytes};
use crate::layout::Layout;

/// How bare blocks are arranged in a slice of bytes.
///
/// By default they start at byte 0, rows have no padding, and each layer or face comes with all its
/// levels, as in DDS.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Packing {
    order: TextureDataOrder,
    offset: u64,
    rows: Rows,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Rows {
    #[default]
    Tight,
    Pitch(u32),
    Aligned(u32),
}

/// Where one level lies, in bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub offset: u64,
    pub row_pitch: u64,
    /// From one layer or face to the next.
    pub image_pitch: u64,
    /// The unused rows after each slice.
    pub spare_rows: u64,
}

impl Placement {
    /// A level whose rows and images follow each other with no padding.
    pub fn tight(layout: &Layout<impl HasCells>, level: u32, offset: u64) -> Self {
        Self {
            offset,
            row_pitch: layout.row_bytes(level),
            image_pitch: layout.image_bytes(level),
            spare_rows: 0,
        }
    }
}

impl Packing {
    /// The default arrangement.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether layers (as in DDS) or levels (as in KTX) are outermost.
    #[must_use]
    pub fn order(mut self, order: TextureDataOrder) -> Self {
        self.order = order;
        self
    }

    /// The position of the first block.
    #[must_use]
    pub fn offset(mut self, bytes: u64) -> Self {
        self.offset = bytes;
        self
    }

    /// The distance between rows of blocks, the same in every level. Replaces [`Self::row_alignment`].
    #[must_use]
    pub fn bytes_per_row(mut self, bytes: u32) -> Self {
        self.rows = Rows::Pitch(bytes);
        self
    }

    /// Pads each level's rows to a multiple of `bytes`. Replaces [`Self::bytes_per_row`].
    #[must_use]
    pub fn row_alignment(mut self, bytes: u32) -> Self {
        self.rows = Rows::Aligned(bytes);
        self
    }

    /// Each level's place, and the length that the data must have.
    ///
    /// Sums saturate. No slice is that long, so the caller's length check refuses them.
    pub(crate) fn place(&self, layout: &Layout<impl HasCells>) -> Result<(Vec<Placement>, u64)> {
        let images = u64::from(layout.image_count());
        let mut placements = Vec::new();
        let mut used = 0u64;
        for level in 0..layout.mip_level_count() {
            let row_pitch = self.row_pitch(layout.row_bytes(level))?;
            let image_pitch =
                row_pitch.saturating_mul(layout.image_rows(level)).saturating_add(layout.luma_bytes(level));
            let offset = self.offset.saturating_add(used);
            placements.push(Placement { offset, row_pitch, image_pitch, spare_rows: 0 });
            used = used.saturating_add(match self.order {
                TextureDataOrder::LayerMajor => image_pitch,
                TextureDataOrder::MipMajor => image_pitch.saturating_mul(images),
            });
        }
        if self.order == TextureDataOrder::LayerMajor {
            for placement in &mut placements {
                placement.image_pitch = used;
            }
        }

        let level = layout.mip_level_count() - 1;
        let last = placements[level as usize];
        let last_image = strided_bytes(
            layout.image_rows(level),
            last.row_pitch,
            layout.row_bytes(level) + layout.luma_bytes(level),
        );
        let end = last.offset.saturating_add(strided_bytes(images, last.image_pitch, last_image));
        Ok((placements, end))
    }

    fn row_pitch(&self, row_bytes: u64) -> Result<u64> {
        match self.rows {
            Rows::Tight => Ok(row_bytes),
            Rows::Pitch(pitch) => {
                check_pitch("bytes_per_row", pitch.into(), row_bytes).map(|()| pitch.into())
            }
            Rows::Aligned(0) => Err(Error::invalid_layout("the row alignment is zero")),
            Rows::Aligned(alignment) => Ok(row_bytes.next_multiple_of(alignment.into())),
        }
    }
}
