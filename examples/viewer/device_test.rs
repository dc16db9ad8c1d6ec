//! "Test this device": the conformance check and a measure of speed, in the background.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bcn_wgpu::conformance::{Checker, Report, self_check, test_image};
use bcn_wgpu::{DecodeOptions, Format, Route, TextureOptions};
use eframe::egui;
use serde_json::json;

use crate::gpu::Gpu;
use crate::platform;

const SEED: u64 = 1;
const TIMED_RUNS: u32 = 5;

#[derive(Default)]
pub enum State {
    #[default]
    Idle,
    /// The share that is done, and the current step.
    Running(f32, String),
    Done(Outcome),
    Failed(String),
}

pub struct Outcome {
    pub report: Report,
    pub has_kernels: bool,
    /// In Mtexel/s, from blocks on the host to a finished texture, for each of the report's formats.
    pub speeds: Vec<(Route, f64)>,
}

#[derive(Clone)]
pub struct DeviceTest {
    state: Arc<Mutex<State>>,
    context: egui::Context,
}

impl DeviceTest {
    pub fn new(context: &egui::Context) -> Self {
        Self { state: Arc::default(), context: context.clone() }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The screen is drawn once per step and no more, because frames would count in the speeds.
    fn set(&self, state: State) {
        *self.state() = state;
        self.context.request_repaint();
    }

    fn is_running(&self) -> bool {
        matches!(*self.state(), State::Running(..))
    }

    pub fn start(&self, gpu: &Arc<Gpu>) {
        if self.is_running() {
            return;
        }
        self.set(State::Running(0.0, "starting".into()));
        let test = self.clone();
        platform::poll_while(gpu, move || test.is_running());
        let (test, gpu) = (self.clone(), gpu.clone());
        platform::spawn(move || async move {
            let outcome = test.run(&gpu).await;
            test.set(outcome.map_or_else(|error| State::Failed(error.to_string()), State::Done));
        });
    }

    async fn run(&self, gpu: &Gpu) -> bcn_wgpu::Result<Outcome> {
        let mut checker = Checker::new(&gpu.decoder).await?;
        let mut speeds = Vec::new();
        for (done, &format) in Format::ALL.iter().enumerate() {
            self.set(State::Running(done as f32 / Format::ALL.len() as f32, format!("checking {format}")));
            platform::let_frames_run().await;
            checker.check_generated(format, SEED).await?;

            self_check(&gpu.decoder, &[format], DecodeOptions::new()).await?;
            let (image, route) = (test_image(format, SEED), gpu.decoding_route(format));
            let time = gpu.best_time(&image, TextureOptions::new().route(route), TIMED_RUNS).await?;
            // A browser's clock can be too coarse to see a fast decode.
            let seconds = time.as_secs_f64().max(1e-4);
            speeds.push((route, f64::from(image.layout().width() * image.layout().height()) / seconds / 1e6));
        }
        Ok(Outcome { report: checker.finish(), has_kernels: gpu.decoder.has_kernels(), speeds })
    }
}

impl Outcome {
    pub fn verdict(&self) -> &'static str {
        match self.has_kernels {
            true if self.report.kernels_are_exact() => "The kernels are exact on this device.",
            true => "The kernels DIFFER from the reference on this device.",
            false => "The kernels cannot run on this device.",
        }
    }

    /// The report of `bcn conform --json`, with a `speed` in each format. Browsers often hide the
    /// adapter's name, so theirs is added.
    pub fn save(&self) -> Result<(), String> {
        let mut report = json!(self.report);
        if let Some(browser) = platform::browser() {
            report["browser"] = browser.into();
        }
        for (index, (route, speed)) in self.speeds.iter().enumerate() {
            report["formats"][index]["speed"] =
                json!({ "route": route.to_string(), "mtexels_per_second": speed.round() });
        }
        platform::save("bcn-report.json", &format!("{report:#}\n"))
    }
}
