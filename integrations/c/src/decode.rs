//! Rows of blocks, on the CPU.

use std::ffi::c_void;

use bcn_wgpu::{Destination, Plane, internal, reference};

use crate::arguments::{In, Place, buffer, bytes, given, null, switch};
use crate::failure::{Failure, Result, Status, guarded};
use crate::formats::{Conversion, to_format};
use crate::structs;

/// Blocks, and how their cells are to lie in memory.
pub struct Work<'a> {
    pub blocks: Plane<'a>,
    pub conversion: Conversion,
    pub pitch: usize,
    pub flip_y: bool,
}

impl Work<'_> {
    /// # Safety
    ///
    /// The plane's blocks stay as they are while this lives.
    unsafe fn new(plane: structs::Plane, options: structs::DecodeOptions) -> Result<Self> {
        let conversion = Conversion::new(to_format(plane.format)?, options.output)?;
        let row_bytes = |conversion: Conversion| {
            usize::try_from(conversion.cells().cell().row_bytes(plane.width)).unwrap_or(usize::MAX)
        };
        let pitch = given(plane.pitch).unwrap_or(row_bytes(Conversion { output: None, ..conversion }));
        // SAFETY: As above.
        let blocks = unsafe { bytes(plane.blocks, plane.size, "blocks") }?;
        let whole = Plane::from_blocks(blocks, conversion.format, [plane.width, plane.height], pitch)?;

        let flip_y = switch(options.flip_y, "flip_y")?;
        // Some of its rows might be turned by themselves, but they would have no place in the whole.
        if flip_y && conversion.cells().wgpu.is_compressed() {
            internal::check_turnable_height(plane.height)?;
        }
        let blocks = chosen_rows(whole, options.first_row, options.row_count)?;
        Ok(Self { blocks, conversion, pitch: given(options.pitch).unwrap_or(row_bytes(conversion)), flip_y })
    }

    pub fn size(&self) -> Result<usize> {
        let (cell, size) = (self.conversion.cells().cell(), [self.blocks.width(), self.blocks.height()]);
        let bytes = internal::bytes_at_pitch(cell, size, self.pitch as u64)?;
        let bytes = isize::try_from(bytes)
            .map_err(|_| Failure::argument("no memory holds so many rows at this pitch".into()));
        Ok(bytes? as usize)
    }

    pub fn run(&self, cells: &mut [u8]) -> Result {
        let destination = Destination::new(cells).bytes_per_row(self.pitch).flip_y(self.flip_y);
        match self.conversion.options() {
            Some(options) => reference::decode_plane(self.blocks, options, destination)?,
            None => _ = self.blocks.copy_to(destination)?,
        }
        Ok(())
    }
}

fn chosen_rows(plane: Plane<'_>, first: u32, count: u32) -> Result<Plane<'_>> {
    let rows = plane.height().div_ceil(4);
    if first >= rows || count > rows - first {
        return Err(Failure::argument(format!(
            "`first_row` is {first} and `row_count` {count}, but the plane has {rows} rows of blocks"
        )));
    }
    let left = plane.height() - 4 * first;
    Ok(plane.crop([0, 4 * first], [plane.width(), given(count).map_or(left, |count| left.min(4 * count))])?)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bcn_decode(
    plane: In<structs::Plane>,
    options: In<structs::DecodeOptions>,
    cells: *mut c_void,
    size: usize,
) -> Status {
    guarded(|| {
        // SAFETY: The blocks are the caller's, for the whole call.
        let work = unsafe { Work::new(plane.read()?, options.or_defaults()?) }?;
        let (needed, blocks) = (work.size()?, work.blocks.bytes().as_ptr_range());
        if cells.addr() < blocks.end.addr()
            && blocks.start.addr() < cells.addr().saturating_add(needed.min(size))
        {
            return Err(Failure::argument("`cells` overlaps the blocks".into()));
        }
        // SAFETY: So is this memory, which is other than the blocks.
        work.run(unsafe { buffer(cells, size, needed, "cells") }?)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bcn_decoded_size(
    plane: In<structs::Plane>,
    options: In<structs::DecodeOptions>,
    size: Place<'_, usize>,
) -> Status {
    guarded(|| {
        // SAFETY: The blocks are the caller's, for the whole call.
        let work = unsafe { Work::new(plane.read()?, options.or_defaults()?) }?;
        size.ok_or_else(|| null("size"))?.write(work.size()?);
        Ok(())
    })
}
