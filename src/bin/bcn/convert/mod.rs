//! What `decode` and `transcode` share: one file to one file, or many into a folder, on one engine.

mod batch;
pub mod engine;
mod names;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;

use crate::input::{self, is_standard_stream};
use crate::output::{Destination, Outputs};
use crate::usage::Usage;
use crate::{find, terminal};
use engine::{Engine, EngineChoice, LazyEngine};

/// What a command does with each file.
pub trait Conversion: Sync {
    /// Of the outputs in a folder.
    fn extension(&self) -> &'static str;

    /// If it needs BC, what that is said to be in a refusal, such as "transcoded".
    fn takes_only_bc(&self) -> Option<&'static str>;

    /// Writes all of a file's outputs or none.
    fn convert(&self, run: &Run, input: &Path, output: &Path) -> Result<Vec<Remark>>;
}

/// What the user should hear about a file that was converted.
pub enum Remark {
    Warning(String),
    /// Holds for so many files that a line for each would bury the errors. A batch ends with the summary, in
    /// which `{}` is their count.
    Note {
        text: String,
        summary: &'static str,
    },
    Result(String),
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
    /// Print errors only
    #[arg(short, long)]
    quiet: bool,
}

pub struct Request<'a> {
    inputs: Vec<PathBuf>,
    output: &'a Path,
    flags: &'a Flags,
}

/// What all files of a run share.
pub struct Run {
    engine: LazyEngine,
    outputs: Outputs,
    skips_existing: bool,
    /// In a batch, a flag that does not apply to a file is passed over.
    pub is_batch: bool,
}

impl<'a> Request<'a> {
    pub fn new(inputs: &[PathBuf], output: &'a Path, flags: &'a Flags) -> Result<Self> {
        terminal::set_quiet(flags.quiet);
        Ok(Self { inputs: find::expand_patterns(inputs)?, output, flags })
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
        match conversion.convert(&self.start([input], false), input, self.output) {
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
        }
    }
}

impl Run {
    /// Lets a file whose one output is there already go unread.
    pub fn skip_if_done(&self, output: &Path) -> Result<(), AlreadyDone> {
        if self.is_done(output) { Err(AlreadyDone) } else { Ok(()) }
    }

    fn is_done(&self, output: &Path) -> bool {
        self.skips_existing && !is_standard_stream(output) && output.is_file()
    }

    /// Claims those of a file's outputs that are still to write. Only then is the engine opened.
    pub fn prepare<Part>(
        &self,
        outputs: Vec<(PathBuf, Part)>,
    ) -> Result<(Vec<(Destination, Part)>, &Engine)> {
        let missing = outputs.into_iter().filter(|(path, _)| !self.is_done(path));
        let destinations =
            missing.map(|(path, part)| Ok((self.outputs.claim(&path)?, part))).collect::<Result<Vec<_>>>()?;
        destinations.first().ok_or(AlreadyDone)?.0.refuse_terminal()?;
        Ok((destinations, self.engine.get()?))
    }
}

impl Remark {
    pub fn warning(text: impl ToString) -> Self {
        Self::Warning(text.to_string())
    }

    fn about(&self, input: &Path) -> String {
        let name = input::name(input);
        match self {
            Self::Warning(text) => format!("warning: {name}: {text}"),
            Self::Note { text, .. } => format!("note: {name}: {text}"),
            Self::Result(text) => format!("{name}: {text}"),
        }
    }
}

/// Why a sound file is left out. In a batch that is no failure.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Skipped(pub &'static str);

#[derive(Debug, thiserror::Error)]
#[error("its output exists")]
pub struct AlreadyDone;
