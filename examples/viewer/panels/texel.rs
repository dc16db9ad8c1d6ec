//! The texel that is pointed at, and its block.

use bcn_wgpu::{DecodeOptions, Format, PlaneIndex, Route, reference};
use eframe::egui::{TextStyle, Ui};
use half::f16;

use super::{Fact, show_facts};
use crate::document::Document;
use crate::method::Method;
use crate::view::{FACE_NAMES, Texel};

pub fn show(ui: &mut Ui, document: &mut Document) {
    let facts = facts(document);
    if facts.is_empty() {
        return drop(ui.weak("Point at the picture. A click or a tap pins a texel."));
    }
    ui.scope(|ui| {
        ui.style_mut().override_text_style = Some(TextStyle::Monospace);
        show_facts(ui, facts);
    });
    if !document.view.is_pinned {
        ui.weak("A click pins it.");
    } else if ui.button("Unpin").on_hover_text("Escape").clicked() {
        document.view.is_pinned = false;
    }
}

pub fn facts(document: &Document) -> Vec<Fact> {
    let rows = document.pointed().and_then(|texel| describe(document, texel).ok());
    rows.into_iter().flatten().map(|(name, value)| (name.to_owned(), value)).collect()
}

fn describe(document: &Document, texel: Texel) -> bcn_wgpu::Result<Vec<(&'static str, String)>> {
    let (layout, metadata, Texel { face, x, y }) =
        (document.image.layout(), document.image.metadata(), texel);
    let plane = document.image.plane(PlaneIndex { face, ..document.view.plane })?;
    let on_face = if layout.is_cube() { format!(" on {}", FACE_NAMES[face as usize]) } else { String::new() };
    let shown_x = if metadata.right_to_left { plane.width() - 1 - x } else { x };
    let shown_y = if metadata.bottom_up { plane.height() - 1 - y } else { y };
    let mut place = format!("{x}, {y}{on_face} as stored");
    if metadata.right_to_left || metadata.bottom_up {
        place += &format!("\n{shown_x}, {shown_y} as shown");
    }

    // From the block's corner to the texel, which is then the last one.
    let corner = plane.crop([x & !3, y & !3], [x % 4 + 1, y % 4 + 1])?;
    let texels = reference::decode(&corner.into(), DecodeOptions::new())?;
    let bytes = &texels[texels.len() - texels.len() / (corner.width() * corner.height()) as usize..];
    let halves = || bytes.as_chunks().0[..3].iter().copied().map(f16::from_le_bytes);
    let exact: Vec<f32> = match layout.format() {
        _ if document.is_hdr() => halves().map(f16::to_f32).collect(),
        Format::Bc4Snorm | Format::Bc5Snorm => bytes.iter().map(|&byte| (byte as i8).into()).collect(),
        _ => bytes.iter().map(|&byte| byte.into()).collect(),
    };

    let numbers = |values: &[f32]| join(values.iter().map(|&value| number(value, document.is_hdr())), " ");
    let [stored, shown] = match document.readings.texel.get(&document.texel_question(texel)) {
        Some(pixels) => {
            [numbers(&pixels[0][0][..exact.len()]), join(pixels[0][1].iter().map(|value| value.round()), " ")]
        }
        None => ["…".into(), "…".into()],
    };
    let mut values = format!("{} reference", numbers(&exact));
    if document.view.method != Method::Decoded(Route::Reference) {
        values = format!("{stored} {}\n{values}", document.view.method);
    }
    let mut rows = vec![("Place", place), ("As stored", values)];
    if document.is_hdr() {
        rows.push((
            "As halves",
            join(halves().map(|half| format!("{:04X}", half.to_bits())), " ") + " reference",
        ));
    }
    rows.push(("As shown", shown));
    rows.extend(describe_block(document, corner.block_rows().next().unwrap_or_default())?);
    Ok(rows)
}

fn describe_block(document: &Document, block: &[u8]) -> bcn_wgpu::Result<[(&'static str, String); 3]> {
    let info = reference::inspect(document.image.layout().format(), block)?;
    let bytes = block.chunks(8).map(|half| join(half.iter().map(|byte| format!("{byte:02X}")), " "));
    let fields = [("shape", info.shape), ("rotation", info.rotation), ("selector", info.selector)];
    let fields = fields.into_iter().filter_map(|(name, value)| Some(format!("{name} {}", value?)));
    let digits = if document.is_hdr() { 4 } else { 0 };
    let endpoints = info
        .endpoints
        .iter()
        .map(|endpoint| join(endpoint.iter().map(|value| format!("{value:3.digits$}")), " "));
    let endpoints = join(endpoints, "\n");
    Ok([
        ("Block", join(bytes, "\n")),
        ("Mode", join([info.mode_name].into_iter().chain(fields), ", ")),
        ("Endpoints", endpoints),
    ])
}

/// A half float has about four digits. A sampler or EAC can lie between two bytes.
fn number(value: f32, is_hdr: bool) -> String {
    match is_hdr {
        true if value != 0.0 => format!("{value:.*}", (3.0 - value.abs().log10().floor()).max(0.0) as usize),
        _ => format!("{}", (value * 10.0).round() / 10.0 + 0.0),
    }
}

fn join(items: impl Iterator<Item = impl ToString>, separator: &str) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
