//! The texel that is pointed at, and its block.

use bcn_wgpu::{DecodeOptions, Format, PlaneIndex, reference};
use eframe::egui::{RichText, Ui, Vec2};
use half::f16;

use super::{fact, grid};
use crate::document::Document;
use crate::view::FACE_NAMES;

pub fn show(ui: &mut Ui, document: &Document) {
    match document.view.pointed.and_then(|(face, place)| describe(document, face, place).ok()) {
        Some(rows) => grid(ui, "texel", |ui| {
            rows.into_iter().for_each(|(name, value)| fact(ui, name, RichText::new(value).monospace()))
        }),
        None => drop(ui.weak("Point at the picture, or touch it.")),
    }
}

fn describe(document: &Document, face: u32, place: Vec2) -> bcn_wgpu::Result<Vec<(&'static str, String)>> {
    let layout = document.image.layout();
    let plane = document.image.plane(PlaneIndex { face, ..document.view.plane })?;
    let [x, y] = [(place.x, plane.width()), (place.y, plane.height())]
        .map(|(along, side)| ((along * side as f32) as u32).min(side - 1));

    // From the block's corner to the texel, which is then the last one.
    let corner = plane.crop([x & !3, y & !3], [x % 4 + 1, y % 4 + 1])?;
    let texels = reference::decode(&corner.into(), DecodeOptions::new())?;
    let texel = &texels[texels.len() - texels.len() / (corner.width() * corner.height()) as usize..];
    let block = corner.block_rows().next().unwrap_or_default();
    let info = reference::inspect(layout.format(), block)?;

    let on_face = if layout.is_cube() { format!(" on {}", FACE_NAMES[face as usize]) } else { String::new() };
    let mut rows = vec![("Place", format!("{x}, {y}{on_face}"))];
    if document.is_hdr() {
        let halves = texel.as_chunks().0[..3].iter().copied().map(f16::from_le_bytes);
        rows.push(("Value", join(halves.clone().map(f16::to_f32), " ")));
        rows.push(("As halves", join(halves.map(|half| format!("{:04X}", half.to_bits())), " ")));
    } else {
        let is_signed = matches!(layout.format(), Format::Bc4Snorm | Format::Bc5Snorm);
        rows.push((
            "Value",
            join(texel.iter().map(|&byte| if is_signed { i16::from(byte as i8) } else { byte.into() }), " "),
        ));
    }
    rows.push((
        "Block",
        join(block.chunks(8).map(|half| join(half.iter().map(|byte| format!("{byte:02X}")), " ")), "\n"),
    ));

    let fields = [("shape", info.shape), ("rotation", info.rotation), ("selector", info.selector)];
    let fields = fields.into_iter().filter_map(|(name, value)| Some(format!("{name} {}", value?)));
    rows.push(("Mode", join([info.mode_name].into_iter().chain(fields), ", ")));
    let digits = if document.is_hdr() { 4 } else { 0 };
    let endpoints = info
        .endpoints
        .iter()
        .map(|endpoint| join(endpoint.iter().map(|value| format!("{value:3.digits$}")), " "));
    rows.push(("Endpoints", join(endpoints, "\n")));
    Ok(rows)
}

fn join(items: impl Iterator<Item = impl ToString>, separator: &str) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
