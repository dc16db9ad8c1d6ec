//! Giving each file of a batch an output name of its own.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::find::Found;

#[derive(Default)]
pub struct FilePair {
    pub input: PathBuf,
    pub output: PathBuf,
    /// How many of the input's last parts `--exclude` looks at: those that the output keeps, and any that other inputs lack.
    pub depth: usize,
    /// With other inputs the output's name could be another file's, so that it exists proves nothing.
    pub is_contested: bool,
    /// How many labels such as `_mip1` end its name. The more it has, the earlier it gets to claim its outputs.
    pub labels: usize,
}

/// `is_label` tells what the conversion may add to a name, after an underscore.
pub fn pair_up(
    files: Vec<Found>,
    folder: &Path,
    extension: &str,
    is_label: impl Fn(&str) -> bool,
) -> Vec<FilePair> {
    let in_common = |file: &Found| file.path.iter().zip(&files[0].path).take_while(|(a, b)| a == b).count();
    let shared_parts = files.iter().map(in_common).min().unwrap_or(0);
    let pair = |file: Found| FilePair {
        depth: file.relative.iter().count().max(file.path.iter().count() - shared_parts),
        input: file.path,
        output: folder.join(file.relative),
        ..FilePair::default()
    };
    let mut pairs = Vec::from_iter(files.into_iter().map(pair));
    make_unique(&mut pairs, extension);
    count_labels(&mut pairs, is_label);
    pairs
}

/// Names that differ only in case are one name on Windows and macOS.
fn key(path: &Path) -> OsString {
    path.as_os_str().to_ascii_lowercase()
}

fn count_by_name(names: impl Iterator<Item = PathBuf>) -> HashMap<OsString, u32> {
    let mut counts = HashMap::new();
    names.for_each(|name| *counts.entry(key(&name)).or_default() += 1);
    counts
}

/// `a.dds` becomes `a.png`; beside `a.ktx2` it becomes `a.dds.png`; after another `a.dds`, `a.dds.2.png`.
fn make_unique(pairs: &mut [FilePair], extension: &str) {
    let short = |pair: &FilePair| pair.output.with_extension(extension);
    let short_counts = count_by_name(pairs.iter().map(short));
    let is_alone = |pair: &FilePair| short_counts[&key(&short(pair))] == 1;
    let wanted = |pair: &FilePair| {
        if is_alone(pair) { short(pair) } else { pair.output.with_added_extension(extension) }
    };
    let wanted_counts = count_by_name(pairs.iter().map(wanted));
    let mut taken: HashSet<_> =
        pairs.iter().filter(|pair| is_alone(pair)).map(|pair| key(&short(pair))).collect();
    let mut last_numbers: HashMap<_, u32> = HashMap::new();
    for pair in pairs {
        let mut name = wanted(pair);
        pair.is_contested = wanted_counts[&key(&name)] > 1;
        if !is_alone(pair) {
            let number = last_numbers.entry(key(&name)).or_insert(1);
            while !taken.insert(key(&name)) {
                *number += 1;
                name = pair.output.with_added_extension(format!("{number}.{extension}"));
            }
        }
        pair.output = name;
    }
}

/// `a.dds` can write `a_mip1.png`, which is the name of `a_mip1.dds` too.
fn count_labels(pairs: &mut [FilePair], is_label: impl Fn(&str) -> bool) {
    let stems: HashSet<_> = pairs.iter().map(|pair| key(&pair.output.with_extension(""))).collect();
    for pair in pairs {
        let whole = pair.output.with_extension("");
        let mut stem = &*whole.to_string_lossy();
        while let Some((start, _)) = stem.rsplit_once('_').filter(|(_, last)| is_label(last)) {
            pair.is_contested |= stems.contains(&key(start.as_ref()));
            (stem, pair.labels) = (start, pair.labels + 1);
        }
    }
}
