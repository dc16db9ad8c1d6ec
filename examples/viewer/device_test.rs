//! "Test this device": the conformance check and a measure of speed, in the background.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bcn_wgpu::conformance::{Checker, Report, self_check, test_image};
use bcn_wgpu::{DecodeOptions, Format, Route, TextureOptions};
use eframe::egui;
use serde_json::json;

use crate::gpu::Gpu;
use crate::platform;
use crate::stopwatch::Stopwatch;

const SEED: u64 = 1;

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
    has_timestamps: bool,
    /// For each of the report's formats.
    pub speeds: Vec<Speed>,
}

/// In Mtexel/s, from blocks on the host to a finished texture.
pub struct Speed {
    pub kernels: Option<f64>,
    pub cpu: f64,
    /// For each target that the device samples: by its kernel, or on a device without any by the CPU.
    pub transcode: BTreeMap<String, f64>,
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
            // In a browser, frames share this thread.
            platform::sleep(20).await;
            let stopwatch = Stopwatch::take(gpu).await;
            checker.check_generated(format, SEED).await?;
            speeds.push(measure(gpu, &stopwatch, format).await?);
        }
        let mut report = checker.finish();
        report.adapter.name.clone_from(&gpu.info.name);
        for entry in report.formats.iter_mut().filter(|_| gpu.withholds_bc) {
            for sampler in [&mut entry.native].into_iter().chain(&mut entry.native_srgb) {
                sampler.note = Some("the device has a BC sampler, but ?no-bc left it unused".into());
            }
        }
        Ok(Outcome {
            report,
            has_kernels: gpu.decoder.has_kernels(),
            has_timestamps: gpu.has_timestamps(),
            speeds,
        })
    }
}

async fn measure(gpu: &Gpu, stopwatch: &Stopwatch<'_>, format: Format) -> bcn_wgpu::Result<Speed> {
    let image = test_image(format, SEED);
    let texels = f64::from(image.layout().width() * image.layout().height());
    let speed = async |options| {
        let seconds = stopwatch.time(&image, options).await?.as_secs_f64().max(1e-6);
        bcn_wgpu::Result::Ok((texels / seconds / 1e5).round() / 10.0)
    };
    let by = |route| TextureOptions::new().route(route);
    let mut found =
        Speed { kernels: None, cpu: speed(by(Route::Reference)).await?, transcode: BTreeMap::new() };
    if self_check(&gpu.decoder, &[format], DecodeOptions::new()).await? {
        found.kernels = Some(speed(by(Route::Kernels)).await?);
    }
    for &target in format.targets() {
        let decode = DecodeOptions::new().output(target);
        let options = by(gpu.decoding_route(format)).decode(decode);
        self_check(&gpu.decoder, &[format], decode).await?;
        if gpu.decoder.blueprint(&image, options).is_ok() {
            found.transcode.insert(target.to_string(), speed(options).await?);
        }
    }
    Ok(found)
}

impl Outcome {
    pub fn verdict(&self) -> &'static str {
        match self.has_kernels {
            true if self.report.kernels_are_exact() => "The kernels are exact on this device.",
            true => "The kernels DIFFER from the reference on this device.",
            false => "The kernels cannot run on this device.",
        }
    }

    /// The report of `bcn conform --json`, with the browser, and a `speed` in each format.
    pub fn save(&self) -> Result<(), String> {
        let mut report = json!(self.report);
        if let Some(browser) = platform::browser() {
            report["browser"] = browser.into();
        }
        for (index, speed) in self.speeds.iter().enumerate() {
            report["formats"][index]["speed"] = json!({
                "route": speed.kernels.map_or(Route::Reference, |_| Route::Kernels).to_string(),
                "mtexels_per_second": speed.kernels.unwrap_or(speed.cpu),
                "transcode": speed.transcode,
                "cpu": speed.cpu,
                "by_timestamps": self.has_timestamps && speed.kernels.is_some(),
            });
        }
        platform::save("bcn-report.json", &format!("{report:#}\n"))
    }
}
