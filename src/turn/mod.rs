//! Turning blocks upside down, so that they stay compressed.
//!
//! The mirror image of a block is nearly always a block of the same format. The few BC6H and BC7 blocks that have
//! none are refitted: they become the nearest block that we can find.
//!
//! Functions with several callers are kept out of line, as a download would otherwise carry a copy for each.

mod bc1_to_bc5;
mod bc6h;
mod bc7;
mod bc7_refit;
mod indices;
mod mirror;
mod writer;

use crate::error::{Error, Result, try_zeroed};
use crate::format::Format;
use crate::plane::Plane;
use mirror::Visible;

/// At other heights, a new block would take rows from two old ones.
pub fn can_turn_blocks(height: u32) -> bool {
    height < 4 || height.is_multiple_of(4)
}

pub(crate) fn check_height(height: u32) -> Result<()> {
    if can_turn_blocks(height) {
        return Ok(());
    }
    Err(Error::unsupported("blocks can be turned only in levels whose height is below 4 or a multiple of 4"))
}

/// Whether every block has a mirror image. The plane passes [`check_height`].
pub(crate) fn is_exact(plane: Plane<'_>) -> bool {
    let (format, visible) = (plane.layout().format(), Visible::in_plane(plane));
    let mut blocks = plane.block_rows().flat_map(|row| row.as_chunks().0);
    match format {
        Format::Bc7 => blocks.all(|block| bc7::has_mirror(block, visible)),
        _ if format.is_bc6h() => blocks.all(|block| bc6h::turn(block, format.is_signed(), visible).1),
        _ => true,
    }
}

impl Plane<'_> {
    /// The blocks of this plane upside down, in rows with no padding, and whether they give exactly its texels.
    ///
    /// They always do in BC1-BC5. A few BC6H and BC7 blocks have no mirror image, and are refitted.
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`] if the height is above 4 and no multiple of 4, and [`Error::OutOfMemory`].
    pub fn flip_y(&self) -> Result<(Vec<u8>, bool)> {
        check_height(self.height())?;
        let (format, visible) = (self.layout().format(), Visible::in_plane(*self));
        let mut turned = try_zeroed(self.layout().compressed_bytes())?;
        let row_bytes = self.block_rows().next().map_or(1, <[u8]>::len);
        let mut is_exact = true;
        for (row, turned_row) in self.block_rows().zip(turned.rchunks_exact_mut(row_bytes)) {
            if !format.is_bptc() {
                bc1_to_bc5::turn_row(format, row, turned_row, visible.rows);
                continue;
            }
            for (block, place) in row.as_chunks().0.iter().zip(turned_row.as_chunks_mut().0) {
                let (turned, is_mirror) = match format {
                    Format::Bc7 => bc7::turn(block, visible)
                        .map_or_else(|| (bc7_refit::refit(block, visible), false), |turned| (turned, true)),
                    _ => bc6h::turn(block, format.is_signed(), visible),
                };
                (*place, is_exact) = (turned, is_exact && is_mirror);
            }
        }
        Ok((turned, is_exact))
    }
}
