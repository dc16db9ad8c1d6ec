//! What a conversion says of a file, other than an error.

use std::path::Path;

use crate::input;

/// What the user should hear about a file that was converted.
pub enum Remark {
    Warning(String),
    /// Holds for so many files that a line for each would bury the errors. A batch ends with the summary, in
    /// which `{}` is their count.
    Note {
        text: String,
        summary: &'static str,
    },
    /// A line for each file, and that summary too.
    CountedWarning {
        text: String,
        summary: &'static str,
    },
    Result(String),
}

impl Remark {
    pub fn warning(text: impl ToString) -> Self {
        Self::Warning(text.to_string())
    }

    pub fn about(&self, input: &Path) -> String {
        let name = input::name(input);
        match self {
            Self::Warning(text) | Self::CountedWarning { text, .. } => format!("warning: {name}: {text}"),
            Self::Note { text, .. } => format!("note: {name}: {text}"),
            Self::Result(text) => format!("{name}: {text}"),
        }
    }
}

/// Why a sound file is left out. In a batch that is no failure.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Skipped(pub &'static str);
