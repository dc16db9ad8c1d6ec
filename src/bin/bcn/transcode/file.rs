//! Transcoding one file.

use std::collections::HashMap;
use std::io::Write;
use std::path::Path;

use anyhow::Result;
use bcn_wgpu::{DecodeOptions, Destination, Error, Image, Output, Packing, PlaneIndex};
use wgpu::util::TextureDataOrder;

use super::args::{Args, Kind};
use super::plan::Plan;
use super::psnr;
use crate::convert::engine::decoded_bytes;
use crate::convert::{Conversion, Job, Remark};
use crate::input;
use crate::memory::ensure_room;
use crate::refusal::{Refusal, TRANSCODED};
use crate::texture::Texture;

pub struct Transcoding<'a> {
    pub args: &'a Args,
    pub kind: Kind,
}

impl Conversion for Transcoding<'_> {
    fn extension(&self) -> &'static str {
        self.kind.extension()
    }

    fn takes_only_bc(&self) -> Option<&'static str> {
        Some(TRANSCODED)
    }

    fn could_have_written(&self, file: &Path) -> bool {
        // Most files are BC, which their first bytes tell.
        let head = input::read_start(file, input::HEAD_BYTES).unwrap_or_default();
        if matches!(Image::parse(&head), Ok(_) | Err(Error::TooShort { .. })) {
            return false;
        }
        let bytes = self.args.limits.read(file, None).unwrap_or_default();
        matches!(self.args.limits.parse(&bytes, None), Ok(texture @ Texture::Other(_)) if texture.source_format().is_ok())
    }

    fn convert(&self, job: &Job<'_>) -> Result<Vec<Remark>> {
        job.skip_if_done()?;
        let mut bytes = Vec::new();
        let source =
            match self.args.bare_blocks.read(job.input, &self.args.limits, Some(TRANSCODED), &mut bytes)? {
                Texture::Bc(image) => image,
                Texture::Other(file) => return Err(Refusal::reword(file.refusal, Some(TRANSCODED))),
            };
        let mut plan = Plan::new(&source, self.args, self.kind, job.is_batch)?;
        let (destinations, engine) = job.prepare(vec![(job.output.to_owned(), ())])?;

        // Held whole, because each container has its own order of planes.
        let options = DecodeOptions::new().output(plan.target);
        let output_bytes = plan.layout.decoded_bytes(options);
        let turns_blocks = plan.flips && plan.has_blocks;
        let gathers = turns_blocks || plan.layout != source.layout();
        let gathered_bytes = if gathers { plan.layout.compressed_bytes() } else { 0 };
        let turn = ensure_room(output_bytes + gathered_bytes, "the whole texture")?;
        let gathered = gathers.then(|| gather(&source, &plan, turns_blocks)).transpose()?;
        let mut cells = Vec::with_capacity(output_bytes as usize);
        drop(turn);
        let image = match &gathered {
            Some(blocks) => {
                Image::from_blocks(blocks, plan.layout, Packing::new().order(TextureDataOrder::MipMajor))?
            }
            None => source,
        };
        engine.write_all(&image, options, &mut cells)?;
        plan.remarks.push(Remark::Result(summary(&image, plan.target, &cells)?));

        let mut rest = &cells[..];
        let take = |(index, plane)| Some((index, rest.split_off(..decoded_bytes(plane, options) as usize)?));
        let planes: HashMap<_, _> = image.planes().filter_map(take).collect();
        // Texels are turned last, since they can be at any height.
        let turns_rows = plan.flips && !plan.has_blocks;
        let write_plane = |index: PlaneIndex, writer: &mut dyn Write| {
            let plane: &[u8] = planes[&index];
            let rows = if turns_rows { plan.layout.level_size(index.level)[1] as usize } else { 1 };
            plane.rchunks(plane.len() / rows).try_for_each(|row| writer.write_all(row))
        };
        destinations[0].0.stage(|writer| Ok(plan.file.write(writer, write_plane)?))?.commit()?;
        Ok(plan.remarks)
    }
}

/// The blocks of the planes that are kept, level by level.
fn gather(source: &Image<'_>, plan: &Plan, is_turned: bool) -> Result<Vec<u8>> {
    let mut blocks = vec![0; plan.layout.compressed_bytes() as usize];
    let mut rest = &mut blocks[..];
    for index in plan.layout.plane_indices() {
        let plane = source.plane(PlaneIndex { level: index.level + plan.first_level, ..index })?;
        let place;
        (place, rest) = rest.split_at_mut(Image::from(plane).layout().compressed_bytes() as usize);
        plane.copy_to(Destination::new(place).flip_y(is_turned))?;
    }
    Ok(blocks)
}

fn summary(image: &Image<'_>, target: Output, blocks: &[u8]) -> Result<String> {
    let layout = image.layout();
    let (before, decoded) = (layout.compressed_bytes(), layout.decoded_bytes(DecodeOptions::new()));
    let psnr = psnr::measure(image, DecodeOptions::new().output(target), blocks)?;
    let quality = if psnr.is_finite() { format!("{psnr:.1} dB") } else { "infinite (no loss)".into() };
    let (format, after) = (layout.format(), blocks.len());
    Ok(format!("{before} bytes of {format} to {after} bytes of {target} ({decoded} decoded), PSNR {quality}"))
}
