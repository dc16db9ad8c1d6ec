//! The failures of a run over many files: each as it happens, and at the end by cause.

use std::collections::BTreeMap;
use std::io;

use bcn_wgpu::Error;

use crate::output::{Differs, Exists};
use crate::refusal::Refusal;
use crate::{memory, terminal};

/// By cause: the count, and the first file's name.
#[derive(Default)]
pub struct Failures(BTreeMap<String, (usize, String)>);

impl Failures {
    /// Starts with the folders that could not be read.
    pub fn new(unreadable: Vec<walkdir::Error>) -> Self {
        let mut failures = Self::default();
        for error in unreadable {
            let name = error.path().map(|path| path.display().to_string()).unwrap_or_default();
            failures.add(
                name,
                &error.into_io_error().unwrap_or_else(|| io::Error::other("a loop of links")).into(),
            );
        }
        failures
    }

    pub fn add(&mut self, name: String, error: &anyhow::Error) {
        terminal::error(format_args!("{name}: {error:#}"));
        let (count, first) = self.0.entry(cause(error)).or_insert((0, name.clone()));
        *count += 1;
        // Files finish in any order.
        *first = name.min(first.clone());
    }

    pub fn count(&self) -> usize {
        self.0.values().map(|(count, _)| count).sum()
    }

    /// The commonest cause comes first.
    pub fn summarize(&self) {
        let mut causes: Vec<_> = self.0.iter().collect();
        causes.sort_by_key(|(_, (count, _))| std::cmp::Reverse(count));
        if !causes.is_empty() {
            terminal::always("failures by cause:");
        }
        for (cause, (count, first)) in causes {
            let others = if *count > 1 { " and others" } else { "" };
            terminal::always(format_args!("{count:>7}  {cause} ({first}{others})"));
        }
    }
}

/// An error without the names and numbers that differ from file to file.
fn cause(error: &anyhow::Error) -> String {
    if let Some(error) = error.chain().find_map(|link| link.downcast_ref::<io::Error>()) {
        return format!("cannot read or write: {}", error.kind());
    }
    let general = match error.downcast_ref().or(error.downcast_ref::<Refusal>().map(|refusal| &refusal.cause))
    {
        Some(Error::UnsupportedFormat { name, .. }) => return format!("not BC, but {name}"),
        Some(Error::UnknownContainer { found, .. }) => return format!("not a texture, but {found}"),
        Some(Error::Malformed { .. } | Error::InvalidLayout { .. }) => "damaged",
        Some(Error::OutOfRange { .. }) => "no such level, layer or slice",
        Some(Error::TooShort { .. }) => "cut short",
        Some(Error::FileLimit { .. }) => "past a limit; see --max-side, --max-layers and --max-decoded",
        _ if error.is::<Exists>() => "the output exists; --skip-existing keeps it, and --force replaces it",
        _ if memory::has_run_out(error) => "out of memory",
        _ if error.is::<Differs>() => "the output exists, and is not this file's; --force replaces it",
        _ => return error.root_cause().to_string(),
    };
    general.into()
}
