//! The device that eframe draws with, and the decoder on it.

use std::sync::Arc;

use bcn_wgpu::{Decoder, Format, Output, Route};
use eframe::egui_wgpu::{RenderState, WgpuConfiguration, WgpuSetupCreateNew};
use wgpu::Features;

use crate::platform;

/// eframe's default device has neither compressed textures nor, on GL, compute shaders.
pub fn configuration(use_bc: bool) -> WgpuConfiguration {
    let bc = Features::TEXTURE_COMPRESSION_BC | Features::TEXTURE_COMPRESSION_BC_SLICED_3D;
    let wanted = (Decoder::COMPRESSION_FEATURES | Features::TIMESTAMP_QUERY)
        - if use_bc { Features::empty() } else { bc };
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
    /// Whether the adapter samples BC, and the device was asked not to.
    pub withholds_bc: bool,
}

impl Gpu {
    pub fn new(state: &RenderState) -> Self {
        let (device, queue, mut info) = (state.device.clone(), state.queue.clone(), state.adapter.get_info());
        device.set_device_lost_callback(|reason, _| platform::device_lost(reason));
        if info.backend == wgpu::Backend::BrowserWebGpu {
            info.name = platform::adapter_name();
        }
        let withholds_bc =
            (state.adapter.features() - device.features()).contains(Features::TEXTURE_COMPRESSION_BC);
        Self { decoder: Decoder::new(&device, &queue), device, queue, info, withholds_bc }
    }

    pub fn has_timestamps(&self) -> bool {
        self.device.features().contains(Features::TIMESTAMP_QUERY)
    }

    /// Says why the CPU decodes, if it does.
    pub fn notice(&self) -> Option<String> {
        let cause = if cfg!(target_arch = "wasm32") { "No WebGPU" } else { "No compute shaders" };
        match &self.decoder.kernel_faults()[..] {
            _ if !self.decoder.has_kernels() => {
                Some(format!("{cause}: decoding on the CPU, drawing with {}.", self.api()))
            }
            [] => None,
            [fault] => Some(format!("The CPU takes over, because {fault}.")),
            faults => Some(format!("The CPU takes over for {} faulty kernels.", faults.len())),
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

    pub fn readable_buffer(&self, size: u64) -> wgpu::Buffer {
        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    /// Gives nothing if the device is lost.
    pub async fn read(&self, buffer: &wgpu::Buffer) -> Option<Vec<u8>> {
        let (sender, mut receiver) = futures_channel::oneshot::channel();
        buffer.map_async(wgpu::MapMode::Read, .., |result| drop(sender.send(result)));
        // Only WebGPU answers without being asked.
        let result = loop {
            self.device.poll(wgpu::PollType::Poll).ok()?;
            match receiver.try_recv().ok()? {
                Some(result) => break result,
                None => platform::sleep(2).await,
            }
        };
        result.ok()?;
        Some(buffer.get_mapped_range(..).ok()?.to_vec())
    }
}
