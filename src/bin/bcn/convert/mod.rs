//! What `decode` and `transcode` share: one file to one file, or many into a folder, on one engine.

mod batch;
pub mod engine;
mod job;
mod names;
mod remark;
mod tally;

pub use job::Job;
pub use remark::{Remark, Skipped};

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;

use crate::input::{self, is_standard_stream};
use crate::output::Outputs;
use crate::usage::Usage;
use crate::{patterns, terminal};
use engine::{EngineChoice, LazyEngine};
use job::{AlreadyDone, Run};
use names::FilePair;

/// What a command does with each file.
pub trait Conversion: Sync {
    /// Of the outputs in a folder.
    fn extension(&self) -> &'static str;

    /// If it needs BC, what that is said to be in a refusal, such as "transcoded".
    fn takes_only_bc(&self) -> Option<&'static str>;

    /// Whether a file with that extension is in a format that it writes, and does not read.
    fn could_have_written(&self, _file: &Path) -> bool {
        false
    }

    /// Whether it may add this to an output's name, after an underscore.
    fn is_label(&self, _text: &str) -> bool {
        false
    }

    /// Writes all of a file's outputs or none.
    fn convert(&self, job: &Job<'_>) -> Result<Vec<Remark>>;
}

/// The flags that every conversion has.
#[derive(clap::Args)]
pub struct Flags {
    /// What works on the blocks
    #[arg(long, value_enum, default_value_t = EngineChoice::Auto)]
    engine: EngineChoice,
    /// Replace files that exist
    #[arg(short, long)]
    force: bool,
    /// Keep files that exist, and go on: this resumes a batch
    #[arg(long, conflicts_with = "force")]
    skip_existing: bool,
    /// Leave out the files or folders that match, such as '*_rough.dds'. It can be repeated
    #[arg(long, value_name = "PATTERN", value_parser = parse_exclusion)]
    exclude: Vec<glob::Pattern>,
    /// Print errors only
    #[arg(short, long)]
    quiet: bool,
}

impl Flags {
    fn excludes(&self, path: &Path, depth: usize) -> bool {
        self.exclude.iter().any(|pattern| patterns::matches_part_of(pattern, path, depth))
    }
}

fn parse_exclusion(text: &str) -> Result<glob::Pattern, glob::PatternError> {
    text.trim_start_matches("./").trim_end_matches(std::path::is_separator).parse()
}

pub struct Request<'a> {
    inputs: Vec<PathBuf>,
    output: &'a Path,
    flags: &'a Flags,
}

impl<'a> Request<'a> {
    pub fn new(inputs: &[PathBuf], output: &'a Path, flags: &'a Flags) -> Result<Self> {
        terminal::set_quiet(flags.quiet);
        Ok(Self { inputs: patterns::expand(inputs)?, output, flags })
    }

    /// The input, if one file goes to one file. `has_known_extension` is about the output.
    pub fn single_input(&self, has_known_extension: bool) -> Result<Option<&Path>, Usage> {
        let names_a_folder =
            self.output.is_dir() || self.output.to_string_lossy().ends_with(std::path::is_separator);
        if let [input] = &self.inputs[..]
            && !input.is_dir()
            && !names_a_folder
        {
            return Ok(Some(input));
        }
        if is_standard_stream(self.output) || self.inputs.iter().any(|path| is_standard_stream(path)) {
            return Err(Usage("- works only from one file to one file".into()));
        }
        if !names_a_folder && has_known_extension {
            let name = self.output.display();
            return Err(Usage(format!("several files need an output folder, and {name} names a file")));
        }
        Ok(None)
    }

    pub fn convert_one(&self, input: &Path, conversion: &dyn Conversion) -> Result<ExitCode> {
        if self.flags.excludes(input, 1) {
            terminal::note(format_args!("skipped: {}: it is excluded", input::name(input)));
            return Ok(ExitCode::SUCCESS);
        }
        let pair = FilePair { input: input.into(), output: self.output.into(), ..FilePair::default() };
        match self.start([input], false).job(&pair, |job| conversion.convert(job)) {
            Ok(remarks) => remarks.iter().for_each(|remark| terminal::note(remark.about(input))),
            Err(error) if error.is::<AlreadyDone>() => {
                terminal::note(format_args!("skipped: {}: {error}", input::name(input)))
            }
            Err(error) => return Err(error.context(input::name(input))),
        }
        Ok(ExitCode::SUCCESS)
    }

    fn start<'b>(&self, inputs: impl IntoIterator<Item = &'b Path>, is_batch: bool) -> Run {
        let Flags { engine, force, skip_existing, .. } = *self.flags;
        Run {
            engine: LazyEngine::new(engine),
            outputs: Outputs::new(force, inputs),
            skips_existing: skip_existing,
            is_batch,
            earlier_outputs: Default::default(),
            owners: Default::default(),
        }
    }
}
