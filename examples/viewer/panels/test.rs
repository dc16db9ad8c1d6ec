//! The progress and the results of the device test.

use bcn_wgpu::conformance::ComputeReport;
use eframe::egui::{Grid, ProgressBar, Ui};

use crate::device_test::{Outcome, State};

/// Returns whether the user asked to save the report.
pub fn show(ui: &mut Ui, state: &State) -> bool {
    match state {
        State::Idle => drop(ui.weak("\"Test this device\" checks the kernels and the sampler, and measures speed. Nothing is sent anywhere.")),
        State::Running(done, step) => drop(ui.add(ProgressBar::new(*done).text(step))),
        State::Failed(error) => drop(ui.colored_label(ui.visuals().error_fg_color, error)),
        State::Done(outcome) => {
            ui.strong(outcome.verdict());
            let wants_save = ui.button("Save the report").on_hover_text("S").clicked();
            results(ui, outcome);
            return wants_save;
        }
    }
    false
}

fn results(ui: &mut Ui, outcome: &Outcome) {
    Grid::new("results").striped(true).show(ui, |ui| {
        for heading in ["format", "kernels", "transcoding", "sampler", "Mtexel/s"] {
            ui.weak(heading);
        }
        ui.end_row();
        for (entry, (_, speed)) in outcome.report.formats.iter().zip(&outcome.speeds) {
            ui.label(entry.format.to_string());
            kernel(ui, Some(&entry.compute));
            kernel(ui, entry.transcode.values().max_by_key(|compute| compute.mismatches));
            ui.label(entry.native.status.to_string());
            ui.label(format!("{speed:.0}"));
            ui.end_row();
        }
    });
}

fn kernel(ui: &mut Ui, report: Option<&ComputeReport>) {
    match report.map(|report| (report.blocks, report.mismatches)) {
        None => ui.weak("-"),
        Some((0, _)) => ui.weak("not run"),
        Some((_, 0)) => ui.label("exact"),
        Some((_, mismatches)) => {
            ui.colored_label(ui.visuals().error_fg_color, format!("{mismatches} differ"))
        }
    };
}
