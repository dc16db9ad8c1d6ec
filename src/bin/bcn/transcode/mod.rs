//! `bcn transcode`.

mod descriptor;
mod psnr;
#[path = "../../../targets/mod.rs"]
mod targets;
mod write_ktx2;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use bcn_wgpu::{DecodeOptions, Format, Image, Output};

use crate::convert::{Conversion, Flags, Remark, Request, Run, Skipped};
use crate::input::{self, is_standard_stream};
use crate::usage::{Usage, check_target};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  bcn transcode wall.dds -o wall.ktx2
  bcn transcode textures/ -o phone/
  bcn transcode sky.dds -o sky.ktx2 --target astc-hdr

The PSNR is against the exact decode. docs/compressed.md says what to expect.")]
pub struct Args {
    /// DDS, KTX or KTX2 files, patterns, folders, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// A .ktx2 file, a folder, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The format to write [default: astc, eac or rgb9e5, by the source]
    #[arg(long, value_enum)]
    target: Option<Target>,
    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    limits: input::Limits,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// ASTC 4x4, from BC1, BC2, BC3 and BC7
    Astc,
    /// EAC R11 and RG11, from BC4 and BC5
    Eac,
    /// ASTC 4x4 HDR, from BC6H; negative values become 0
    AstcHdr,
    /// RGB9E5, from BC6H; negative values become 0
    Rgb9e5,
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
        let (layout, target) = (image.layout(), choose(self.target, image.layout().format(), run.is_batch)?);
        let (targets, engine) = run.prepare(vec![(output.to_owned(), ())])?;

        // Held whole, because the file starts with the smallest level. It is at most four times the input.
        let options = DecodeOptions::new().output(target);
        let mut blocks = Vec::new();
        blocks
            .try_reserve_exact(usize::try_from(layout.decoded_bytes(options))?)
            .context("the blocks do not fit in memory")?;
        engine.write_all(&image, options, &mut blocks)?;
        let summary = summary(&image, target, &blocks)?;
        targets[0].0.stage(|writer| write_ktx2::write(&image, options, &blocks, writer))?.commit()?;

        let mut remarks: Vec<_> = image.metadata().warnings.iter().map(Remark::warning).collect();
        remarks.extend(write_ktx2::losses(&image).map(Remark::warning));
        let has_whole_blocks = layout.width().is_multiple_of(4) && layout.height().is_multiple_of(4);
        if target != Output::Rgb9e5 && !has_whole_blocks {
            remarks.push(Remark::warning(
                "WebGPU loads only compressed textures whose sides are multiples of 4",
            ));
        }
        remarks.push(Remark::Result(summary));
        Ok(remarks)
    }
}

fn choose(named: Option<Target>, format: Format, is_batch: bool) -> Result<Output> {
    const LOSES_NEGATIVES: &str =
        "signed BC6H would lose its negative values; --target rgb9e5 or astc-hdr makes them 0";
    let named = named.map(|target| match target {
        Target::Astc => Output::Astc,
        Target::Eac => Output::Eac,
        Target::AstcHdr => Output::AstcHdr,
        Target::Rgb9e5 => Output::Rgb9e5,
    });
    let target = match (named.filter(|&target| !is_batch || format.has_output(target)), format) {
        (Some(target), _) => target,
        // Few devices sample ASTC HDR.
        (None, Format::Bc6hUfloat) => Output::Rgb9e5,
        (None, Format::Bc6hFloat) => return Err(Skipped(LOSES_NEGATIVES).into()),
        (None, _) => format.targets()[0],
    };
    check_target(format, target)?;
    Ok(target)
}

fn summary(image: &Image<'_>, target: Output, blocks: &[u8]) -> Result<String> {
    let layout = image.layout();
    let (before, decoded) = (layout.compressed_bytes(), layout.decoded_bytes(DecodeOptions::new()));
    let psnr = psnr::measure(image, target, blocks)?;
    let quality = if psnr.is_finite() { format!("{psnr:.1} dB") } else { "infinite (no loss)".into() };
    let (format, after) = (layout.format(), blocks.len());
    Ok(format!("{before} bytes of {format} to {after} bytes of {target} ({decoded} decoded), PSNR {quality}"))
}
