//! Choosing what is shown, and how.

use std::ops::RangeInclusive;

use bcn_wgpu::{Error, Layout};
use eframe::egui::{Button, Color32, Label, RichText, Slider, Ui};
use eframe::emath::Numeric;

use super::{Fact, controls, show_facts};
use crate::document::Document;
use crate::method::Method;
use crate::modes::{self, ModeMap};
use crate::view::{Arrangement, Channels, FACE_NAMES, View};
use crate::{meter, platform};

pub fn show(ui: &mut Ui, document: &mut Document) {
    let (is_hdr, has_modes, difference) = (document.is_hdr(), document.has_modes(), difference(document));
    let view = &mut document.view;
    plane(ui, view, document.image.layout());
    controls(ui, "Zoom", |ui| {
        for (zoom, name) in [(None, "Fit"), (Some(1.0), "1:1")] {
            if ui.selectable_label(view.zoom == zoom, name).clicked() {
                view.reset_zoom(zoom);
            }
        }
        choice(ui, &mut view.is_linear, [(false, "Nearest"), (true, "Linear")]);
    });
    controls(ui, "Channels", |ui| {
        use Channels::*;
        choice(
            ui,
            &mut view.channels,
            [(Rgba, "RGBA"), (Rgb, "RGB"), (Red, "R"), (Green, "G"), (Blue, "B"), (Alpha, "A")],
        );
    });
    if is_hdr {
        number(ui, "Exposure", &mut view.exposure, -10.0..=10.0, Scale::Steps(0.5));
    }
    methods(ui, view, &document.methods);
    if let Some(difference) = difference {
        show_facts(ui, vec![(String::new(), difference)]);
        number(ui, "Amplify", &mut view.amplification, 1.0..=1024.0, Scale::Doubling);
    }
    if has_modes {
        controls(ui, "Overlay", |ui| drop(ui.checkbox(&mut view.show_modes, "Colour blocks by mode")));
    }
    if let Some(modes) = document.modes.as_ref().filter(|_| view.show_modes) {
        legend(ui, modes);
    }
}

pub fn facts(document: &Document) -> Vec<Fact> {
    let exposure = document.is_hdr().then(|| ("Exposure".into(), document.view.exposure.to_string()));
    exposure.into_iter().chain(difference(document).map(|text| ("Difference".into(), text))).collect()
}

fn difference(document: &Document) -> Option<String> {
    let tiles = document.readings.difference.get(&document.difference_question()?);
    let describe =
        |tiles| meter::describe_difference(document.image.layout(), document.view.plane.level, tiles);
    Some(tiles.map_or("measuring".into(), |tiles| describe(tiles) + " in this level"))
}

fn choice<T: PartialEq>(ui: &mut Ui, current: &mut T, options: impl IntoIterator<Item = (T, &'static str)>) {
    for (value, name) in options {
        ui.selectable_value(current, value, name);
    }
}

#[derive(PartialEq)]
enum Scale {
    Steps(f64),
    Doubling,
}

/// A slider would take a swipe that is meant to scroll, so a finger gets buttons.
fn number<T: Numeric>(ui: &mut Ui, name: &str, value: &mut T, range: RangeInclusive<T>, scale: Scale) {
    controls(ui, name, |ui| {
        if !platform::has_touch() {
            ui.spacing_mut().slider_width = ui.available_width() - 64.0;
            let decimals = usize::from(!T::INTEGRAL && scale != Scale::Doubling);
            return drop(ui.add(
                Slider::new(value, range).logarithmic(scale == Scale::Doubling).fixed_decimals(decimals),
            ));
        }
        let (now, least, most) = (value.to_f64(), range.start().to_f64(), range.end().to_f64());
        let strides = if T::INTEGRAL && most > 30.0 { &[-16.0, -1.0, 1.0, 16.0][..] } else { &[-1.0, 1.0] };
        for &stride in strides {
            let (next, text) = match scale {
                Scale::Steps(step) => (now + stride * step, format!(" {:+} ", stride * step)),
                Scale::Doubling => {
                    (now * f64::exp2(stride), if stride < 0.0 { " ÷2 " } else { " ×2 " }.into())
                }
            };
            if ui.button(text).clicked() {
                *value = T::from_f64(next.clamp(least, most));
            }
        }
        ui.label(now.to_string());
    });
}

fn plane(ui: &mut Ui, view: &mut View, layout: Layout) {
    let slices = layout.level_size(view.plane.level)[2];
    for (name, value, count) in [
        ("Level", &mut view.plane.level, layout.mip_level_count()),
        ("Layer", &mut view.plane.layer, layout.layer_count()),
        ("Slice", &mut view.plane.slice, slices),
    ] {
        if count > 1 {
            number(ui, name, value, 0..=count - 1, Scale::Steps(1.0));
        }
    }
    if layout.is_cube() {
        use Arrangement::*;
        controls(ui, "Cube", |ui| {
            choice(
                ui,
                &mut view.arrangement,
                [(Cross, "Cross"), (LookAround, "Look around"), (Single, "Face")],
            )
        });
        if view.arrangement == Single {
            controls(ui, "Face", |ui| {
                choice(ui, &mut view.plane.face, layout.faces().map(|face| (face, FACE_NAMES[face as usize])))
            });
        }
    }
}

fn methods(ui: &mut Ui, view: &mut View, methods: &[(Method, Option<Error>)]) {
    let options = methods.iter().map(|(method, obstacle)| (Some(*method), obstacle.as_ref()));
    let shown = method_row(ui, "Decoded by", Some(view.method), &options.clone().collect::<Vec<_>>());
    view.set_method(shown.unwrap_or(view.method));

    let others = options.filter(|(method, _)| *method != Some(view.method));
    let options: Vec<_> = [(None, None)].into_iter().chain(others).collect();
    view.compared = method_row(ui, "Difference", view.compared, &options);
}

/// Returns the one that is now chosen. `None` is "off".
fn method_row(
    ui: &mut Ui,
    name: &str,
    mut chosen: Option<Method>,
    options: &[(Option<Method>, Option<&Error>)],
) -> Option<Method> {
    controls(ui, name, |ui| {
        for &(method, obstacle) in options {
            let text = method.map_or("off".into(), |method| method.to_string());
            let button = ui.add_enabled(obstacle.is_none(), Button::selectable(chosen == method, text));
            if button.on_disabled_hover_text(obstacle.map(ToString::to_string).unwrap_or_default()).clicked()
            {
                chosen = method;
            }
        }
    });
    chosen
}

fn legend(ui: &mut Ui, map: &ModeMap) {
    let total: u32 = map.counts.iter().sum();
    ui.horizontal_wrapped(|ui| {
        for (mode, &count) in map.counts.iter().enumerate().filter(|(_, count)| **count > 0) {
            let name = if mode == modes::RESERVED { "reserved".into() } else { mode.to_string() };
            let color = modes::color(mode);
            let ink = if color.intensity() > 0.5 { Color32::BLACK } else { Color32::WHITE };
            let text = format!(" {name}: {:.1}% ", 100.0 * f64::from(count) / f64::from(total));
            ui.add(Label::new(RichText::new(text).background_color(color).color(ink)).extend());
        }
    });
}
