//! What `decode` and `transcode` share: one file to one file, or many into a folder, on one engine.

mod batch;
pub mod engine;
mod names;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};

use crate::input::{self, is_standard_stream};
use crate::output::{Outputs, Target};
use crate::terminal;
use crate::usage::Usage;
use engine::{Engine, EngineChoice, LazyEngine};

/// What a command does with each file.
pub trait Conversion: Sync {
    /// Of the outputs in a folder.
    fn extension(&self) -> &'static str;

    /// Writes all of a file's outputs or none.
    fn convert(&self, run: &Run, input: &Path, output: &Path) -> Result<Vec<Remark>>;
}

/// What the user should hear about a file that was converted.
pub enum Remark {
    Warning(String),
    Note(String),
    Result(String),
}

/// The arguments that every conversion has.
pub struct Request<'a> {
    pub inputs: &'a [PathBuf],
    pub output: &'a Path,
    pub engine: EngineChoice,
    pub force: bool,
}

/// What all files of a run share.
pub struct Run {
    engine: LazyEngine,
    outputs: Outputs,
    /// Whether an output's folder is made if it is missing.
    makes_folders: bool,
}

impl Request<'_> {
    /// The input, if one file goes to one file. `has_known_extension` is about the output.
    pub fn single_input(&self, has_known_extension: bool) -> Result<Option<&Path>, Usage> {
        let names_a_folder =
            self.output.is_dir() || self.output.to_string_lossy().ends_with(std::path::is_separator);
        if let [input] = self.inputs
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
        let run = self.start([input], false);
        let remarks = conversion.convert(&run, input, self.output).with_context(|| input::name(input))?;
        remarks.iter().for_each(|remark| terminal::note(remark.about(input)));
        Ok(ExitCode::SUCCESS)
    }

    fn start<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>, makes_folders: bool) -> Run {
        Run { engine: LazyEngine::new(self.engine), outputs: Outputs::new(self.force, inputs), makes_folders }
    }
}

impl Run {
    /// Claims a file's outputs, which lie in one folder. Only then is the engine opened.
    pub fn prepare(&self, outputs: &[PathBuf]) -> Result<(Vec<Target>, &Engine)> {
        let targets = outputs.iter().map(|path| self.outputs.claim(path)).collect::<Result<Vec<_>>>()?;
        targets[0].refuse_terminal()?;
        let engine = self.engine.get()?;
        if let Some(folder) = outputs[0].parent().filter(|_| self.makes_folders) {
            std::fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
        }
        Ok((targets, engine))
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
            Self::Note(text) => format!("note: {name}: {text}"),
            Self::Result(text) => format!("{name}: {text}"),
        }
    }
}

/// Why a sound file is left out. In a batch that is no failure.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Skipped(pub &'static str);
