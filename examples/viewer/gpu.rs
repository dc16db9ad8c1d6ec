//! The device that eframe draws with, and the decoder on it.

use std::sync::Arc;
use std::time::Duration;

use bcn_wgpu::{Decoder, Format, Image, Output, Route, TextureOptions};
use eframe::egui_wgpu::{RenderState, WgpuConfiguration, WgpuSetupCreateNew};
use web_time::Instant;
use wgpu::Features;

use crate::platform;

/// eframe's default device has neither compressed textures nor, on GL, compute shaders.
pub fn configuration(use_bc: bool) -> WgpuConfiguration {
    let bc = Features::TEXTURE_COMPRESSION_BC | Features::TEXTURE_COMPRESSION_BC_SLICED_3D;
    let wanted = Decoder::COMPRESSION_FEATURES - if use_bc { Features::empty() } else { bc };
    let device_descriptor = Arc::new(move |adapter: &wgpu::Adapter| wgpu::DeviceDescriptor {
        required_features: adapter.features() & wanted,
        required_limits: adapter.limits(),
        ..Default::default()
    });
    let setup = WgpuSetupCreateNew { device_descriptor, ..WgpuSetupCreateNew::without_display_handle() };
    WgpuConfiguration { wgpu_setup: setup.into(), ..Default::default() }
}

pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub info: wgpu::AdapterInfo,
    pub decoder: Decoder,
}

impl Gpu {
    pub fn new(state: &RenderState) -> Self {
        let decoder = Decoder::new(&state.device, &state.queue);
        Self {
            device: state.device.clone(),
            queue: state.queue.clone(),
            info: state.adapter.get_info(),
            decoder,
        }
    }

    /// The route that decodes: the kernel, where it runs and is not set aside.
    pub fn decoding_route(&self, format: Format) -> Route {
        let faults = self.decoder.kernel_faults();
        let is_set_aside =
            faults.iter().any(|fault| (fault.format(), fault.output()) == (format, Output::Default));
        if self.decoder.has_kernels() && !is_set_aside { Route::Kernels } else { Route::Reference }
    }

    pub fn api(&self) -> String {
        match self.info.backend {
            wgpu::Backend::BrowserWebGpu => "WebGPU".into(),
            wgpu::Backend::Gl if cfg!(target_arch = "wasm32") => "WebGL2".into(),
            backend => format!("{backend:?}"),
        }
    }

    /// The time from blocks on the host to a finished texture. Frames share the queue and only ever
    /// add to it, so the shortest run counts.
    pub async fn best_time(
        &self,
        image: &Image<'_>,
        options: TextureOptions<'_>,
        runs: u32,
    ) -> bcn_wgpu::Result<Duration> {
        let mut best = Duration::MAX;
        for _ in 0..runs {
            platform::wait_for_device(self).await;
            let start = Instant::now();
            let texture = self.decoder.create_texture(image, options)?;
            platform::wait_for_device(self).await;
            best = best.min(start.elapsed());
            texture.texture().destroy();
        }
        Ok(best)
    }
}
