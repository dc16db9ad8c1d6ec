//! Patterns of names: inputs such as `**/*.dds`, and `--exclude`.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use glob::{MatchOptions, Pattern};

const OPTIONS: MatchOptions = MatchOptions {
    case_sensitive: !cfg!(windows),
    require_literal_separator: true,
    require_literal_leading_dot: true,
};

/// Does what a shell would have done with `*`, `?`, `[]` and `**`, in arguments that name no file.
pub fn expand(arguments: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for argument in arguments {
        let is_pattern = has_wildcards(argument.as_os_str()) && argument.symlink_metadata().is_err();
        let found = if is_pattern { matches(argument) } else { Ok(Vec::new()) };
        match found.with_context(|| format!("cannot search for {}", argument.display()))? {
            // A pattern is then reported as a file that is missing, and the rest go on.
            none if none.is_empty() => paths.push(argument.clone()),
            found => paths.extend(found),
        }
    }
    Ok(paths)
}

/// Whether the pattern matches a run of the path's parts: a file's name, a folder, or `folder/*.dds`. The run must end
/// in the last `depth` of them, so that the folders above an input exclude nothing.
pub fn matches_part_of(pattern: &Pattern, path: &Path, depth: usize) -> bool {
    let parts = Vec::from_iter(path.iter().map(OsStr::to_string_lossy));
    // Folders are searched in any case, too.
    let options = MatchOptions { case_sensitive: false, require_literal_leading_dot: false, ..OPTIONS };
    let mut runs =
        (0..parts.len()).rev().take(depth).flat_map(|last| (0..=last).map(move |first| first..=last));
    runs.any(|run| pattern.matches_with(&parts[run].join("/"), options))
}

fn has_wildcards(text: &OsStr) -> bool {
    text.to_string_lossy().contains(['*', '?', '['])
}

/// `glob` would walk round a loop of links until the system stops it.
fn matches(pattern: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = vec![PathBuf::new()];
    let mut parts = pattern.iter().peekable();
    while let Some(part) = parts.next() {
        let (mut next, mut visited) = (Vec::new(), HashSet::new());
        let name = Pattern::new(&part.to_string_lossy()).ok().filter(|_| has_wildcards(part));
        for path in paths {
            match &name {
                None => next.push(path.join(part)),
                // A folder is searched to its depth anyway.
                Some(_) if part == "**" && parts.peek().is_none() => next.push(or_here(&path).to_owned()),
                Some(_) if part == "**" => add_folders(path, &mut visited, &mut next)?,
                Some(name) => next.extend(children(&path, name)?),
            }
        }
        paths = next;
    }
    // Two ways can lead to one entry of a folder.
    let mut seen = HashSet::new();
    paths.sort();
    paths.retain(|path| {
        let folder = path.parent().and_then(|folder| or_here(folder).canonicalize().ok());
        path.symlink_metadata().is_ok() && seen.insert((folder, path.file_name().map(OsStr::to_owned)))
    });
    Ok(paths)
}

/// Adds the folder and those below it, each once however many links lead to it.
fn add_folders(
    folder: PathBuf,
    visited: &mut HashSet<PathBuf>,
    folders: &mut Vec<PathBuf>,
) -> io::Result<()> {
    if or_here(&folder).is_dir() && visited.insert(or_here(&folder).canonicalize()?) {
        let below = children(&folder, &Pattern::new("*").map_err(io::Error::other)?)?;
        folders.push(folder);
        below.into_iter().try_for_each(|child| add_folders(child, visited, folders))?;
    }
    Ok(())
}

fn children(folder: &Path, name: &Pattern) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    if or_here(folder).is_dir() {
        for entry in or_here(folder).read_dir()? {
            let found = entry?.file_name();
            paths.extend(name.matches_with(&found.to_string_lossy(), OPTIONS).then(|| folder.join(found)));
        }
    }
    paths.sort();
    Ok(paths)
}

fn or_here(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}
