//! Sending what is on the host: into a staging buffer for a pass, or through the queue.

use wgpu::{BufferUsages, Queue, TexelCopyTextureInfo, WriteOnly};

use super::buffers::{Buffers, Lease};
use super::job::{Input, Job, Sink, extent};
use super::plan::{Pass, Sheet, Tile};
use super::work::Work;
use crate::error::{Result, try_zeroed};
use crate::format::Codec;
use crate::layout::row_bytes;
use crate::plane::Plane;
use crate::reference;

/// The blocks, as the kernel reads them.
pub(super) fn stage_blocks(buffers: &Buffers, work: &Work<'_>, pass: &Pass) -> Result<Lease> {
    stage(buffers, work, pass, pass.input_bytes(work.codec), |bytes, sheet, tile, plane| {
        write_rows(bytes, sheet.input_place(work.codec, tile.place), plane.block_rows());
    })
}

/// The output, as the kernel would write it, from the CPU.
pub(super) fn stage_output(buffers: &Buffers, work: &Work<'_>, pass: &Pass) -> Result<Lease> {
    let codec = work.codec;
    // Mapped memory is write-only, so each row of blocks passes through `strip`.
    let mut strip = Vec::new();
    stage(buffers, work, pass, pass.output_bytes(codec), |bytes, sheet, tile, plane| {
        let [width, height] = tile.size;
        let output_row_bytes = codec.row_bytes(width) as usize;
        for (y, row) in (0..).zip(plane.block_rows()) {
            let rows = (height - 4 * y).min(4);
            strip.resize(codec.cells(rows) as usize * output_row_bytes, 0);
            let row = Plane::new(codec.format, [width, rows], row, row_bytes(codec.format, width));
            reference::decode_plane(codec, row, &mut strip);
            let place = sheet.output_place(codec, [tile.place[0], tile.place[1] + y]);
            write_rows(bytes, place, strip.chunks(output_row_bytes));
        }
    })
}

/// Transcodes an upload on the CPU, and writes it through the queue.
pub(super) fn write_transcoded(queue: &Queue, codec: Codec, job: &Job<'_>) -> Result<()> {
    if let (Input::Host(plane), Sink::Texture(target)) = (&job.input, &job.sink) {
        let pitch = codec.row_bytes(plane.width());
        let mut blocks = try_zeroed(pitch * u64::from(codec.cells(plane.height())))?;
        reference::decode_plane(codec, *plane, &mut blocks);
        write_blocks(queue, *target, &blocks, pitch, *plane);
    }
    Ok(())
}

/// Writes a block for each of a plane's into a compressed texture. Only through the queue does wgpu's GL
/// backend take rows of any length.
pub(super) fn write_blocks(
    queue: &Queue,
    target: TexelCopyTextureInfo<'_>,
    blocks: &[u8],
    pitch: u64,
    plane: Plane<'_>,
) {
    let plane = plane.padded();
    let layout =
        wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(pitch as u32), rows_per_image: None };
    queue.write_texture(target, blocks, layout, extent([plane.width(), plane.height()]));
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
