//! A viewer for BC textures, in a window or a browser, on the library's public API.
//!
//!     cargo run --release --example viewer [FILE...]
//!     examples/viewer/site

mod app;
mod canvas;
mod device_test;
mod document;
mod gpu;
mod inbox;
mod messages;
mod meter;
mod method;
mod modes;
mod panels;
#[cfg_attr(not(target_arch = "wasm32"), path = "platform/native.rs")]
#[cfg_attr(target_arch = "wasm32", path = "platform/web.rs")]
mod platform;
mod projection;
mod renderer;
mod shelf;
mod stopwatch;
mod uniforms;
mod view;

/// The files in `examples/assets`.
const SAMPLES: [&str; 4] = ["emblem_bc7.dds", "sky_bc6h.dds", "tiles_bc5.dds", "postcard_bc3.dds"];

fn main() {
    platform::run();
}
