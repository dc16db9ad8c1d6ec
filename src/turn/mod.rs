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

use crate::destination::Destination;
use crate::error::{Error, Result, try_zeroed};
use crate::format::{Format, HasCells};
use crate::plane::Plane;
use mirror::Visible;

/// At other heights, a new block would take rows from two old ones.
pub(crate) fn check_height(height: u32) -> Result<()> {
    if height < 4 || height.is_multiple_of(4) {
        return Ok(());
    }
    Err(Error::unsupported("blocks can be turned only in levels whose height is below 4 or a multiple of 4"))
}

/// Whether every block has a mirror image. The plane passes [`check_height`].
pub(crate) fn is_exact(plane: Plane<'_>) -> bool {
    let (format, visible) = (plane.format(), Visible::in_plane(plane));
    let mut blocks = plane.block_rows().flat_map(|row| row.as_chunks().0);
    match format {
        Format::Bc7 => blocks.all(|block| bc7::has_mirror(block, visible)),
        _ if format.is_bc6h() => blocks.all(|block| bc6h::turn(block, format.is_signed(), visible).1),
        _ => true,
    }
}

/// Turns some blocks from one row of a plane, and tells whether that is exact.
pub(crate) fn turn_run(plane: Plane<'_>, blocks: &[u8], turned: &mut [u8]) -> bool {
    let (format, visible) = (plane.format(), Visible::in_plane(plane));
    if !format.is_bptc() {
        bc1_to_bc5::turn_row(format, blocks, turned, visible.rows);
        return true;
    }
    let mut is_exact = true;
    for (block, place) in blocks.as_chunks().0.iter().zip(turned.as_chunks_mut().0) {
        let (turned, is_mirror) = match format {
            Format::Bc7 => bc7::turn(block, visible)
                .map_or_else(|| (bc7_refit::refit(block, visible), false), |turned| (turned, true)),
            _ => bc6h::turn(block, format.is_signed(), visible),
        };
        (*place, is_exact) = (turned, is_exact && is_mirror);
    }
    is_exact
}

impl Plane<'_> {
    /// Whether its blocks can be turned. Texels can at any height.
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`] if the height is above 4 and no multiple of 4.
    pub fn check_flip_y(&self) -> Result<()> {
        check_height(self.height())
    }

    /// The blocks of this plane upside down, in rows with no padding, and whether they give exactly its texels.
    ///
    /// They always do in BC1-BC5. A few BC6H and BC7 blocks have no mirror image, and are refitted.
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`] if the height is above 4 and no multiple of 4, and [`Error::OutOfMemory`].
    pub fn flip_y(&self) -> Result<(Vec<u8>, bool)> {
        let mut turned = try_zeroed(self.layout().compressed_bytes())?;
        let is_exact = self.copy_to(Destination::new(&mut turned).flip_y(true))?;
        Ok((turned, is_exact))
    }

    /// Copies the blocks, turned or not, and tells whether they give exactly the plane's texels. It allocates nothing.
    ///
    /// # Errors
    ///
    /// [`Error::TooShort`] or [`Error::InvalidLayout`] if the rows do not fit the destination or its pitch, and
    /// [`Error::Unsupported`] if they are to be turned at a height that is above 4 and no multiple of 4. Nothing is
    /// then written.
    pub fn copy_to(&self, destination: Destination<'_>) -> Result<bool> {
        if !destination.flip_y {
            return self.copy_unturned(destination).map(|()| true);
        }
        let pairs =
            self.block_rows().zip(destination.rows(self.format().cell(), [self.width(), self.height()])?);
        self.check_flip_y()?;
        Ok(pairs.fold(true, |is_exact, (blocks, row)| is_exact & turn_run(*self, blocks, row)))
    }
}
