//! The sections of the side panel, which are tabs on a narrow screen.

pub mod controls;
pub mod facts;
pub mod test;
pub mod texel;

use eframe::egui::{Align, Label, Layout, RichText, Ui, vec2};

/// A name and a value. Screen readers get them too.
pub type Fact = (String, String);

/// In points.
const NAME_WIDTH: f32 = 76.0;

/// A name on the left, and on the right whatever wraps in the rest of the width.
fn row(ui: &mut Ui, name: &str, height: f32, contents: impl FnOnce(&mut Ui)) {
    ui.horizontal_top(|ui| {
        ui.allocate_ui_with_layout(vec2(NAME_WIDTH, height), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_size(vec2(NAME_WIDTH, height));
            ui.weak(name);
        });
        ui.vertical(contents);
    });
}

fn controls(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) {
    row(ui, name, ui.spacing().interact_size.y, |ui| drop(ui.horizontal_wrapped(contents)));
}

pub fn show_facts(ui: &mut Ui, facts: Vec<Fact>) {
    ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = 15.0;
        for (name, value) in facts {
            let text = RichText::new(value);
            let text = if name == "Warning" { text.color(ui.visuals().warn_fg_color) } else { text };
            row(ui, &name, 15.0, |ui| drop(ui.add(Label::new(text).wrap())));
        }
    });
}
