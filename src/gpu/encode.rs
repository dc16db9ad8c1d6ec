//! Recording a pass: gather its blocks, decode them, and copy each tile to its place.

use wgpu::Buffer;

use super::commands::Commands;
use super::decoder::Decoder;
use super::job::{Input, Job, Rows, Sink, buffer_copy, extent, moved};
use super::pipelines::Dispatch;
use super::plan::{Pass, Sheet, Tile};
use super::upload;
use super::work::Work;
use crate::error::Result;
use crate::layout::blocks;

impl Decoder {
    pub(super) fn encode(&self, commands: &mut impl Commands, work: &Work<'_>) -> Result<()> {
        for job in &work.narrow_uploads {
            upload::write_transcoded(&self.queue, work.codec, job)?;
        }
        for pass in &work.passes {
            let texels = if work.use_kernels {
                commands.before_pass(pass.cost(work.codec));
                let needs_scratch = work.jobs_of(pass).any(|job| !matches!(job.sink, Sink::Buffer(_)));
                let scratch = || self.scratch.texels(&self.buffers, pass.output_bytes(work.codec));
                let texels = needs_scratch.then(|| commands.hold(scratch()));
                self.run_kernel(commands, work, pass, texels.as_ref())?;
                texels
            } else {
                Some(commands.hold(upload::stage_output(&self.buffers, work, pass)?))
            };
            if let Some(texels) = texels {
                copy_to_textures(commands, work, pass, &texels);
            }
        }
        Ok(())
    }

    /// Decodes a pass into `texels`, which only a pass into the caller's buffers can do without.
    pub(super) fn run_kernel(
        &self,
        commands: &mut impl Commands,
        work: &Work<'_>,
        pass: &Pass,
        texels: Option<&Buffer>,
    ) -> Result<()> {
        let gathered = self.gather_blocks(commands, work, pass)?;
        let scratch = [gathered.as_ref(), texels];
        let mut dispatches = Vec::new();
        for sheet in &pass.sheets {
            if sheet.tiles.iter().any(|tile| work.jobs[tile.plane].is_bound_directly()) {
                dispatches.extend(sheet.tiles.iter().map(|tile| tile_dispatch(work, sheet, tile, scratch)));
            } else {
                let blocks = scratch_rows(scratch[0], sheet.input_place(work.codec, [0, 0]));
                let spans = scratch_rows(scratch[1], sheet.output_place(work.codec, [0, 0]));
                dispatches.push(Dispatch { size: sheet.size, blocks, spans });
            }
        }
        self.pipelines.run(commands, &self.buffers, &self.profile.limits, work.codec, &dispatches)
    }

    /// Brings the blocks that are not in a buffer yet into scratch memory, if there are any.
    fn gather_blocks(
        &self,
        commands: &mut impl Commands,
        work: &Work<'_>,
        pass: &Pass,
    ) -> Result<Option<Buffer>> {
        if work.jobs_of(pass).all(|job| matches!(job.input, Input::Buffer(_))) {
            return Ok(None);
        }
        let size = pass.input_bytes(work.codec);
        let gathered = commands.hold(self.scratch.blocks(&self.buffers, size));
        if work.jobs_of(pass).any(|job| matches!(job.input, Input::Host(_))) {
            let staging = commands.hold(upload::stage_blocks(&self.buffers, work, pass)?);
            commands.encoder().copy_buffer_to_buffer(&staging, 0, &gathered, 0, size);
        }
        for (sheet, tile) in pass.tiles() {
            if let Input::Texture(texture) = &work.jobs[tile.plane].input {
                let (offset, pitch) = sheet.input_place(work.codec, tile.place);
                commands.encoder().copy_texture_to_buffer(
                    moved(texture, tile.origin.map(blocks)),
                    buffer_copy(&gathered, offset, pitch),
                    extent(tile.size.map(blocks)),
                );
            }
        }
        Ok(Some(gathered))
    }
}

impl Work<'_> {
    fn jobs_of<'a>(&'a self, pass: &'a Pass) -> impl Iterator<Item = &'a Job<'a>> {
        pass.tiles().map(|(_, tile)| &self.jobs[tile.plane])
    }
}

fn tile_dispatch(work: &Work<'_>, sheet: &Sheet, tile: &Tile, scratch: [Option<&Buffer>; 2]) -> Dispatch {
    let (codec, job) = (work.codec, &work.jobs[tile.plane]);
    let [x, y] = tile.origin.map(blocks);
    Dispatch {
        size: tile.size.map(blocks),
        blocks: match &job.input {
            Input::Buffer(rows) => rows.advance(y, u64::from(x) * codec.block_bytes()),
            _ => scratch_rows(scratch[0], sheet.input_place(codec, tile.place)),
        },
        spans: match &job.sink {
            Sink::Buffer(rows) => rows.advance(codec.cells(4 * y), codec.row_bytes(4 * x)),
            _ => scratch_rows(scratch[1], sheet.output_place(codec, tile.place)),
        },
    }
}

fn scratch_rows(buffer: Option<&Buffer>, (offset, pitch): (u64, u64)) -> Rows {
    Rows { buffer: buffer.expect("a pass has the scratch memory that a tile needs").clone(), offset, pitch }
}

fn copy_to_textures(commands: &mut impl Commands, work: &Work<'_>, pass: &Pass, texels: &Buffer) {
    for (sheet, tile) in pass.tiles() {
        if let Sink::Texture(texture) = &work.jobs[tile.plane].sink {
            let (offset, pitch) = sheet.output_place(work.codec, tile.place);
            let source = buffer_copy(texels, offset, pitch);
            commands.encoder().copy_buffer_to_texture(
                source,
                moved(texture, tile.origin),
                extent(tile.size.map(|side| work.codec.padded(side))),
            );
        }
    }
}
