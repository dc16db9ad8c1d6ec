//! `bcn conform --compare`: stored reports side by side.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use bcn_wgpu::conformance::Report;
use serde_json::Value;

use super::text;
use crate::{input, terminal};

const LARGEST_REPORT: u64 = 256 << 20;

/// The columns of [`text::HEADING`] that describe a device.
const COMPARED: [usize; 6] = [2, 3, 4, 5, 7, 8];

pub fn run(paths: &[PathBuf]) -> Result<()> {
    let mut reports = Vec::new();
    for path in paths {
        reports.extend(read(path).with_context(|| input::name(path))?);
    }
    let letters: Vec<String> = ('A'..).take(reports.len()).map(String::from).collect();
    let mut lines: Vec<String> = letters
        .iter()
        .zip(&reports)
        .map(|(letter, report)| format!("{letter}: {}", text::adapter(&report.adapter)))
        .collect();
    lines.push(String::new());

    let mut subjects = Vec::new();
    for subject in reports.iter().flat_map(|report| &report.formats).map(text::subject) {
        if !subjects.contains(&subject) {
            subjects.push(subject);
        }
    }
    let mut rows = vec![[vec!["format".into(), String::new()], letters].concat()];
    for subject in subjects {
        let find = |report: &Report| {
            report.formats.iter().find(|entry| text::subject(entry) == subject).map(text::row)
        };
        let found: Vec<Option<Vec<String>>> = reports.iter().map(find).collect();
        for column in COMPARED {
            let cells: Vec<String> = found
                .iter()
                .map(|row| row.as_ref().map_or("not checked".into(), |row| row[column].clone()))
                .collect();
            if cells.iter().all(|cell| cell == "-") {
                continue;
            }
            let first = if column == COMPARED[0] { subject.clone() } else { String::new() };
            let mark = if cells.iter().any(|cell| *cell != cells[0]) { "differs" } else { "" };
            rows.push([vec![first, text::HEADING[column].into()], cells, vec![mark.into()]].concat());
        }
    }
    lines.extend(terminal::table(&rows));
    terminal::print_lines(lines)
}

/// A file holds one report, or the array that `--all-adapters` writes.
fn read(path: &Path) -> Result<Vec<Report>> {
    const NOT_A_REPORT: &str = "this is not a report from `bcn conform --json`";
    let bytes = input::read_start(path, LARGEST_REPORT)?;
    let values = match serde_json::from_str(&to_text(&bytes)).context(NOT_A_REPORT)? {
        Value::Array(values) if !values.is_empty() => values,
        value => vec![value],
    };
    let to_report = |value: Value| match value["version"].as_u64() {
        Some(version) if version > Report::VERSION.into() => {
            bail!(
                "this report has version {version}, and needs a newer bcn; this one reads up to {}",
                Report::VERSION
            )
        }
        _ => serde_json::from_value(value).context(NOT_A_REPORT),
    };
    values.into_iter().map(to_report).collect()
}

/// Windows PowerShell saves redirected output as UTF-16, and editors add a byte-order mark.
fn to_text(bytes: &[u8]) -> String {
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&rest.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    }
}
