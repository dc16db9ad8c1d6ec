//! `bcn conform`.

mod compare;
mod html;
mod text;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use bcn_wgpu::Format;
use bcn_wgpu::conformance::{Checker, Report};

use crate::output::Outputs;
use crate::{device, input, terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  bcn conform
  bcn conform --format bc6hs,bc7 --html report.html
  bcn conform sky.dds wall.ktx2 --strict
  bcn conform --json > mine.json
  bcn conform --compare mine.json phone.json

Exit status is 1 if a kernel differs from the reference. docs/conformance.md explains the report.")]
pub struct Args {
    /// Check the blocks of these files, and not the generated ones
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Check only these formats
    #[arg(long, value_parser = crate::usage::format_parser(), ignore_case = true, value_delimiter = ',')]
    format: Vec<Format>,
    /// The seed of the generated blocks
    #[arg(long, default_value_t = 1, value_name = "N")]
    seed: u64,
    /// Check every adapter; the JSON is then an array of reports
    #[arg(long)]
    all_adapters: bool,
    /// Also fail if the sampler is outside the tolerance
    #[arg(long)]
    strict: bool,
    /// Print the report as JSON, and no table
    #[arg(long)]
    json: bool,
    /// Also write a self-contained page with pictures
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    /// Replace the page if it exists
    #[arg(short, long)]
    force: bool,
    /// Set two JSON reports side by side, and check nothing
    #[arg(long, num_args = 2, value_names = ["A.json", "B.json"])]
    #[arg(conflicts_with_all = ["files", "format", "seed", "all_adapters", "strict", "json", "html"])]
    compare: Vec<PathBuf>,
    #[command(flatten)]
    limits: input::Limits,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    if !args.compare.is_empty() {
        compare::run(&args.compare)?;
        return Ok(ExitCode::SUCCESS);
    }
    let outputs = Outputs::new(args.force, args.files.iter().map(PathBuf::as_path));
    let page = args.html.as_deref().map(|path| outputs.claim(path)).transpose()?;
    let mut adapters = device::adapters()?;
    if !args.all_adapters {
        adapters.truncate(1);
    }
    let decoders = adapters.iter().map(device::open).collect::<Result<Vec<_>>>()?;
    let (reports, bad_files) = pollster::block_on(check(args, &decoders))?;

    if let Some(page) = page {
        page.stage_bytes(html::page(&reports)?.as_bytes())?.commit()?;
    }
    match (args.json, args.all_adapters) {
        (true, true) => terminal::print_json(&reports)?,
        (true, false) => terminal::print_json(&reports[0])?,
        _ if args.html.as_deref().is_some_and(input::is_standard_stream) => {}
        _ => {
            terminal::print_lines(reports.iter().map(text::report).collect::<Vec<_>>().join(&String::new()))?
        }
    }
    let passes = |report: &Report| report.kernels_are_exact() && (!args.strict || report.sampler_conforms());
    Ok(if bad_files == 0 && reports.iter().all(passes) { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// One report per decoder, and the number of files that could not be read.
async fn check(args: &Args, decoders: &[bcn_wgpu::Decoder]) -> Result<(Vec<Report>, usize)> {
    let is_wanted = |format: &Format| args.format.is_empty() || args.format.contains(format);
    let mut checkers = Vec::new();
    for decoder in decoders {
        let mut checker = Checker::new(decoder).await?;
        for &format in Format::ALL.iter().filter(|format| args.files.is_empty() && is_wanted(format)) {
            checker.check_generated(format, args.seed).await?;
        }
        checkers.push(checker);
    }

    let mut bad_files = 0;
    for path in &args.files {
        let name = input::name(path);
        const CHECKED: Option<&str> = Some("checked");
        let read = args
            .limits
            .read(path, CHECKED)
            .and_then(|bytes| Ok(args.limits.parse_bc(&bytes, CHECKED)?.into_owned()));
        match read {
            Ok(image) if is_wanted(&image.layout().format()) => {
                for checker in &mut checkers {
                    checker.check_image(&name, &image).await.context(name.clone())?;
                }
            }
            Ok(_) => {}
            Err(error) => {
                terminal::error(format_args!("{name}: {error:#}"));
                bad_files += 1;
            }
        }
    }
    let reports: Vec<Report> = checkers.into_iter().map(Checker::finish).collect();
    if reports.iter().all(|report| report.formats.is_empty()) {
        bail!("no file was checked");
    }
    Ok((reports, bad_files))
}
