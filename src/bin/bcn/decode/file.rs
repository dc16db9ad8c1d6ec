//! Decoding one file.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use bcn_wgpu::picture::PictureOptions;
use bcn_wgpu::write::Writer;
use bcn_wgpu::{Format, Image, Layout, Packing, Shape, Warning};

use super::args::{Args, Bits, Kind};
use super::canvas::Canvas;
use super::select::{Part, select};
use super::{write_exr, write_other, write_png};
use crate::convert::engine::Engine;
use crate::convert::{Conversion, Remark, Run};
use crate::input;
use crate::texture::Texture;

pub struct Decoding<'a> {
    pub args: &'a Args,
    pub kind: Kind,
}

impl Conversion for Decoding<'_> {
    fn extension(&self) -> &'static str {
        self.kind.extension()
    }

    fn convert(&self, run: &Run, input: &Path, output: &Path) -> Result<Vec<Remark>> {
        if !self.args.all {
            run.skip_if_done(output)?;
        }
        let mut bytes = Vec::new();
        let texture = self.read(input, &mut bytes)?;
        if !self.kind.is_picture() {
            texture.as_bc()?;
        }
        let selection = select(&texture, self.args, self.kind, run.is_batch)?;
        let outputs = selection.parts.iter().map(|(part, ending)| (with_ending(output, ending), *part));
        let (destinations, engine) = run.prepare(outputs.collect())?;

        let unpacks_normals = self.args.normal_z && is_packed_normal_map(&texture, run.is_batch);
        let options = self.picture_options().normal_in_alpha(unpacks_normals);
        let (mut staged, mut losses) = (Vec::new(), BTreeSet::new());
        for (destination, part) in &destinations {
            staged.push(destination.stage(|writer| {
                if !self.kind.is_picture() {
                    losses.extend(self.write_texels(engine, texture.as_bc()?, *part, writer)?);
                    return Ok(());
                }
                let canvas = Canvas::new(engine, &texture, *part, options, self.args.flip)?;
                if self.kind == Kind::Jpg && !canvas.is_opaque()? {
                    losses.insert("JPEG has no alpha, so that was left out");
                }
                match self.kind {
                    Kind::Png => write_png::write(&canvas, writer),
                    Kind::Exr => write_exr::write(&canvas, writer),
                    kind => write_other::write(&canvas, kind, writer),
                }
            })?);
        }
        staged.into_iter().try_for_each(|file| file.commit())?;

        // Once normals are unpacked, the channels' order is no longer as stored.
        let warnings = texture
            .metadata()
            .warnings
            .iter()
            .filter(|warning| !(unpacks_normals && says_normal_map(warning)));
        let mut remarks: Vec<_> =
            warnings.map(Remark::warning).chain(losses.iter().map(Remark::warning)).collect();
        remarks.extend(selection.note.map(Remark::ImagesLeftOut));
        Ok(remarks)
    }
}

impl Decoding<'_> {
    fn read<'a>(&self, input: &Path, bytes: &'a mut Vec<u8>) -> Result<Texture<'a>> {
        let (Some(format), Some([width, height])) = (self.args.format, self.args.size) else {
            *bytes = self.args.limits.read(input)?;
            return self.args.limits.parse_texture(bytes);
        };
        let layout = Layout::new(format, width, height, Shape::D2, 1)?;
        self.args.limits.get().check(layout).map_err(|error| input::explain(error.into()))?;
        let offset = self.args.offset.unwrap_or(0);
        *bytes = input::read_start(input, offset.saturating_add(layout.compressed_bytes()))?;
        Ok(Texture::Bc(Image::from_blocks(bytes, layout, Packing::new().offset(offset))?))
    }

    fn picture_options(&self) -> PictureOptions {
        let Args { exposure, normal_z, flip, swizzle, bits, .. } = *self.args;
        let holds_16_bits = !matches!(self.kind, Kind::Tga | Kind::Jpg | Kind::Webp);
        let options = PictureOptions::new().exposure(exposure).normal_z(normal_z).flip(flip);
        let options = options.precise(bits == Bits::Sixteen && holds_16_bits).linear(self.kind == Kind::Exr);
        swizzle.map_or(options, |channels| options.swizzle(channels))
    }

    /// Gives what the file cannot record.
    fn write_texels(
        &self,
        engine: &Engine,
        image: &Image<'_>,
        part: Part,
        writer: &mut dyn Write,
    ) -> Result<Vec<&'static str>> {
        let options = self.picture_options().decode_options();
        let chosen = match part {
            Part::Plane(index) => &Image::from(image.plane(index)?),
            _ => image,
        };
        if self.kind == Kind::Raw {
            return engine.write_all(chosen, options, writer).map(|()| Vec::new());
        }
        let file = Writer::dds(chosen.layout(), image.metadata(), options)?;
        file.write(writer, |index, writer| engine.write(chosen.plane(index)?, options, writer))?;
        Ok(file.losses().to_vec())
    }
}

/// Most BC3 files in a folder are pictures, so there a file must say that it is not.
fn is_packed_normal_map(texture: &Texture<'_>, is_batch: bool) -> bool {
    let metadata = texture.metadata();
    let says_so = metadata.normal_map || metadata.warnings.iter().any(says_normal_map);
    matches!(texture, Texture::Bc(image) if image.layout().format() == Format::Bc3) && (says_so || !is_batch)
}

/// Both codes put X in alpha and Y in green.
fn says_normal_map(warning: &Warning) -> bool {
    matches!(warning, Warning::UnknownSwizzle { four_cc: "A2D5" | "xGxR", .. })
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
