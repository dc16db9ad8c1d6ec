//! What became of a batch's files: a line for each as it ends, and their counts at the end.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;

use super::job::AlreadyDone;
use super::remark::{Remark, Skipped};
use crate::failures::Failures;
use crate::refusal::Refusal;
use crate::terminal;

/// Why a file was not converted, where that is no failure.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum PassedOver {
    Skipped,
    Uncompressed,
    ForPhones,
    Excluded,
    AlreadyDone,
}

#[derive(Default)]
pub struct Tally {
    converted: usize,
    summaries: BTreeMap<&'static str, usize>,
    passed_over: BTreeMap<PassedOver, usize>,
    failures: Failures,
}

impl Tally {
    pub fn new(unreadable: Vec<walkdir::Error>) -> Self {
        Self { failures: Failures::new(unreadable), ..Self::default() }
    }

    pub fn pass_over(&mut self, reason: PassedOver, count: usize) {
        *self.passed_over.entry(reason).or_default() += count;
    }

    pub fn add(&mut self, input: &Path, result: Result<Vec<Remark>>) {
        let error = match result {
            Ok(remarks) => return self.add_converted(input, remarks),
            Err(error) => error,
        };
        let reason = match error.downcast_ref::<Refusal>() {
            Some(refusal) if refusal.is_of_uncompressed_file() => PassedOver::Uncompressed,
            Some(refusal) if refusal.is_of_file_for_phones() => PassedOver::ForPhones,
            _ if error.is::<AlreadyDone>() => PassedOver::AlreadyDone,
            _ if error.is::<Skipped>() => {
                terminal::note(format_args!("skipped: {}: {error}", input.display()));
                PassedOver::Skipped
            }
            _ => return self.failures.add(input.display().to_string(), &error),
        };
        self.pass_over(reason, 1);
    }

    fn add_converted(&mut self, input: &Path, remarks: Vec<Remark>) {
        self.converted += 1;
        for remark in remarks {
            if let Remark::Note { summary, .. } | Remark::CountedWarning { summary, .. } = remark {
                *self.summaries.entry(summary).or_default() += 1;
            }
            if !matches!(remark, Remark::Note { .. }) {
                terminal::note(remark.about(input));
            }
        }
    }

    pub fn summarize(&self) -> ExitCode {
        for (summary, count) in &self.summaries {
            terminal::note(format_args!("note: {}", summary.replace("{}", &count.to_string())));
        }
        self.failures.summarize();
        let mut line = format!("{} converted, {} failed", self.converted, self.failures.count());
        for (reason, count) in self.passed_over.iter().filter(|(_, count)| **count > 0) {
            let words = match reason {
                PassedOver::Skipped => "skipped",
                PassedOver::Uncompressed => "passed over as uncompressed",
                PassedOver::ForPhones => "passed over as in a phone's format already",
                PassedOver::Excluded => "excluded",
                PassedOver::AlreadyDone => "already there",
            };
            line += &format!(", {count} {words}");
        }
        terminal::note(line);
        if self.failures.count() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }
}
