//! Printing. File and adapter names pass through here, so control characters are escaped.

use std::fmt::{Display, Write as _};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};

/// Characters that move the cursor, start an escape sequence, or reorder the text around them.
fn is_active(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

pub fn plain(text: impl Display) -> String {
    let mut escaped = String::new();
    for character in text.to_string().chars() {
        if is_active(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

static IS_QUIET: AtomicBool = AtomicBool::new(false);

/// From now on, [`note`] prints nothing.
pub fn set_quiet(is_quiet: bool) {
    IS_QUIET.store(is_quiet, Ordering::Relaxed);
}

pub fn note(line: impl Display) {
    if !IS_QUIET.load(Ordering::Relaxed) {
        always(line);
    }
}

pub fn error(message: impl Display) {
    always(format_args!("error: {message}"));
}

/// One line on standard error. If that is closed, there is nobody left to tell.
pub fn always(line: impl Display) {
    let _ = io::stderr().write_all((plain(line) + "\n").as_bytes());
}

pub fn print_lines(lines: impl IntoIterator<Item = impl Display>) -> Result<()> {
    print_bytes(lines.into_iter().map(|line| plain(line) + "\n").collect::<String>().as_bytes())
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    let mut text = String::new();
    // serde_json escapes only the ASCII control characters.
    for character in serde_json::to_string_pretty(value)?.chars() {
        if character != '\n' && is_active(character) {
            write!(text, "\\u{:04x}", u32::from(character))?;
        } else {
            text.push(character);
        }
    }
    print_bytes((text + "\n").as_bytes())
}

/// A reader that has gone away is not an error, and must not change the exit status.
pub fn print_bytes(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

/// Lines of left-aligned columns.
pub fn table(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| plain(cell).chars().count()).max()
    };
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, width)| format!("{:width$}  ", plain(cell)));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
