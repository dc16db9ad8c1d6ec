//! Finding the files of a batch, and giving each an output name of its own.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

pub struct Job {
    pub input: PathBuf,
    pub output: PathBuf,
}

/// The jobs, and an error for each folder that could not be read.
pub fn jobs(inputs: &[PathBuf], output_folder: &Path, extension: &str) -> (Vec<Job>, Vec<walkdir::Error>) {
    let (mut jobs, mut errors) = (Vec::new(), Vec::new());
    let real_output = output_folder.canonicalize().ok();
    for input in inputs {
        let name = PathBuf::from(input.file_name().unwrap_or_default());
        if !input.is_dir() {
            jobs.push(Job { input: input.clone(), output: name });
            continue;
        }
        // Among several inputs a folder keeps its name, as with `cp -r`.
        let prefix = if inputs.len() > 1 { name } else { PathBuf::new() };
        let is_output = |entry: &walkdir::DirEntry| {
            real_output.is_some()
                && entry.depth() > 0
                && entry.file_type().is_dir()
                && entry.path().canonicalize().ok() == real_output
        };
        for entry in
            WalkDir::new(input).sort_by_file_name().into_iter().filter_entry(|entry| !is_output(entry))
        {
            match entry {
                Ok(entry) if is_texture(entry.path()) => {
                    let output = prefix.join(entry.path().strip_prefix(input).unwrap_or(entry.path()));
                    jobs.push(Job { input: entry.into_path(), output });
                }
                Ok(_) => {}
                Err(error) => errors.push(error),
            }
        }
    }
    let mut seen = HashSet::new();
    jobs.retain(|job| seen.insert(job.input.clone()));
    make_unique(&mut jobs, extension);
    jobs.iter_mut().for_each(|job| job.output = output_folder.join(&job.output));
    (jobs, errors)
}

/// A broken link counts, so that it is reported. A pipe does not, because reading it could wait forever.
fn is_texture(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["dds", "ktx", "ktx2"].iter().any(|known| extension.eq_ignore_ascii_case(known))
        && (path.is_file() || !path.exists())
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
