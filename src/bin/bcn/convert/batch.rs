//! Many files into a folder, in parallel, on one device.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

use super::names::{FilePair, pair_up};
use super::{AlreadyDone, Conversion, Remark, Request, Skipped};
use crate::failures::Failures;
use crate::refusal::Refusal;
use crate::{find, terminal};

impl Request<'_> {
    pub fn convert_all(&self, conversion: &dyn Conversion) -> Result<ExitCode> {
        let (files, unreadable) =
            find::files(&self.inputs, Some(self.output), conversion.takes_only_bc().is_some())?;
        let tally = Mutex::new(Tally { failures: Failures::new(unreadable), ..Tally::default() });
        let pairs = pair_up(files, self.output, conversion.extension());
        let run = self.start(pairs.iter().map(|pair| pair.input.as_path()), true);
        // These would fail for every file alike.
        run.engine.get()?;
        std::fs::create_dir_all(self.output)
            .with_context(|| format!("cannot make {}", self.output.display()))?;

        // indicatif draws only on a terminal.
        let bar = if self.flags.quiet { ProgressBar::hidden() } else { ProgressBar::new(pairs.len() as u64) };
        bar.set_style(ProgressStyle::with_template("{wide_bar} {pos}/{len} files, {eta} left")?);
        let next = AtomicUsize::new(0);
        let work = || {
            while let Some(FilePair { input, output }) = pairs.get(next.fetch_add(1, Ordering::Relaxed)) {
                let result = conversion.convert(&run, input, output);
                bar.suspend(|| tally.lock().unwrap_or_else(PoisonError::into_inner).add(input, result));
                bar.inc(1);
            }
        };
        // Threads of their own: a rayon worker that waits for its strips would start further files,
        // and hold them all in memory.
        std::thread::scope(|scope| {
            for _ in 0..rayon::current_num_threads().min(pairs.len()) {
                scope.spawn(work);
            }
        });
        bar.finish_and_clear();
        Ok(tally.into_inner().unwrap_or_else(PoisonError::into_inner).summarize())
    }
}

#[derive(Default)]
struct Tally {
    converted: usize,
    notes: BTreeMap<&'static str, usize>,
    uncompressed: usize,
    skipped: usize,
    already_done: usize,
    failures: Failures,
}

impl Tally {
    fn add(&mut self, input: &Path, result: Result<Vec<Remark>>) {
        match result {
            Ok(remarks) => {
                self.converted += 1;
                for remark in remarks {
                    match remark {
                        Remark::Note { summary, .. } => *self.notes.entry(summary).or_default() += 1,
                        _ => terminal::note(remark.about(input)),
                    }
                }
            }
            Err(error) if error.is::<AlreadyDone>() => self.already_done += 1,
            Err(error) if error.downcast_ref().is_some_and(Refusal::is_of_uncompressed_file) => {
                self.uncompressed += 1
            }
            Err(error) if error.is::<Skipped>() => {
                self.skipped += 1;
                terminal::note(format_args!("skipped: {}: {error}", input.display()));
            }
            Err(error) => self.failures.add(input.display().to_string(), &error),
        }
    }

    fn summarize(&self) -> ExitCode {
        for (summary, count) in &self.notes {
            terminal::note(format_args!("note: {}", summary.replace("{}", &count.to_string())));
        }
        self.failures.summarize();
        let others = [
            (self.skipped, "skipped"),
            (self.uncompressed, "passed over as uncompressed"),
            (self.already_done, "already there"),
        ];
        let others: String = others
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, what)| format!(", {count} {what}"))
            .collect();
        terminal::note(format_args!(
            "{} converted, {} failed{others}",
            self.converted,
            self.failures.count()
        ));
        if self.failures.count() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }
}
