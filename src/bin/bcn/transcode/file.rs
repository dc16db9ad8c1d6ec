//! Transcoding one file.

use std::collections::HashMap;
use std::io::Write;
use std::path::Path;

use anyhow::Result;
use bcn_wgpu::{DecodeOptions, Destination, Image, Layout, Output, Packing, PlaneIndex};
use wgpu::util::TextureDataOrder;

use super::args::{Args, Kind};
use super::plan::Plan;
use super::psnr;
use crate::convert::engine::decoded_bytes;
use crate::convert::{Conversion, Remark, Run};
use crate::memory::ensure_room;

pub struct Transcoding<'a> {
    pub args: &'a Args,
    pub kind: Kind,
}

impl Conversion for Transcoding<'_> {
    fn extension(&self) -> &'static str {
        self.kind.extension()
    }

    fn takes_only_bc(&self) -> Option<&'static str> {
        Some("transcoded")
    }

    fn convert(&self, run: &Run, input: &Path, output: &Path) -> Result<Vec<Remark>> {
        run.skip_if_done(output)?;
        let bytes = self.args.limits.read(input, self.takes_only_bc())?;
        let source = self.args.limits.parse_bc(&bytes, self.takes_only_bc())?;
        let mut plan = Plan::new(&source, self.args, self.kind, run.is_batch)?;
        let (destinations, engine) = run.prepare(vec![(output.to_owned(), ())])?;

        // Held whole, because each container has its own order of planes.
        let options = DecodeOptions::new().output(plan.target);
        let output_bytes = plan.layout.decoded_bytes(options);
        let turn = ensure_room(output_bytes + 2 * plan.layout.compressed_bytes(), "the whole texture")?;
        let turns_blocks = self.args.flip && plan.has_blocks;
        let gathered = (turns_blocks || plan.layout != source.layout())
            .then(|| gather(&source, plan.layout, turns_blocks))
            .transpose()?;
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
        let turns_rows = self.args.flip && !plan.has_blocks;
        let write_plane = |index: PlaneIndex, writer: &mut dyn Write| {
            let plane: &[u8] = planes[&index];
            let rows = if turns_rows { plan.layout.level_size(index.level)[1] as usize } else { 1 };
            plane.rchunks(plane.len() / rows).try_for_each(|row| writer.write_all(row))
        };
        destinations[0].0.stage(|writer| Ok(plan.file.write(writer, write_plane)?))?.commit()?;
        Ok(plan.remarks)
    }
}

/// The blocks of the planes that `kept` has, level by level.
fn gather(source: &Image<'_>, kept: Layout, is_turned: bool) -> Result<Vec<u8>> {
    let mut blocks = vec![0; kept.compressed_bytes() as usize];
    let mut rest = &mut blocks[..];
    for index in kept.plane_indices() {
        let plane = source.plane(index)?;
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
