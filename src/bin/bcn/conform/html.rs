//! The report as one self-contained page.

use std::fmt::Write;

use anyhow::{Context, Result};
use base64::Engine;
use bcn_wgpu::conformance::{BadBlock, FormatReport, ModeReport, Preview, Report};
use bcn_wgpu::picture::{PictureOptions, Rules};
use bcn_wgpu::{DecodeOptions, Metadata};

use super::text;

type Rgba = [f32; 4];

pub fn page(reports: &[Report]) -> Result<String> {
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>BC conformance</title>\n<style>\n{}</style>\n<h1>BC conformance</h1>\n",
        include_str!("page.css"),
    );
    for report in reports {
        writeln!(
            page,
            "<h2>{}</h2>\n<p>{}</p>",
            escape(&text::adapter(&report.adapter)),
            escape(&text::verdict(report))
        )?;
        table(&mut page, "summary", &text::HEADING, report.formats.iter().map(text::row))?;
        report.formats.iter().try_for_each(|entry| section(&mut page, entry))?;
    }
    Ok(page + "</html>\n")
}

fn section(page: &mut String, entry: &FormatReport) -> Result<()> {
    writeln!(page, "<h3>{}</h3>", escape(&text::subject(entry)))?;
    for finding in text::findings(entry) {
        writeln!(page, "<p>{}</p>", escape(&finding))?;
    }
    if let Some(preview) = &entry.preview {
        pictures(page, entry, preview)?;
    }

    let modes = if entry.compute.modes.is_empty() { &entry.native.modes } else { &entry.compute.modes };
    let rows = modes.iter().map(|mode| {
        let cell = |modes: &[ModeReport], show: &dyn Fn(&ModeReport) -> String| {
            modes.iter().find(|other| other.mode == mode.mode).map_or("-".into(), show)
        };
        let failures = |mode: &ModeReport| mode.failures.to_string();
        vec![
            mode.mode.clone(),
            mode.blocks.to_string(),
            cell(&entry.compute.modes, &failures),
            cell(&entry.native.modes, &failures),
            cell(entry.native_srgb.as_ref().map_or(&[], |srgb| &srgb.modes), &failures),
            cell(&entry.native.modes, &|mode| text::error(entry.format, mode.max_error)),
        ]
    });
    table(
        page,
        "modes",
        &["mode", "blocks", "kernel differs", "sampler outside", "sRGB outside", "max error"],
        rows,
    )?;

    let kernels = text::kernel_reports(entry).map(|(name, compute)| (name, &compute.worst_blocks));
    let readings = text::readings(entry).map(|(name, native)| (name, &native.worst_blocks));
    for (name, blocks) in kernels.chain(readings).filter(|(_, blocks)| !blocks.is_empty()) {
        writeln!(page, "<h4>The {}'s worst blocks</h4>", escape(&name))?;
        let row = |bad: &BadBlock| {
            vec![bad.block.clone(), bad.texel.to_string(), bad.expected.clone(), bad.actual.clone()]
        };
        table(page, "blocks", &["block", "texel", "expected", "actual"], blocks.iter().map(row))?;
    }
    Ok(())
}

fn table(
    page: &mut String,
    class: &str,
    heading: &[&str],
    rows: impl Iterator<Item = Vec<String>>,
) -> Result<()> {
    write!(page, "<div class=\"scroll\"><table class=\"{class}\">\n<tr>")?;
    heading.iter().try_for_each(|cell| write!(page, "<th>{cell}</th>"))?;
    for row in rows {
        write!(page, "</tr>\n<tr>")?;
        for cell in row {
            let class = match cell.as_str() {
                "exact" => " class=\"good\"",
                "within-tolerance" => " class=\"fair\"",
                other if other == "outside-tolerance" || other.ends_with(" DIFFER") => " class=\"bad\"",
                _ => "",
            };
            write!(page, "<td{class}>{}</td>", escape(&cell))?;
        }
    }
    Ok(writeln!(page, "</tr>\n</table></div>")?)
}

fn pictures(page: &mut String, entry: &FormatReport, preview: &Preview) -> Result<()> {
    let texels = entry.format.decoded_format(Default::default(), DecodeOptions::new());
    let rules = Rules::new(texels, &Metadata::default(), PictureOptions::new())
        .context("a format without picture rules")?;
    let shown = |samples: &[Rgba]| samples.iter().map(|&sample| rules.color(sample)).collect::<Vec<_>>();
    let difference = |(reference, device): (&Rgba, &Rgba)| {
        reference.iter().zip(device).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
    };
    let differences: Vec<f32> = preview.reference.iter().zip(&preview.device).map(difference).collect();
    // A known disagreement is no error, and is far larger than any: it must not set the scale.
    let ceiling = if entry.native.cases.is_empty() || entry.native.max_error == 0.0 {
        f32::MAX
    } else {
        entry.native.max_error as f32
    };
    let largest = differences.iter().copied().fold(0.0, f32::max).min(ceiling);
    let heat = differences.iter().map(|difference| difference / largest.max(f32::MIN_POSITIVE));
    let legend =
        if largest > 0.0 { format!("Difference: white is {largest:.5}") } else { "Difference: none".into() };

    writeln!(page, "<div class=\"pictures\">")?;
    for (caption, colors) in [
        ("Reference", shown(&preview.reference)),
        ("Device", shown(&preview.device)),
        (&legend, heat.map(|heat| [heat, heat, heat, 1.0]).collect()),
    ] {
        let data = base64::engine::general_purpose::STANDARD.encode(png(preview, &colors)?);
        writeln!(
            page,
            "<figure><img alt=\"{caption}\" src=\"data:image/png;base64,{data}\"><figcaption>{caption}</figcaption></figure>"
        )?;
    }
    Ok(writeln!(page, "</div>")?)
}

fn png(preview: &Preview, colors: &[Rgba]) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, preview.width, preview.height);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(
        &colors.as_flattened().iter().map(|value| (value * 255.0 + 0.5) as u8).collect::<Vec<_>>(),
    )?;
    writer.finish()?;
    Ok(file)
}

fn escape(text: &str) -> String {
    let replacements = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;"), ("'", "&#39;")];
    replacements
        .iter()
        .fold(crate::terminal::plain(text), |text, (character, entity)| text.replace(character, entity))
}

#[cfg(test)]
mod tests {
    #[test]
    fn adapter_and_file_names_stay_text() {
        let report = serde_json::json!({
            "version": 1,
            "adapter": { "name": "<script>alert(1)</script>", "driver": "<img src=x>" },
            "formats": [{ "format": "bc1", "file": "\"><b>.dds", "compute": {}, "native": { "note": "<i>" } }],
        });
        let page = super::page(&[serde_json::from_value(report).unwrap()]).unwrap();
        assert!(["<script", "<img", "<b>", "<i>"].iter().all(|tag| !page.contains(tag)));
        assert!(page.contains("&lt;script&gt;") && page.contains("&quot;&gt;&lt;b&gt;.dds"));
    }
}
