//! `bcn shader`.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use bcn_wgpu::shader::{self, Language, translate};
use bcn_wgpu::{DecodeOptions, Format, Output};

use crate::input::is_standard_stream;
use crate::output::Outputs;
use crate::terminal;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  bcn shader bc7 --lang spirv -o bc7.spv      also writes bc7.tables.bin
  bcn shader bc5s --texels float16 --lang msl
  bcn shader bc3 --texels astc -o bc3-astc.wgsl

docs/kernels.md gives the bindings and the dispatch.")]
pub struct Args {
    /// The format that the kernel decodes
    #[arg(value_parser = crate::usage::format_parser(), ignore_case = true)]
    format: Format,
    /// The language; glsl is GLSL ES 3.10
    #[arg(long, value_enum, default_value_t = Language::Wgsl)]
    lang: Language,
    /// What the kernel writes
    #[arg(long, value_parser = crate::usage::output_parser(|_| true), default_value_t = Output::Default)]
    texels: Output,
    /// The kernel's file. Table data, for BC6H, BC7 and astc, goes beside it as NAME.tables.bin
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
    /// Replace files that exist
    #[arg(short, long)]
    force: bool,
}

pub fn run(args: &Args) -> Result<()> {
    if args.texels.is_target() {
        crate::usage::check_target(args.format, args.texels)?;
    }
    let options = DecodeOptions::new().output(args.texels);
    let kernel = translate(shader::wgsl(args.format, options), args.lang).map_err(|error| anyhow!(error))?;

    let outputs = Outputs::new(args.force, []);
    let mut files = vec![(outputs.claim(&args.output)?, kernel)];
    if args.lang == Language::Spirv {
        files[0].0.refuse_terminal()?;
    }
    let tables_path = args.output.with_extension("tables.bin");
    match shader::tables_for(args.format, options) {
        Some(_) if is_standard_stream(&args.output) => {
            terminal::note("this kernel binds table data too, which is written only with -o FILE");
        }
        Some(tables) => files.push((outputs.claim(&tables_path)?, tables)),
        None => {}
    }
    let staged = files.iter().map(|(destination, bytes)| destination.stage_bytes(bytes));
    staged.collect::<Result<Vec<_>>>()?.into_iter().try_for_each(|file| file.commit())?;
    if files.len() > 1 {
        terminal::note(format_args!("the table data for binding 3 is in {}", tables_path.display()));
    }
    Ok(())
}
