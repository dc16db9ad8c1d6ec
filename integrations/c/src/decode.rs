//! Rows of blocks, on the CPU.

use std::ffi::c_void;

use bcn_wgpu::{CellFormat, Destination, Plane, reference};

use crate::arguments::{In, Place, buffer, bytes, given, null, switch};
use crate::failure::{Failure, Result, Status, guarded};
use crate::formats::{Conversion, to_format};
use crate::structs;

/// Blocks, and how their cells are to lie in memory.
struct Work<'a> {
    blocks: Plane<'a>,
    conversion: Conversion,
    pitch: usize,
    flip_y: bool,
}

impl Work<'_> {
    /// # Safety
    ///
    /// The plane's blocks stay as they are while this lives.
    unsafe fn new(plane: structs::Plane, options: structs::DecodeOptions) -> Result<Self> {
        let conversion = Conversion::new(to_format(plane.format)?, options.output)?;
        let pitch_or_row = |pitch, cells: CellFormat| {
            given(pitch).unwrap_or(usize::try_from(cells.row_bytes(plane.width)).unwrap_or(usize::MAX))
        };
        let pitch = pitch_or_row(plane.pitch, conversion.format.cell_format());
        // SAFETY: As above.
        let blocks = unsafe { bytes(plane.blocks, plane.size, "blocks") }?;
        let whole = Plane::from_blocks(blocks, conversion.format, [plane.width, plane.height], pitch)?;

        let flip_y = switch(options.flip_y, "flip_y")?;
        // Some of its rows might be turned by themselves, but they would have no place in the whole.
        if flip_y && conversion.cells().cell_side() > 1 {
            whole.check_flip_y()?;
        }
        let blocks = chosen_rows(whole, options.first_row, options.row_count)?;
        Ok(Self { blocks, conversion, pitch: pitch_or_row(options.pitch, conversion.cells()), flip_y })
    }

    fn size(&self) -> Result<usize> {
        let size = [self.blocks.width(), self.blocks.height()];
        let bytes = self.conversion.cells().bytes_at_pitch(size, self.pitch as u64)?;
        let bytes = isize::try_from(bytes)
            .map_err(|_| Failure::argument("no memory holds so many rows at this pitch".into()));
        Ok(bytes? as usize)
    }

    fn run(&self, cells: &mut [u8]) -> Result {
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
