//! Choosing what is shown, and how.

use bcn_wgpu::{Error, Layout};
use eframe::egui::{Button, RichText, Slider, Ui};

use super::{grid, row};
use crate::document::Document;
use crate::method::Method;
use crate::modes::{self, ModeMap};
use crate::view::{Arrangement, Channels, FACE_NAMES, View};

pub fn show(ui: &mut Ui, document: &mut Document) {
    let (is_hdr, has_modes) = (document.is_hdr(), document.has_modes());
    let view = &mut document.view;
    grid(ui, "controls", |ui| {
        plane(ui, view, document.image.layout());
        row(ui, "Zoom", |ui| {
            for (zoom, name) in [(None, "Fit"), (Some(1.0), "1:1")] {
                if ui.selectable_label(view.zoom == zoom, name).clicked() {
                    view.reset_zoom(zoom);
                }
            }
            ui.separator();
            choice(ui, &mut view.is_linear, [(false, "Nearest"), (true, "Linear")]);
        });
        row(ui, "Channels", |ui| {
            use Channels::*;
            choice(
                ui,
                &mut view.channels,
                [(Rgba, "RGBA"), (Rgb, "RGB"), (Red, "R"), (Green, "G"), (Blue, "B"), (Alpha, "A")],
            );
        });
        if is_hdr {
            slider(ui, "Exposure", Slider::new(&mut view.exposure, -10.0..=10.0).fixed_decimals(1));
        }
        methods(ui, view, &document.methods);
        if has_modes {
            row(ui, "Overlay", |ui| drop(ui.checkbox(&mut view.show_modes, "Colour blocks by mode")));
        }
    });
    if let Some(modes) = document.modes.as_ref().filter(|_| view.show_modes) {
        legend(ui, modes);
    }
}

fn choice<T: PartialEq>(ui: &mut Ui, current: &mut T, options: impl IntoIterator<Item = (T, &'static str)>) {
    for (value, name) in options {
        ui.selectable_value(current, value, name);
    }
}

fn slider(ui: &mut Ui, name: &str, slider: Slider<'_>) {
    row(ui, name, |ui| drop(ui.add(slider)));
}

fn plane(ui: &mut Ui, view: &mut View, layout: Layout) {
    let slices = layout.level_size(view.plane.level)[2];
    for (name, value, count) in [
        ("Level", &mut view.plane.level, layout.mip_level_count()),
        ("Layer", &mut view.plane.layer, layout.layer_count()),
        ("Slice", &mut view.plane.slice, slices),
    ] {
        if count > 1 {
            slider(ui, name, Slider::new(value, 0..=count - 1));
        }
    }
    if layout.is_cube() {
        use Arrangement::*;
        row(ui, "Cube", |ui| {
            choice(
                ui,
                &mut view.arrangement,
                [(Cross, "Cross"), (LookAround, "Look around"), (Single, "Face")],
            )
        });
        if view.arrangement == Single {
            row(ui, "Face", |ui| {
                choice(ui, &mut view.plane.face, layout.faces().map(|face| (face, FACE_NAMES[face as usize])))
            });
        }
    }
}

fn methods(ui: &mut Ui, view: &mut View, methods: &[(Method, Option<Error>)]) {
    let options = methods.iter().map(|(method, obstacle)| (Some(*method), obstacle.as_ref()));
    let shown = method_rows(ui, "Decoded by", Some(view.method), &options.clone().collect::<Vec<_>>());
    view.method = shown.unwrap_or(view.method);

    let others = options.filter(|(method, _)| *method != Some(view.method));
    let compared = view.compared.filter(|&compared| compared != view.method);
    let options: Vec<_> = [(None, None)].into_iter().chain(others).collect();
    view.compared = method_rows(ui, "Difference", compared, &options);
    if view.compared.is_some() {
        slider(
            ui,
            "Amplify",
            Slider::new(&mut view.amplification, 1.0..=1024.0).logarithmic(true).fixed_decimals(0),
        );
    }
}

/// Returns the one that is now chosen. `None` is "off".
fn method_rows(
    ui: &mut Ui,
    name: &str,
    mut chosen: Option<Method>,
    options: &[(Option<Method>, Option<&Error>)],
) -> Option<Method> {
    // Five do not fit the panel, and a row that wraps overlaps the next.
    let rows = options.chunks(if options.len() > 4 { 3 } else { 4 });
    for (name, options) in [name, ""].into_iter().zip(rows) {
        row(ui, name, |ui| {
            for &(method, obstacle) in options {
                let text = method.map_or("off".into(), |method| method.to_string());
                let button = ui.add_enabled(obstacle.is_none(), Button::selectable(chosen == method, text));
                if button
                    .on_disabled_hover_text(obstacle.map(ToString::to_string).unwrap_or_default())
                    .clicked()
                {
                    chosen = method;
                }
            }
        });
    }
    chosen
}

fn legend(ui: &mut Ui, map: &ModeMap) {
    let total: u32 = map.counts.iter().sum();
    ui.horizontal_wrapped(|ui| {
        for (mode, &count) in map.counts.iter().enumerate().filter(|(_, count)| **count > 0) {
            let name = if mode == modes::RESERVED { "reserved".into() } else { mode.to_string() };
            let color = modes::color(mode);
            let ink = if color.intensity() > 0.5 {
                eframe::egui::Color32::BLACK
            } else {
                eframe::egui::Color32::WHITE
            };
            let text = format!(" {name}: {:.1}% ", 100.0 * f64::from(count) / f64::from(total));
            ui.add(eframe::egui::Label::new(RichText::new(text).background_color(color).color(ink)).extend());
        }
    });
}
