//! The sections of the side panel, which are tabs on a narrow screen.

pub mod controls;
pub mod facts;
pub mod test;
pub mod texel;

use eframe::egui::{Grid, Label, RichText, Ui};

/// Names on the left, and their values or controls on the right.
fn grid(ui: &mut Ui, id: &str, rows: impl FnOnce(&mut Ui)) {
    Grid::new(id).num_columns(2).min_col_width(78.0).show(ui, rows);
}

fn row(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) {
    ui.weak(name);
    ui.horizontal_wrapped(contents);
    ui.end_row();
}

fn fact(ui: &mut Ui, name: &str, value: impl Into<RichText>) {
    ui.weak(name);
    ui.add(Label::new(value.into()).wrap());
    ui.end_row();
}
