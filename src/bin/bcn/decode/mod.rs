//! `bcn decode`.

mod args;
mod batch;
mod canvas;
mod convert;
mod engine;
mod names;
mod select;
mod write_dds;
mod write_exr;
mod write_png;

pub use args::Args;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::ValueEnum;

use crate::input::{self, is_standard_stream};
use crate::output::Outputs;
use crate::terminal;
use crate::usage::Usage;
use args::Kind;
use convert::Converter;
use engine::LazyEngine;

pub fn run(args: &Args) -> Result<ExitCode> {
    let names_a_folder =
        args.output.is_dir() || args.output.to_string_lossy().ends_with(std::path::is_separator);
    if let [input] = &args.inputs[..]
        && !input.is_dir()
        && !names_a_folder
    {
        single(args, input)?;
        return Ok(ExitCode::SUCCESS);
    }
    if is_standard_stream(&args.output) || args.inputs.iter().any(|path| is_standard_stream(path)) {
        return Err(Usage("- works only from one file to one file".into()).into());
    }
    if !names_a_folder && kind_of(&args.output).is_some() {
        let message =
            format!("several files need an output folder, and {} names a file", args.output.display());
        return Err(Usage(message).into());
    }
    batch::run(args, checked(args, args.to.unwrap_or(Kind::Png))?)
}

fn single(args: &Args, input: &Path) -> Result<()> {
    let to_stream = is_standard_stream(&args.output);
    if to_stream && args.all {
        return Err(Usage("--all writes many files, and cannot go to standard output".into()).into());
    }
    let kind =
        args.to.or_else(|| kind_of(&args.output)).or(to_stream.then_some(Kind::Png)).ok_or_else(|| {
            Usage(format!(
                "{} does not end in .png, .exr, .dds or .raw; rename it, or give --to",
                args.output.display()
            ))
        })?;
    let converter = Converter {
        args,
        kind: checked(args, kind)?,
        engine: LazyEngine::new(args.engine),
        outputs: Outputs::new(args.force, [input]),
        makes_folders: false,
    };
    let notes = converter.convert(input, &args.output).with_context(|| input::name(input))?;
    notes.iter().for_each(terminal::note);
    Ok(())
}

fn kind_of(path: &Path) -> Option<Kind> {
    Kind::from_str(path.extension()?.to_str()?, true).ok()
}

/// Refuses picture options for outputs that hold texels as stored.
fn checked(args: &Args, kind: Kind) -> Result<Kind, Usage> {
    if !kind.is_picture() && (args.cross || args.normal_z) {
        return Err(Usage("--cross and --normal-z need PNG or EXR output".into()));
    }
    if kind != Kind::Png && args.exposure != 0.0 {
        return Err(Usage("--exposure needs PNG output; the other kinds keep values exact".into()));
    }
    Ok(kind)
}
