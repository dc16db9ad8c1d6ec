//! Giving each file of a batch an output name of its own.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::find::Found;

pub struct Job {
    pub input: PathBuf,
    pub output: PathBuf,
}

pub fn jobs(files: Vec<Found>, output_folder: &Path, extension: &str) -> Vec<Job> {
    let mut jobs: Vec<_> =
        files.into_iter().map(|file| Job { input: file.path, output: file.relative }).collect();
    make_unique(&mut jobs, extension);
    jobs.iter_mut().for_each(|job| job.output = output_folder.join(&job.output));
    jobs
}

/// `a.dds` becomes `a.png`; beside `a.ktx2` it becomes `a.dds.png`; after another `a.dds`, `a.dds.2.png`.
fn make_unique(jobs: &mut [Job], extension: &str) {
    // Names that differ only in case are one name on Windows and macOS.
    let key = |path: &Path| path.as_os_str().to_ascii_lowercase();
    let mut wanted: HashMap<_, u32> = HashMap::new();
    for job in jobs.iter() {
        *wanted.entry(key(&job.output.with_extension(extension))).or_default() += 1;
    }
    let mut taken: HashSet<_> =
        wanted.iter().filter(|(_, count)| **count == 1).map(|(name, _)| name.clone()).collect();
    for job in jobs {
        let short = job.output.with_extension(extension);
        if wanted[&key(&short)] == 1 {
            job.output = short;
            continue;
        }
        let numbered = |number| match number {
            1 => job.output.with_added_extension(extension),
            _ => job.output.with_added_extension(format!("{number}.{extension}")),
        };
        job.output = (1..=u32::MAX).map(numbered).find(|name| taken.insert(key(name))).unwrap_or(short);
    }
}
