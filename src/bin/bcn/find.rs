//! From the arguments to files.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use walkdir::WalkDir;

pub struct Found {
    pub path: PathBuf,
    /// Its place below an output folder.
    pub relative: PathBuf,
}

/// The files among `inputs` and the textures in the folders among them, and an error for each folder that
/// could not be read. The folder `avoided` is not entered from above.
pub fn files(
    inputs: &[PathBuf],
    avoided: Option<&Path>,
    only_bc: bool,
) -> Result<(Vec<Found>, Vec<walkdir::Error>)> {
    let (mut found, mut errors) = (Vec::new(), Vec::new());
    let avoided = avoided.and_then(|folder| folder.canonicalize().ok());
    for input in inputs {
        let name = PathBuf::from(input.file_name().unwrap_or_default());
        if !input.is_dir() {
            found.push(Found { path: input.clone(), relative: name });
            continue;
        }
        // Among several inputs a folder keeps its name, as with `cp -r`.
        let prefix = if inputs.len() > 1 { name } else { PathBuf::new() };
        let is_avoided = |entry: &walkdir::DirEntry| {
            avoided.is_some()
                && entry.depth() > 0
                && entry.file_type().is_dir()
                && entry.path().canonicalize().ok() == avoided
        };
        for entry in
            WalkDir::new(input).sort_by_file_name().into_iter().filter_entry(|entry| !is_avoided(entry))
        {
            match entry {
                Ok(entry) if is_texture(entry.path(), only_bc) => {
                    let relative = prefix.join(entry.path().strip_prefix(input).unwrap_or(entry.path()));
                    found.push(Found { path: entry.into_path(), relative });
                }
                Ok(_) => {}
                Err(error) => errors.push(error),
            }
        }
    }
    let mut seen = HashSet::new();
    found.retain(|file| seen.insert(file.path.clone()));
    if found.is_empty() {
        errors.iter().for_each(crate::terminal::error);
        bail!("found no .dds, .ktx or .ktx2 files");
    }
    Ok((found, errors))
}

/// A broken link counts, so that it is reported. A pipe does not, because reading it could wait forever.
fn is_texture(path: &Path, only_bc: bool) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["dds", "ktx", "ktx2"]
        .into_iter()
        .chain((!only_bc).then_some("astc"))
        .any(|known| extension.eq_ignore_ascii_case(known))
        && (path.is_file() || !path.exists())
}
