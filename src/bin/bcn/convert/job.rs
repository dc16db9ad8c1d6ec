//! One file's part in a run: whether it is done already, and which paths it may write.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use parking_lot::Mutex;

use super::engine::{Engine, LazyEngine};
use super::names::FilePair;
use crate::input::is_standard_stream;
use crate::memory::ensure_room;
use crate::output::{Destination, Outputs};

#[derive(Debug, thiserror::Error)]
#[error("its output exists")]
pub struct AlreadyDone;

/// What all files of a run share.
pub struct Run {
    pub engine: LazyEngine,
    pub outputs: Outputs,
    pub skips_existing: bool,
    pub is_batch: bool,
    /// Files among the inputs that an earlier run may have written, by their real paths. Without `--force`, each must
    /// be what this run would write there.
    pub earlier_outputs: HashSet<PathBuf>,
    /// The input of each output so far.
    pub owners: Mutex<HashMap<PathBuf, PathBuf>>,
}

pub struct Job<'a> {
    pub input: &'a Path,
    pub output: &'a Path,
    /// In a batch, a flag that does not apply to a file is passed over.
    pub is_batch: bool,
    run: &'a Run,
    is_contested: bool,
    only_compares: Cell<bool>,
}

impl Run {
    pub fn job<T>(&self, pair: &FilePair, work: impl FnOnce(&Job<'_>) -> Result<T>) -> Result<T> {
        let FilePair { input, output, is_contested, .. } = pair;
        let job = Job {
            input,
            output,
            is_batch: self.is_batch,
            run: self,
            is_contested: *is_contested,
            only_compares: false.into(),
        };
        let result = work(&job)?;
        ensure!(!job.only_compares.get(), AlreadyDone);
        Ok(result)
    }
}

impl Job<'_> {
    /// Lets a file whose one output is there already go unread.
    pub fn skip_if_done(&self) -> Result<(), AlreadyDone> {
        if self.is_kept(self.output) && !self.is_contested { Err(AlreadyDone) } else { Ok(()) }
    }

    /// Makes the path this file's, unless it is another's.
    pub fn reserve(&self, path: &Path) -> bool {
        let mut owners = self.run.owners.lock();
        owners.entry(path.to_owned()).or_insert_with(|| self.input.to_owned()) == self.input
    }

    /// Claims those of the file's outputs that are still to write. Only then is the engine opened.
    pub fn prepare<Part>(
        &self,
        outputs: Vec<(PathBuf, Part)>,
    ) -> Result<(Vec<(Destination, Part)>, &Engine)> {
        for (path, _) in &outputs {
            ensure!(self.reserve(path), "{} is the output of another file too", path.display());
        }
        let mut destinations = Vec::new();
        for (path, part) in outputs {
            match self.is_kept(&path) {
                true if !self.is_contested => {}
                false if !self.is_earlier_output(&path) => {
                    destinations.push((self.run.outputs.claim(&path)?, part))
                }
                _ => destinations.push((Destination::Compared(path), part)),
            }
        }
        destinations.first().ok_or(AlreadyDone)?.0.refuse_terminal()?;
        self.only_compares.set(destinations.iter().all(|(it, _)| matches!(it, Destination::Compared(_))));
        drop(ensure_room(0, "the work on it")?);
        Ok((destinations, self.run.engine.get()?))
    }

    fn is_kept(&self, output: &Path) -> bool {
        self.run.skips_existing && !is_standard_stream(output) && output.is_file()
    }

    fn is_earlier_output(&self, path: &Path) -> bool {
        let earlier = &self.run.earlier_outputs;
        !earlier.is_empty() && path.canonicalize().is_ok_and(|real| earlier.contains(&real))
    }
}
