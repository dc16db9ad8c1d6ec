//! The app in a window. Twin of `web.rs`.

use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use eframe::egui;

use crate::app::App;
use crate::gpu::{self, Gpu};
use crate::inbox::Inbox;

pub fn run() {
    let options = eframe::NativeOptions {
        viewport: egui::ViewportBuilder::default().with_inner_size([1200.0, 760.0]).with_drag_and_drop(true),
        wgpu_options: gpu::configuration(true),
        ..Default::default()
    };
    if let Err(error) =
        eframe::run_native("bcn viewer", options, Box::new(|context| Ok(Box::new(App::new(context)?))))
    {
        eprintln!("error: {error}");
        std::process::exit(1);
    }
}

/// Opens the files on the command line, or else the samples.
pub fn start(inbox: &Inbox) {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    for (number, path) in paths.iter().enumerate() {
        read(inbox, path.as_ref(), number == 0);
    }
    let samples: [&[u8]; 4] = [
        include_bytes!("../../assets/emblem_bc7.dds"),
        include_bytes!("../../assets/sky_bc6h.dds"),
        include_bytes!("../../assets/tiles_bc5.dds"),
        include_bytes!("../../assets/postcard_bc3.dds"),
    ];
    for (name, bytes) in crate::SAMPLES.into_iter().zip(samples).filter(|_| paths.is_empty()) {
        inbox.deliver(name.into(), Ok(bytes.into()), false);
    }
}

fn read(inbox: &Inbox, path: &Path, show: bool) {
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
    inbox.deliver(name, std::fs::read(path).map_err(|error| error.to_string()), show);
}

pub fn pick_files(inbox: &Inbox) {
    let dialog = rfd::FileDialog::new()
        .add_filter("Textures", &["dds", "ktx", "ktx2", "DDS", "KTX", "KTX2"])
        .add_filter("All files", &["*"]);
    for path in dialog.pick_files().unwrap_or_default() {
        read(inbox, &path, true);
    }
}

pub fn open_dropped(inbox: &Inbox, file: egui::DroppedFileHandle) {
    read(inbox, file.path(), true);
}

pub fn save(name: &str, text: &str) -> Result<(), String> {
    let Some(path) = rfd::FileDialog::new().set_file_name(name).save_file() else { return Ok(()) };
    let write = || -> std::io::Result<()> {
        let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
        file.write_all(text.as_bytes())?;
        file.persist(&path)?;
        Ok(())
    };
    write().map_err(|error| format!("cannot write {}: {error}", path.display()))
}

pub fn browser() -> Option<String> {
    None
}

/// A window shows its status only on screen.
pub fn announce(_news: &str, _details: &str) {}

/// Only WebGPU in a browser lacks one.
pub fn adapter_name() -> String {
    String::new()
}

pub fn has_touch() -> bool {
    false
}

pub fn device_lost(reason: wgpu::DeviceLostReason) {
    if reason != wgpu::DeviceLostReason::Destroyed {
        eprintln!("error: the GPU was lost; start the viewer again");
        std::process::exit(1);
    }
}

static ARE_FRAMES_HELD: AtomicBool = AtomicBool::new(false);

/// No frame starts until it is dropped.
pub struct Hold;

pub fn hold_frames() -> Hold {
    ARE_FRAMES_HELD.store(true, Ordering::Relaxed);
    Hold
}

impl Drop for Hold {
    fn drop(&mut self) {
        ARE_FRAMES_HELD.store(false, Ordering::Relaxed);
    }
}

pub fn wait_while_frames_are_held() {
    while ARE_FRAMES_HELD.load(Ordering::Relaxed) {
        std::thread::sleep(Duration::from_millis(2));
    }
}

pub fn spawn<Task: Future<Output = ()>>(start: impl FnOnce() -> Task + Send + 'static) {
    std::thread::spawn(|| pollster::block_on(start()));
}

/// Each task has a thread of its own here.
pub async fn sleep(milliseconds: u16) {
    std::thread::sleep(Duration::from_millis(milliseconds.into()));
}

/// The library polls a native device itself.
pub fn poll_while(_: &Gpu, _: impl Fn() -> bool) {}

pub async fn wait_for_device(gpu: &Gpu) {
    // A failure shows in the next call to the decoder.
    let _ = gpu.device.poll(wgpu::PollType::wait_indefinitely());
}
