//! Giving each file of a batch an output name of its own.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::find::Found;

pub struct FilePair {
    pub input: PathBuf,
    pub output: PathBuf,
}

pub fn pair_up(files: Vec<Found>, output_folder: &Path, extension: &str) -> Vec<FilePair> {
    let mut pairs: Vec<_> =
        files.into_iter().map(|file| FilePair { input: file.path, output: file.relative }).collect();
    make_unique(&mut pairs, extension);
    pairs.iter_mut().for_each(|pair| pair.output = output_folder.join(&pair.output));
    pairs
}

/// `a.dds` becomes `a.png`; beside `a.ktx2` it becomes `a.dds.png`; after another `a.dds`, `a.dds.2.png`.
fn make_unique(pairs: &mut [FilePair], extension: &str) {
    // Names that differ only in case are one name on Windows and macOS.
    let key = |path: &Path| path.as_os_str().to_ascii_lowercase();
    let mut wanted: HashMap<_, u32> = HashMap::new();
    for pair in pairs.iter() {
        *wanted.entry(key(&pair.output.with_extension(extension))).or_default() += 1;
    }
    let mut taken: HashSet<_> =
        wanted.iter().filter(|(_, count)| **count == 1).map(|(name, _)| name.clone()).collect();
    for pair in pairs {
        let short = pair.output.with_extension(extension);
        if wanted[&key(&short)] == 1 {
            pair.output = short;
            continue;
        }
        let numbered = |number| match number {
            1 => pair.output.with_added_extension(extension),
            _ => pair.output.with_added_extension(format!("{number}.{extension}")),
        };
        pair.output = (1..=u32::MAX).map(numbered).find(|name| taken.insert(key(name))).unwrap_or(short);
    }
}
