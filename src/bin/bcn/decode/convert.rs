//! Converting one file.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use bcn_wgpu::{DecodeOptions, Image, Layout, Output, Packing, Shape};

use super::args::{Args, Bits, Kind};
use super::canvas::Canvas;
use super::engine::{Engine, LazyEngine};
use super::select::{Part, select};
use super::{write_dds, write_exr, write_png};
use crate::input;
use crate::output::Outputs;
use crate::picture::Look;

/// What all files of a run share.
pub struct Converter<'a> {
    pub args: &'a Args,
    pub kind: Kind,
    pub engine: LazyEngine,
    pub outputs: Outputs,
    /// Whether an output's folder is made if it is missing.
    pub makes_folders: bool,
}

impl Converter<'_> {
    /// Writes all of a file's outputs or none. Returns the lines that the user should see.
    pub fn convert(&self, input: &Path, output: &Path) -> Result<Vec<String>> {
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
        let claim = |(_, ending): &(Part, String)| self.outputs.claim(&with_ending(output, ending));
        let targets = selection.parts.iter().map(claim).collect::<Result<Vec<_>>>()?;
        targets[0].refuse_terminal()?;
        let engine = self.engine.get()?;
        if let Some(folder) = output.parent().filter(|_| self.makes_folders) {
            std::fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
        }

        let mut staged = Vec::new();
        for (target, (part, _)) in targets.iter().zip(&selection.parts) {
            staged.push(target.stage(|writer| self.write(engine, &image, *part, writer))?);
        }
        staged.into_iter().try_for_each(|file| file.commit())?;

        let name = input::name(input);
        let mut warnings: Vec<String> = image.metadata().warnings.iter().map(ToString::to_string).collect();
        if self.kind == Kind::Dds {
            warnings.extend(write_dds::losses(&image).map(String::from));
        }
        let notes = selection.note.iter().map(|note| format!("note: {name}: {note}"));
        Ok(warnings.iter().map(|warning| format!("warning: {name}: {warning}")).chain(notes).collect())
    }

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
