//! Many files into a folder, in parallel, on one device.

use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result, bail};
use indicatif::{ProgressBar, ProgressStyle};

use super::names::{Job, jobs};
use super::{Conversion, Request, Skipped};
use crate::terminal;

impl Request<'_> {
    pub fn convert_all(&self, conversion: &dyn Conversion) -> Result<ExitCode> {
        let (jobs, unreadable) = jobs(self.inputs, self.output, conversion.extension());
        unreadable.iter().for_each(|error| terminal::note(format_args!("error: {error}")));
        if jobs.is_empty() {
            bail!("found no .dds, .ktx or .ktx2 files");
        }
        let run = self.start(jobs.iter().map(|job| job.input.as_path()), true);
        // These would fail for every file alike.
        run.engine.get()?;
        std::fs::create_dir_all(self.output)
            .with_context(|| format!("cannot make {}", self.output.display()))?;

        // indicatif draws only on a terminal.
        let bar = ProgressBar::new(jobs.len() as u64)
            .with_style(ProgressStyle::with_template("{wide_bar} {pos}/{len} files, {eta} left")?);
        let [next, skipped, failed] = [0; 3].map(AtomicUsize::new);
        let work = || {
            while let Some(Job { input, output }) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
                let lines = match conversion.convert(&run, input, output) {
                    Ok(remarks) => remarks.iter().map(|remark| remark.about(input)).collect(),
                    Err(error) if error.is::<Skipped>() => {
                        skipped.fetch_add(1, Ordering::Relaxed);
                        vec![format!("skipped: {}: {error}", input.display())]
                    }
                    Err(error) => {
                        failed.fetch_add(1, Ordering::Relaxed);
                        vec![format!("error: {}: {error:#}", input.display())]
                    }
                };
                bar.suspend(|| lines.iter().for_each(terminal::note));
                bar.inc(1);
            }
        };
        // Threads of their own: a rayon worker that waits for its strips would start further files,
        // and hold them all in memory.
        std::thread::scope(|scope| {
            for _ in 0..rayon::current_num_threads().min(jobs.len()) {
                scope.spawn(work);
            }
        });
        bar.finish_and_clear();

        let (skipped, bad_files) = (skipped.into_inner(), failed.into_inner());
        let (converted, failed) = (jobs.len() - skipped - bad_files, bad_files + unreadable.len());
        let skipped = if skipped == 0 { String::new() } else { format!(", {skipped} skipped") };
        terminal::note(format_args!("{converted} converted, {failed} failed{skipped}"));
        Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}
