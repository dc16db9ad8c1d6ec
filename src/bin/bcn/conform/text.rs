//! A report in words, for the terminal and the page.

use bcn_wgpu::Format;
use bcn_wgpu::conformance::{
    AdapterReport, BadBlock, Case, ComputeReport, FormatReport, NativeReport, Report, Status,
};

use crate::terminal;

pub const HEADING: [&str; 9] = [
    "format",
    "blocks",
    "kernels",
    "sampler",
    "sRGB",
    "max error",
    "mean error",
    "arithmetic",
    "transcoding",
];

pub fn report(report: &Report) -> Vec<String> {
    let mut rows = vec![HEADING.map(String::from).to_vec()];
    rows.extend(report.formats.iter().map(row));
    let mut lines = vec![adapter(&report.adapter), String::new()];
    lines.extend(terminal::table(&rows));
    lines.push(String::new());

    for entry in &report.formats {
        lines.extend(findings(entry).iter().map(|finding| format!("{}: {finding}", subject(entry))));
        let failing = readings(entry).filter(|(_, native)| native.status == Status::OutsideTolerance);
        let worst = kernel_reports(entry)
            .filter_map(|(_, compute)| compute.worst_blocks.first())
            .chain(failing.filter_map(|(_, native)| native.worst_blocks.first()));
        for BadBlock { block, texel, expected, actual, .. } in worst {
            lines.push(format!("    block {block}, texel {texel}: expected {expected}, got {actual}"));
        }
    }
    lines.extend([String::new(), verdict(report)]);
    lines
}

pub fn adapter(adapter: &AdapterReport) -> String {
    format!("{} ({}), {}", adapter.name, adapter.backend, adapter.driver)
        .trim_end_matches([',', ' '])
        .to_owned()
}

pub fn verdict(report: &Report) -> String {
    let kernels = match report.formats.iter().any(|entry| entry.compute.blocks > 0) {
        false => "The kernels cannot run here.",
        true if report.kernels_are_exact() => "The kernels are exact.",
        true => "The kernels DIFFER from the reference.",
    };
    let sampler = match report.formats.iter().any(|entry| entry.native.status != Status::Unsupported) {
        false => "The sampler was not checked.",
        true if report.sampler_conforms() => "The sampler meets Direct3D's tolerance.",
        true => "The sampler is outside Direct3D's tolerance.",
    };
    format!("{kernels} {sampler}")
}

pub fn subject(entry: &FormatReport) -> String {
    entry.file.as_ref().map_or_else(|| entry.format.to_string(), |file| format!("{file} ({})", entry.format))
}

/// The cells under [`HEADING`].
pub fn row(entry: &FormatReport) -> Vec<String> {
    let native = &entry.native;
    let if_read = |text: String| if native.status == Status::Unsupported { "-".into() } else { text };
    vec![
        subject(entry),
        entry.compute.blocks.max(native.blocks).to_string(),
        kernels(&entry.compute),
        native.status.to_string(),
        entry.native_srgb.as_ref().map_or("-".into(), |srgb| srgb.status.to_string()),
        if_read(error(entry.format, native.max_error)),
        if_read(error(entry.format, native.mean_error)),
        if_read(models(entry)),
        transcoding(entry),
    ]
}

fn kernels(compute: &ComputeReport) -> String {
    match (compute.blocks, compute.mismatches) {
        (0, _) => "not run".into(),
        (_, 0) => "exact".into(),
        (_, mismatches) => format!("{mismatches} DIFFER"),
    }
}

/// Of the target that does worst.
fn transcoding(entry: &FormatReport) -> String {
    entry.transcode.values().max_by_key(|compute| compute.mismatches).map_or("-".into(), kernels)
}

pub fn error(format: Format, error: f64) -> String {
    match format {
        _ if error == 0.0 => "0".into(),
        Format::Bc6hUfloat | Format::Bc6hFloat => format!("{error:.2} steps"),
        _ => format!("{:.3}/255", error * 255.0),
    }
}

fn models(entry: &FormatReport) -> String {
    let names: Vec<String> = entry.native.matching_models.iter().map(ToString::to_string).collect();
    match entry.format {
        Format::Bc6hUfloat | Format::Bc6hFloat | Format::Bc7 => "-".into(),
        _ if names.is_empty() => "none known".into(),
        _ => names.join(" or "),
    }
}

pub fn kernel_reports(entry: &FormatReport) -> impl Iterator<Item = (String, &ComputeReport)> {
    let transcoders = entry.transcode.iter().map(|(target, compute)| (format!("{target} kernel"), compute));
    [("kernel".into(), &entry.compute)].into_iter().chain(transcoders)
}

pub fn readings(entry: &FormatReport) -> impl Iterator<Item = (String, &NativeReport)> {
    let srgb = entry.native_srgb.iter().map(|srgb| ("sRGB sampler".into(), srgb));
    let targets =
        entry.transcode_sampler.iter().map(|(target, native)| (format!("{target} sampler"), native));
    [("sampler".into(), &entry.native)].into_iter().chain(srgb).chain(targets)
}

/// What the table's row does not say.
pub fn findings(entry: &FormatReport) -> Vec<String> {
    let mut findings = Vec::new();
    for (name, compute) in kernel_reports(entry) {
        if let Some(refusal) = &compute.refusal {
            findings.push(refusal.clone());
            continue;
        }
        findings.extend(compute.modes.iter().filter(|mode| mode.failures > 0).map(|mode| {
            format!("the {name} differs on {} of {} blocks of {}", mode.failures, mode.blocks, mode.mode)
        }));
    }
    findings.extend(entry.native.note.clone());
    for count in &entry.native.cases {
        let meaning = match count.case {
            Case::NegativeZero => "-0 for +0",
            Case::ReservedModeAlpha => "alpha 1 in the reserved mode",
            Case::SignedRampOrder => "endpoints (-127, -128) compared before clamping",
            _ => "another specification's result",
        };
        findings.push(format!("{} values show {meaning} ({}, not a fault)", count.values, count.case));
    }
    for (name, native) in readings(entry).filter(|(_, native)| native.failures > 0) {
        findings.push(format!(
            "the {name} is outside the tolerance on {} of {} blocks",
            native.failures, native.blocks
        ));
    }
    findings
}
