//! Decoding one file.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use bcn_wgpu::picture::PictureOptions;
use bcn_wgpu::{Format, Image, Layout, Packing, Shape, Warning};

use super::args::{Args, Bits, Kind};
use super::canvas::Canvas;
use super::select::{Part, select};
use super::{write_dds, write_exr, write_png, write_tga, write_tiff, write_whole};
use crate::convert::engine::Engine;
use crate::convert::{Conversion, Remark, Run};
use crate::input;
use crate::refusal::Refusal;
use crate::texture::Texture;

pub struct Decoding<'a> {
    pub args: &'a Args,
    pub kind: Kind,
}

impl Conversion for Decoding<'_> {
    fn extension(&self) -> &'static str {
        self.kind.extension()
    }

    fn takes_only_bc(&self) -> Option<&'static str> {
        (self.kind == Kind::Raw).then_some("decoded to raw output")
    }

    fn convert(&self, run: &Run, input: &Path, output: &Path) -> Result<Vec<Remark>> {
        if !self.args.writes_all() {
            run.skip_if_done(output)?;
        }
        let mut bytes = Vec::new();
        let texture = self.read(input, &mut bytes)?;
        if self.kind == Kind::Dds {
            texture.source_format()?;
        }
        let selection = select(&texture, self.args, self.kind, run.is_batch)?;
        let outputs = selection.parts.iter().map(|(part, ending)| (with_ending(output, ending), *part));
        let (destinations, engine) = run.prepare(outputs.collect())?;

        let unpacks_normals = self.args.normal_z && is_packed_normal_map(&texture, run.is_batch);
        let options = self.picture_options().normal_in_alpha(unpacks_normals);
        let (mut staged, mut losses) = (Vec::new(), BTreeSet::new());
        for (destination, part) in &destinations {
            staged.push(
                destination
                    .stage(|writer| self.write(engine, &texture, *part, options, &mut losses, writer))?,
            );
        }
        staged.into_iter().try_for_each(|file| file.commit())?;

        // Once normals are unpacked, the channels' order is no longer as stored.
        let outdated = texture.metadata().warnings.iter().filter(|it| unpacks_normals && says_normal_map(it));
        let outdated: Vec<_> = outdated.map(ToString::to_string).collect();
        let warnings = texture.warnings().filter(|warning| !outdated.contains(warning));
        let mut remarks: Vec<_> =
            warnings.map(Remark::Warning).chain(losses.iter().map(Remark::warning)).collect();
        remarks.extend(selection.note);
        Ok(remarks)
    }
}

impl Decoding<'_> {
    fn read<'a>(&self, input: &Path, bytes: &'a mut Vec<u8>) -> Result<Texture<'a>> {
        let (Some(format), Some([width, height])) = (self.args.format, self.args.size) else {
            *bytes = self.args.limits.read(input, self.takes_only_bc())?;
            return self.args.limits.parse(bytes, self.takes_only_bc());
        };
        let layout = Layout::new(format, width, height, Shape::D2, 1)?;
        self.args.limits.get().check(layout).map_err(|error| Refusal::reword(error, None))?;
        let offset = self.args.offset.unwrap_or(0);
        *bytes = input::read_start(input, offset.saturating_add(layout.compressed_bytes()))?;
        Ok(Texture::Bc(Image::from_blocks(bytes, layout, Packing::new().offset(offset))?))
    }

    fn picture_options(&self) -> PictureOptions {
        let Args { exposure, normal_z, flip, swizzle, bits, no_tone_map, .. } = *self.args;
        let has_16_bits =
            bits == Bits::Sixteen && !matches!(self.kind, Kind::Tga | Kind::Jpg | Kind::Webp | Kind::OldDds);
        let options =
            PictureOptions::new().exposure(exposure).tone_map(!no_tone_map).normal_z(normal_z).flip(flip);
        let options = options.precise(has_16_bits).precise_floats(has_16_bits).linear(self.kind == Kind::Exr);
        swizzle.map_or(options, |channels| options.swizzle(channels))
    }

    /// Adds to `losses` what the output cannot hold.
    fn write(
        &self,
        engine: &Engine,
        texture: &Texture<'_>,
        part: Part,
        options: PictureOptions,
        losses: &mut BTreeSet<&'static str>,
        writer: &mut dyn Write,
    ) -> Result<()> {
        let mut canvas = |part| {
            let canvas = Canvas::new(engine, texture, part, options, self.args)?;
            if self.kind == Kind::Jpg && !canvas.is_opaque()? {
                losses.insert("JPEG has no alpha, so that was left out");
            }
            if self.args.no_tone_map
                && self.kind != Kind::Exr
                && canvas.is_clipped(self.args.exposure.exp2())?
            {
                losses
                    .insert("values outside 0 to 1 were clipped; --exposure scales them, and EXR keeps them");
            }
            anyhow::Ok(canvas)
        };
        match (self.kind, texture) {
            (Kind::Png, _) => write_png::write(&canvas(part)?, writer),
            (Kind::Tga, _) => write_tga::write(&canvas(part)?, writer),
            (Kind::Jpg, _) => write_whole::jpeg(&canvas(part)?, writer),
            (Kind::Webp, _) => write_whole::webp(&canvas(part)?, writer),
            (Kind::Tif, _) => write_tiff::write(&canvas(part)?, writer),
            (Kind::Exr, _) => write_exr::write(&canvas(part)?, writer),
            (Kind::OldDds, _) => {
                write_dds::as_pictures(texture, part, |index| canvas(Part::Plane(index)), writer)
            }
            (Kind::Dds, _) => {
                losses.extend(write_dds::as_stored(engine, texture, part, options.decode_options(), writer)?);
                Ok(())
            }
            (Kind::Raw, Texture::Bc(image)) => match part.plane() {
                Some(index) => engine.write(image.plane(index)?, options.decode_options(), writer),
                None => engine.write_all(image, options.decode_options(), writer),
            },
            (Kind::Raw, Texture::Other(file)) => {
                Err(Refusal::reword(file.refusal.clone(), self.takes_only_bc()))
            }
        }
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
