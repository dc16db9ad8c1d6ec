//! Many files into a folder, in parallel, on one device.

use std::cmp::Reverse;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use parking_lot::Mutex;

use super::job::Run;
use super::names::{FilePair, pair_up};
use super::tally::{PassedOver, Tally};
use super::{Conversion, Request};
use crate::{find, memory, patterns, terminal};

impl Request<'_> {
    pub fn convert_all(&self, conversion: &dyn Conversion) -> Result<ExitCode> {
        let (mut files, unreadable) =
            find::files(&self.inputs, Some(self.output), conversion.takes_only_bc().is_some())?;
        let mut tally = Tally::new(unreadable);
        let earlier_outputs = self.take_earlier_outputs(&mut files, conversion);
        tally.pass_over(PassedOver::ForPhones, earlier_outputs.len());
        // Excluded files keep their names, so that a second run can convert them.
        let pairs = pair_up(files, self.output, conversion.extension(), |text| conversion.is_label(text));
        let mut run = self.start(pairs.iter().map(|pair| pair.input.as_path()), true);
        if !self.flags.force {
            run.earlier_outputs
                .extend(earlier_outputs.iter().filter_map(|file| file.path.canonicalize().ok()));
        }
        let mut pairs = self.without_excluded(pairs, &mut tally);
        // These would fail for every file alike.
        run.engine.get()?;
        std::fs::create_dir_all(self.output)
            .with_context(|| format!("cannot make {}", self.output.display()))?;

        // indicatif draws only on a terminal.
        let bar = if self.flags.quiet { ProgressBar::hidden() } else { ProgressBar::new(pairs.len() as u64) };
        bar.set_style(ProgressStyle::with_template("{wide_bar} {pos}/{len} files, {eta} left")?);
        let batch = Batch { run, conversion, tally: tally.into(), bar };
        pairs.sort_by_key(|pair| Reverse(pair.labels));
        for wave in Vec::from_iter(&pairs).chunk_by(|a, b| a.labels == b.labels) {
            let short_of_memory = batch.convert(wave, rayon::current_num_threads());
            batch.convert(&short_of_memory, 1);
        }
        batch.bar.finish_and_clear();
        Ok(batch.tally.into_inner().summarize())
    }

    /// As inputs they would push the names of this run's outputs aside.
    fn take_earlier_outputs(
        &self,
        files: &mut Vec<find::Found>,
        conversion: &dyn Conversion,
    ) -> Vec<find::Found> {
        let Ok(folder) = self.output.canonicalize() else { return Vec::new() };
        let is_output = |file: &mut find::Found| {
            file.path.extension() == Some(conversion.extension().as_ref())
                && file.path.canonicalize().is_ok_and(|real| real.starts_with(&folder))
                && conversion.could_have_written(&file.path)
        };
        files.extract_if(.., is_output).collect()
    }

    fn without_excluded(&self, mut pairs: Vec<FilePair>, tally: &mut Tally) -> Vec<FilePair> {
        for pattern in &self.flags.exclude {
            if !pairs.iter().any(|pair| patterns::matches_part_of(pattern, &pair.input, pair.depth)) {
                terminal::note(format_args!("warning: --exclude {pattern} matches no file"));
            }
        }
        let excluded = pairs.extract_if(.., |pair| self.flags.excludes(&pair.input, pair.depth)).count();
        tally.pass_over(PassedOver::Excluded, excluded);
        pairs
    }
}

struct Batch<'a> {
    run: Run,
    conversion: &'a dyn Conversion,
    tally: Mutex<Tally>,
    bar: ProgressBar,
}

impl Batch<'_> {
    /// Converts up to `lanes` files at once. It returns those that lacked memory, and may find it alone.
    fn convert<'a>(&self, pairs: &[&'a FilePair], lanes: usize) -> Vec<&'a FilePair> {
        let (lanes, next, put_off) = (lanes.min(pairs.len()), AtomicUsize::new(0), Mutex::new(Vec::new()));
        let work = || {
            while let Some(&pair) = pairs.get(next.fetch_add(1, Ordering::Relaxed)) {
                let result = self.run.job(pair, |job| self.conversion.convert(job));
                if lanes > 1 && result.as_ref().is_err_and(memory::has_run_out) {
                    put_off.lock().push(pair);
                    continue;
                }
                self.bar.suspend(|| self.tally.lock().add(&pair.input, result));
                self.bar.inc(1);
            }
        };
        // Threads of their own: a rayon worker that waits for its strips would start further files,
        // and hold them all in memory.
        std::thread::scope(|scope| {
            for _ in 1..lanes {
                // The others do the share of one that cannot start.
                let _ = std::thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        put_off.into_inner()
    }
}
