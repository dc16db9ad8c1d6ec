//! Filling a staging buffer with what a pass takes from the host.

use wgpu::{BufferUsages, WriteOnly};

use super::buffers::{Buffers, Lease};
use super::job::Input;
use super::plan::{Pass, Sheet, Tile};
use super::work::Work;
use crate::error::Result;
use crate::layout::row_bytes;
use crate::plane::Plane;
use crate::reference;

/// The blocks, as the kernel reads them.
pub(super) fn stage_blocks(buffers: &Buffers, work: &Work<'_>, pass: &Pass) -> Result<Lease> {
    stage(buffers, work, pass, pass.input_bytes(work.codec), |bytes, sheet, tile, plane| {
        write_rows(bytes, sheet.input_place(work.codec, tile.place), plane.block_rows());
    })
}

/// The texels, as the kernel would write them, from the CPU.
pub(super) fn stage_texels(buffers: &Buffers, work: &Work<'_>, pass: &Pass) -> Result<Lease> {
    let codec = work.codec;
    // Mapped memory is write-only, so each row of blocks passes through `strip`.
    let mut strip = Vec::new();
    stage(buffers, work, pass, pass.output_bytes(codec), |bytes, sheet, tile, plane| {
        let [width, height] = tile.size;
        let texel_row_bytes = width as usize * codec.texel_bytes() as usize;
        for (y, row) in (0..).zip(plane.block_rows()) {
            let rows = (height - 4 * y).min(4);
            strip.resize(rows as usize * texel_row_bytes, 0);
            let row = Plane::new(codec.format, [width, rows], row, row_bytes(codec.format, width));
            reference::decode_plane(codec, row, &mut strip);
            let place = sheet.output_place(codec, [tile.place[0], tile.place[1] + y]);
            write_rows(bytes, place, strip.chunks(texel_row_bytes));
        }
    })
}

/// Calls `write` for each tile whose blocks are on the host.
fn stage(
    buffers: &Buffers,
    work: &Work<'_>,
    pass: &Pass,
    size: u64,
    mut write: impl FnMut(&mut WriteOnly<'_, [u8]>, &Sheet, &Tile, Plane<'_>),
) -> Result<Lease> {
    buffers.create_filled("bcn upload", size, BufferUsages::COPY_SRC, |mut bytes| {
        for (sheet, tile) in pass.tiles() {
            if let Input::Host(plane) = &work.jobs[tile.plane].input {
                write(&mut bytes, sheet, tile, plane.crop(tile.origin, tile.size)?);
            }
        }
        Ok(())
    })
}

fn write_rows<'a>(
    bytes: &mut WriteOnly<'_, [u8]>,
    (offset, pitch): (u64, u64),
    rows: impl Iterator<Item = &'a [u8]>,
) {
    for (index, row) in (0..).zip(rows) {
        let at = (offset + index * pitch) as usize;
        bytes.slice(at..at + row.len()).copy_from_slice(row);
    }
}
