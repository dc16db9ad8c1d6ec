//! Decoding one file.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use bcn_wgpu::picture::PictureOptions;
use bcn_wgpu::{Format, Warning};

use super::args::{Args, Bits, Kind};
use super::canvas::Canvas;
use super::select::{Part, is_label, select};
use super::{write_dds, write_exr, write_png, write_tga, write_tiff, write_whole};
use crate::convert::engine::Engine;
use crate::convert::{Conversion, Job, Remark};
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

    fn is_label(&self, text: &str) -> bool {
        self.args.writes_all() && is_label(text)
    }

    fn convert(&self, job: &Job<'_>) -> Result<Vec<Remark>> {
        if !self.args.writes_all() {
            job.skip_if_done()?;
        }
        let mut bytes = Vec::new();
        let texture =
            self.args.bare_blocks.read(job.input, &self.args.limits, self.takes_only_bc(), &mut bytes)?;
        if self.kind == Kind::Dds {
            texture.source_format()?;
        }
        let selection = select(&texture, self.args, self.kind, job.is_batch)?;
        let mut outputs = Vec::from_iter(
            selection.parts.iter().map(|(part, ending)| (with_ending(job.output, ending), *part)),
        );
        // In Dolphin too, a level's own file wins over the level in another.
        let is_small = |part: &Part| part.plane().is_some_and(|index| index.level > 0);
        let yielded = outputs
            .extract_if(.., |(path, part)| self.args.dolphin_names && is_small(part) && !job.reserve(path));
        let yielded = Vec::from_iter(yielded.map(|(path, _)| {
            Remark::warning(format!(
                "{} comes from that level's own file, and not from this one",
                path.display()
            ))
        }));
        let (destinations, engine) = job.prepare(outputs)?;

        let unpacks_normals = self.args.normal_z && is_packed_normal_map(&texture, job.is_batch);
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
        remarks.extend(yielded.into_iter().chain(selection.note));
        Ok(remarks)
    }
}

impl Decoding<'_> {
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
