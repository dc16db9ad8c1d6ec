//! Decoding one file.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use bcn_wgpu::{DecodeOptions, Image, Layout, Output, Packing, Shape};

use super::args::{Args, Bits, Kind};
use super::canvas::Canvas;
use super::select::{Part, select};
use super::{write_dds, write_exr, write_png};
use crate::convert::engine::Engine;
use crate::convert::{Conversion, Remark, Run};
use crate::input;
use crate::picture::Look;

pub struct Decoding<'a> {
    pub args: &'a Args,
    pub kind: Kind,
}

impl Conversion for Decoding<'_> {
    fn extension(&self) -> &'static str {
        self.kind.extension()
    }

    fn convert(&self, run: &Run, input: &Path, output: &Path) -> Result<Vec<Remark>> {
        let bytes;
        let image = if let (Some(format), Some([width, height])) = (self.args.format, self.args.size) {
            let layout = Layout::new(format, width, height, Shape::D2, 1)?;
            self.args.limits.get().check(layout).map_err(input::explain)?;
            let offset = self.args.offset.unwrap_or(0);
            bytes = input::read_start(input, offset.saturating_add(layout.compressed_bytes()))?;
            Image::from_blocks(&bytes, layout, Packing::new().offset(offset))?
        } else {
            bytes = self.args.limits.read(input)?;
            self.args.limits.parse(&bytes)?
        };

        let selection = select(&image, self.args, self.kind)?;
        let outputs: Vec<_> = selection.parts.iter().map(|(_, ending)| with_ending(output, ending)).collect();
        let (targets, engine) = run.prepare(&outputs)?;

        let mut staged = Vec::new();
        for (target, (part, _)) in targets.iter().zip(&selection.parts) {
            staged.push(target.stage(|writer| self.write(engine, &image, *part, writer))?);
        }
        staged.into_iter().try_for_each(|file| file.commit())?;

        let mut remarks: Vec<_> = image.metadata().warnings.iter().map(Remark::warning).collect();
        if self.kind == Kind::Dds {
            remarks.extend(write_dds::losses(&image).map(Remark::warning));
        }
        remarks.extend(selection.note.map(Remark::Note));
        Ok(remarks)
    }
}

impl Decoding<'_> {
    fn write(&self, engine: &Engine, image: &Image<'_>, part: Part, writer: &mut dyn Write) -> Result<()> {
        let is_precise = self.kind == Kind::Exr || self.args.bits == Bits::Sixteen;
        let options = DecodeOptions::new().output(if is_precise { Output::Norm16 } else { Output::Default });
        let look = Look::new(image.layout().format(), options, image.metadata())
            .adjusted(self.args.exposure, self.args.normal_z);
        let canvas = || Canvas::new(engine, image, part, options);
        let texture = match part {
            Part::Plane(index) => &Image::from(image.plane(index)?),
            _ => image,
        };
        match self.kind {
            Kind::Png => write_png::write(&canvas()?, look, writer),
            Kind::Exr => write_exr::write(&canvas()?, look, writer),
            Kind::Dds => write_dds::write(engine, texture, image.metadata(), options, writer),
            Kind::Raw => engine.write_all(texture, options, writer),
        }
    }
}

/// `sky.png` and `_mip1` give `sky_mip1.png`.
fn with_ending(path: &Path, ending: &str) -> PathBuf {
    let Some(stem) = path.file_stem().filter(|_| !ending.is_empty()) else { return path.to_owned() };
    let mut name = stem.to_owned();
    name.push(ending);
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}
