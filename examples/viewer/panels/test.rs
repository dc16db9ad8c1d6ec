//! The progress and the results of the device test.

use bcn_wgpu::conformance::{ComputeReport, FormatReport};
use eframe::egui::{ProgressBar, Ui};

use super::{Fact, show_facts};
use crate::device_test::{Speed, State};

pub enum Wish {
    Start,
    Save,
}

pub fn show(ui: &mut Ui, state: &State) -> Option<Wish> {
    match state {
        State::Running(done, step) => {
            ui.add(ProgressBar::new(*done).text(step));
            return None;
        }
        State::Done(outcome) => {
            ui.strong(outcome.verdict());
            let wants_save = ui.button("Save the report").on_hover_text("S").clicked();
            ui.weak("Speeds are in Mtexel/s.");
            show_facts(ui, outcome.report.formats.iter().zip(&outcome.speeds).map(result).collect());
            return wants_save.then_some(Wish::Save);
        }
        State::Failed(error) => ui.colored_label(ui.visuals().error_fg_color, error),
        State::Idle => {
            ui.weak("This checks the kernels and the sampler, and measures speed. Nothing is sent anywhere.")
        }
    };
    ui.button("Test this device").on_hover_text("T").clicked().then_some(Wish::Start)
}

fn result((entry, speed): (&FormatReport, &Speed)) -> Fact {
    let transcoding =
        entry.transcode.values().max_by_key(|compute| compute.mismatches).unwrap_or(&entry.compute);
    let checks = format!("decoding {}, transcoding {}", verdict(&entry.compute), verdict(transcoding));
    let kernels = speed.kernels.map(|speed| format!("kernels {speed}"));
    let targets = speed.transcode.iter().map(|(target, speed)| format!("{target} {speed}"));
    let speeds = Vec::from_iter(kernels.into_iter().chain([format!("CPU {}", speed.cpu)]).chain(targets));
    (entry.format.to_string(), format!("{checks}\nsampler {}\n{}", entry.native.status, speeds.join(", ")))
}

fn verdict(report: &ComputeReport) -> String {
    match (report.blocks, report.mismatches) {
        (0, _) => "not run".into(),
        (_, 0) => "exact".into(),
        (_, mismatches) => format!("WRONG in {mismatches} blocks"),
    }
}
