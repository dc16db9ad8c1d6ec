//! `bcn conform --compare`: stored reports side by side.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use bcn_wgpu::conformance::{FormatReport, Report, Status};
use serde_json::Value;

use super::text;
use crate::{input, terminal};

const LARGEST_REPORT: u64 = 256 << 20;

/// The columns of [`text::HEADING`] that describe a device.
const COMPARED: [usize; 6] = [2, 3, 4, 5, 7, 8];

/// A report, and its JSON, to which the viewer adds the browser and the speeds.
type Stored = (Report, Value);

pub fn run(paths: &[PathBuf]) -> Result<()> {
    let mut reports = Vec::new();
    for path in paths {
        reports.extend(read(path).with_context(|| input::name(path))?);
    }
    let letters: Vec<String> = ('A'..).take(reports.len()).map(String::from).collect();
    let mut lines = Vec::new();
    for (letter, (report, json)) in letters.iter().zip(&reports) {
        lines.push(format!("{letter}: {}", text::adapter(&report.adapter)));
        lines.extend(json["browser"].as_str().map(|browser| format!("   in {browser}")));
        if report.formats.iter().all(|entry| entry.native.status == Status::Unsupported) {
            let reason = report.formats.first().and_then(|entry| entry.native.note.as_ref());
            lines.extend(reason.map(|reason| format!("   sampler not checked: {reason}")));
        }
    }
    lines.push(String::new());

    let mut subjects = Vec::new();
    for subject in reports.iter().flat_map(|(report, _)| &report.formats).map(text::subject) {
        if !subjects.contains(&subject) {
            subjects.push(subject);
        }
    }
    let mut rows = vec![[vec!["format".into(), String::new()], letters].concat()];
    for subject in subjects {
        let entries = Vec::from_iter(reports.iter().map(|stored| find(stored, &subject)));
        let first = rows.len();
        rows.extend(findings(&entries).into_iter().chain(speeds(&entries)));
        rows.get_mut(first).into_iter().for_each(|row| row[0].clone_from(&subject));
    }
    lines.extend(terminal::table(&rows));
    terminal::print_lines(lines)
}

/// One format of one report, and its `speed`.
type Entry<'a> = Option<(&'a FormatReport, &'a Value)>;

fn find<'a>((report, json): &'a Stored, subject: &str) -> Entry<'a> {
    let index = report.formats.iter().position(|entry| text::subject(entry) == subject)?;
    Some((&report.formats[index], &json["formats"][index]["speed"]))
}

fn findings(entries: &[Entry<'_>]) -> Vec<Vec<String>> {
    let row = |column: usize| {
        let cell = |entry: &Entry<'_>| {
            entry.map_or("not checked".into(), |(entry, _)| text::row(entry)[column].clone())
        };
        let cells: Vec<String> = entries.iter().map(cell).collect();
        let mark = if cells.iter().any(|cell| *cell != cells[0]) { "differs" } else { "" };
        let is_empty = cells.iter().all(|cell| cell == "-");
        (!is_empty)
            .then(|| [vec![String::new(), text::HEADING[column].into()], cells, vec![mark.into()]].concat())
    };
    COMPARED.into_iter().filter_map(row).collect()
}

fn speeds(entries: &[Entry<'_>]) -> Vec<Vec<String>> {
    let mut rows: BTreeMap<(u8, String), Vec<String>> = BTreeMap::new();
    for (column, speed) in
        entries.iter().enumerate().filter_map(|(column, entry)| Some((column, (*entry)?.1)))
    {
        let unit = if speed["route"] == "reference" { "Mtexel/s on the CPU" } else { "Mtexel/s" };
        let targets = speed["transcode"].as_object().into_iter().flatten();
        let figures = [
            ((0, "decoding speed".into()), &speed["mtexels_per_second"], unit),
            ((2, "CPU speed".into()), &speed["cpu"], "Mtexel/s"),
        ]
        .into_iter()
        .chain(targets.map(|(target, figure)| ((1, format!("speed to {target}")), figure, unit)));
        for (name, figure, unit) in figures.filter(|(_, figure, _)| figure.is_number()) {
            rows.entry(name).or_insert_with(|| vec!["-".into(); entries.len()])[column] =
                format!("{figure} {unit}");
        }
    }
    rows.into_iter().map(|((_, name), cells)| [vec![String::new(), name], cells].concat()).collect()
}

/// A file holds one report, or the array that `--all-adapters` writes.
fn read(path: &Path) -> Result<Vec<Stored>> {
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
        _ => Ok((serde_json::from_value(value.clone()).context(NOT_A_REPORT)?, value)),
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
