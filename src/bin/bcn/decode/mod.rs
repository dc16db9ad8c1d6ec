//! `bcn decode`.

mod args;
mod canvas;
mod file;
mod select;
mod write_dds;
mod write_exr;
mod write_png;
mod write_tga;
mod write_tiff;
mod write_whole;

pub use args::Args;

use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use clap::ValueEnum;

use crate::convert::Request;
use crate::input::is_standard_stream;
use crate::usage::Usage;
use args::Kind;
use file::Decoding;

pub fn run(args: &Args) -> Result<ExitCode> {
    let request = Request::new(&args.inputs, &args.output, &args.flags)?;
    let decoding = |kind| checked(args, kind).map(|kind| Decoding { args, kind });
    match request.single_input(kind_of(&args.output).is_some())? {
        Some(input) => request.convert_one(input, &decoding(kind_of_single(args)?)?),
        None => request.convert_all(&decoding(args.to.unwrap_or(Kind::Png))?),
    }
}

fn kind_of_single(args: &Args) -> Result<Kind, Usage> {
    let to_stream = is_standard_stream(&args.output);
    if to_stream && args.writes_all() {
        return Err(Usage("--all writes many files, and cannot go to standard output".into()));
    }
    args.to.or_else(|| kind_of(&args.output)).or(to_stream.then_some(Kind::Png)).ok_or_else(|| {
        let name = args.output.display();
        Usage(match args.output.extension() {
            None => format!("{name} has no extension; for a folder, write {name}/ and for a file, add .png or give --to"),
            Some(_) => format!("{name} does not end in .png, .tga, .jpg, .webp, .tif, .exr, .dds or .raw; rename it, or give --to"),
        })
    })
}

fn kind_of(path: &Path) -> Option<Kind> {
    Kind::from_str(path.extension()?.to_str()?, true).ok()
}

/// Refuses the flags that a kind of output cannot follow.
fn checked(args: &Args, kind: Kind) -> Result<Kind, Usage> {
    let changes_picture =
        args.cross || args.normal_z || args.flip || args.swizzle.is_some() || args.keep_alpha;
    let conflict = match kind {
        Kind::Dds | Kind::Raw if changes_picture => {
            "--cross, --normal-z, --flip, --swizzle and --keep-alpha need a picture as output, such as PNG"
        }
        Kind::Dds | Kind::Raw | Kind::Exr if args.exposure != 0.0 => {
            "--exposure needs a picture such as PNG; EXR, DDS and raw output keep values exact"
        }
        Kind::OldDds if args.cross => "--cross needs a single picture as output, such as PNG",
        Kind::Jpg if args.keep_alpha => "JPEG has no alpha for --keep-alpha to keep",
        _ => return Ok(kind),
    };
    Err(Usage(conflict.into()))
}
