//! `bcn transcode`.

mod psnr;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use bcn_wgpu::internal::uses_transparent_entry;
use bcn_wgpu::write::Writer;
use bcn_wgpu::{ColorSpace, DecodeOptions, Format, Image, Layout, Output};

use crate::convert::engine::decoded_bytes;
use crate::convert::{Conversion, Flags, Remark, Request, Run, Skipped};
use crate::device::PHONE_FEATURES;
use crate::input::{self, is_standard_stream};
use crate::usage::{Usage, check_target, output_parser};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  bcn transcode wall.dds -o wall.ktx2
  bcn transcode textures/ -o phone/
  bcn transcode textures/ -o old-phone/ --target etc2
  bcn transcode sky.dds -o sky.ktx2 --target astc-hdr

The PSNR is against the exact decode. docs/compressed.md says what to expect.")]
pub struct Args {
    /// DDS, KTX or KTX2 files, patterns, folders, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// A .ktx2 file, a folder, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The format to write [default: astc, eac or rgb9e5, by the source]. Negative values of BC6H become 0
    #[arg(long, value_parser = output_parser(Output::is_target))]
    target: Option<Output>,
    /// Make BC1 etc2, which is half the size of astc and loses more
    #[arg(long)]
    as_small_as_bc: bool,
    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    limits: input::Limits,
}

const EXTENSION: &str = "ktx2";

pub fn run(args: &Args) -> Result<ExitCode> {
    let request = Request::new(&args.inputs, &args.output, &args.flags)?;
    let is_ktx2 = args.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION));
    match request.single_input(is_ktx2)? {
        Some(_) if !is_ktx2 && !is_standard_stream(&args.output) => {
            let name = args.output.display();
            Err(Usage(format!("{name} does not end in .ktx2; for a folder, write {name}/")).into())
        }
        Some(input) => request.convert_one(input, args),
        None => request.convert_all(args),
    }
}

impl Conversion for Args {
    fn extension(&self) -> &'static str {
        EXTENSION
    }

    fn convert(&self, run: &Run, input: &Path, output: &Path) -> Result<Vec<Remark>> {
        run.skip_if_done(output)?;
        let bytes = self.limits.read(input)?;
        let image = self.limits.parse(&bytes)?;
        let (layout, target) = (image.layout(), self.choose(image.layout().format(), run.is_batch)?);
        let (destinations, engine) = run.prepare(vec![(output.to_owned(), ())])?;

        // Held whole, because the file starts with the smallest level. It is at most four times the input.
        let options = DecodeOptions::new().output(target);
        let mut blocks = Vec::new();
        blocks
            .try_reserve_exact(usize::try_from(layout.decoded_bytes(options))?)
            .context("the blocks do not fit in memory")?;
        engine.write_all(&image, options, &mut blocks)?;
        let summary = summary(&image, target, &blocks)?;

        let mut rest = &blocks[..];
        let take = |(index, plane)| Some((index, rest.split_off(..decoded_bytes(plane, options) as usize)?));
        let planes: HashMap<_, _> = image.planes().filter_map(take).collect();
        let file = Writer::ktx2(labelled(&image), image.metadata(), options)?;
        destinations[0]
            .0
            .stage(|writer| Ok(file.write(writer, |index, writer| writer.write_all(planes[&index]))?))?
            .commit()?;

        let mut remarks: Vec<_> = image.metadata().warnings.iter().map(Remark::warning).collect();
        remarks.extend(file.losses().iter().map(Remark::warning));
        let has_whole_blocks = layout.width().is_multiple_of(4) && layout.height().is_multiple_of(4);
        if texture_format(layout.format(), target).is_compressed() && !has_whole_blocks {
            remarks.push(Remark::warning(
                "WebGPU loads only compressed textures whose sides are multiples of 4",
            ));
        }
        remarks.push(Remark::Result(summary));
        Ok(remarks)
    }
}

impl Args {
    fn choose(&self, format: Format, is_batch: bool) -> Result<Output> {
        const LOSES_NEGATIVES: &str =
            "signed BC6H would lose its negative values; --target rgb9e5 or astc-hdr makes them 0";
        let suits_phones =
            |&target: &Output| PHONE_FEATURES.contains(texture_format(format, target).required_features());
        let named = self.target.filter(|&target| !is_batch || format.has_output(target));
        let preferred = || format.preferred_targets(self.as_small_as_bc).find(suits_phones);
        let target = named.or_else(preferred).ok_or(Skipped(LOSES_NEGATIVES))?;
        check_target(format, target)?;
        Ok(target)
    }
}

/// BC1 without holes has the same blocks in ETC2 RGB8 as in RGB8A1, and more loaders read RGB8.
fn labelled(image: &Image<'_>) -> Layout {
    let layout = image.layout();
    let is_opaque =
        layout.format() == Format::Bc1 && !image.planes().any(|(_, plane)| uses_transparent_entry(plane));
    if is_opaque { layout.with_format(Format::Bc1Rgb) } else { layout }
}

fn texture_format(format: Format, target: Output) -> wgpu::TextureFormat {
    format.decoded_format(ColorSpace::Linear, DecodeOptions::new().output(target))
}

fn summary(image: &Image<'_>, target: Output, blocks: &[u8]) -> Result<String> {
    let layout = image.layout();
    let (before, decoded) = (layout.compressed_bytes(), layout.decoded_bytes(DecodeOptions::new()));
    let psnr = psnr::measure(image, DecodeOptions::new().output(target), blocks)?;
    let quality = if psnr.is_finite() { format!("{psnr:.1} dB") } else { "infinite (no loss)".into() };
    let (format, after) = (layout.format(), blocks.len());
    Ok(format!("{before} bytes of {format} to {after} bytes of {target} ({decoded} decoded), PSNR {quality}"))
}
