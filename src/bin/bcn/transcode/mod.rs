//! `bcn transcode`.

mod args;
mod file;
mod plan;
mod psnr;

pub use args::Args;

use std::process::ExitCode;

use anyhow::Result;
use clap::ValueEnum;

use crate::convert::Request;
use crate::input::is_standard_stream;
use crate::usage::Usage;
use args::Kind;
use file::Transcoding;

pub fn run(args: &Args) -> Result<ExitCode> {
    let request = Request::new(&args.inputs, &args.output, &args.flags)?;
    let by_extension = args.output.extension().and_then(|it| Kind::from_str(it.to_str()?, true).ok());
    let Some(input) = request.single_input(by_extension.is_some())? else {
        return request.convert_all(&Transcoding { args, kind: args.to.unwrap_or(Kind::Ktx2) });
    };
    let kind = args.to.or(by_extension).or(is_standard_stream(&args.output).then_some(Kind::Ktx2));
    let name = args.output.display();
    let kind = kind.ok_or_else(|| {
        Usage(format!(
            "{name} does not end in .ktx2, .ktx, .dds or .astc; give --to, or for a folder write {name}/"
        ))
    })?;
    request.convert_one(input, &Transcoding { args, kind })
}
