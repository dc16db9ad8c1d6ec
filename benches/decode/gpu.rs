//! The device, and plain wgpu chores.

use bcn_wgpu::Decoder;
use wgpu::util::DeviceExt;
use wgpu::{BufferUsages, Features, TextureUsages};

use crate::{SIDE, device};

pub const EXTENT: wgpu::Extent3d = wgpu::Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: 1 };

pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub decoder: Decoder,
}

impl Gpu {
    pub fn new() -> Self {
        let features = Decoder::COMPRESSION_FEATURES
            | Features::TIMESTAMP_QUERY
            | Features::TIMESTAMP_QUERY_INSIDE_ENCODERS;
        let limits = wgpu::Limits { max_texture_dimension_2d: 4096, ..wgpu::Limits::downlevel_defaults() };
        let (device, queue) = device::open(features, limits);
        Self { decoder: Decoder::new(&device, &queue), device, queue }
    }

    pub fn description(&self) -> String {
        let info = self.device.adapter_info();
        let software = if info.device_type == wgpu::DeviceType::Cpu { ", a software driver" } else { "" };
        format!("{} ({}, {}){software}", info.name, info.backend, info.driver_info)
    }

    /// Records, submits, and waits until the device is done.
    pub fn run(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        record(&mut encoder);
        self.queue.submit([encoder.finish()]);
        self.wait();
    }

    pub fn wait(&self) {
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    }

    pub fn buffer(&self, size: u64, usage: BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    pub fn buffer_with(&self, contents: &[u8], usage: BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
    }

    pub fn texture(
        &self,
        format: wgpu::TextureFormat,
        size: wgpu::Extent3d,
        mip_level_count: u32,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size,
            mip_level_count,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
            view_formats: &[],
        })
    }

    pub fn read(&self, buffer: &wgpu::Buffer) -> Vec<u8> {
        let readback = self.buffer(buffer.size(), BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        self.run(|encoder| encoder.copy_buffer_to_buffer(buffer, 0, &readback, 0, None));
        readback.map_async(wgpu::MapMode::Read, .., Result::unwrap);
        self.wait();
        readback.get_mapped_range(..).unwrap().to_vec()
    }

    pub fn has_timestamps(&self) -> bool {
        self.device.features().contains(Features::TIMESTAMP_QUERY | Features::TIMESTAMP_QUERY_INSIDE_ENCODERS)
    }

    /// The device's own measure of what `record` records.
    pub fn timestamped_seconds(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> f64 {
        let queries = self.device.create_query_set(&wgpu::QuerySetDescriptor {
            label: None,
            ty: wgpu::QueryType::Timestamp,
            count: 2,
        });
        let resolved = self.buffer(16, BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC);
        self.run(|encoder| {
            encoder.write_timestamp(&queries, 0);
            record(encoder);
            encoder.write_timestamp(&queries, 1);
            encoder.resolve_query_set(&queries, 0..2, &resolved, 0);
        });
        let [start, end]: [u64; 2] = bytemuck::pod_read_unaligned(&self.read(&resolved));
        end.wrapping_sub(start) as f64 * f64::from(self.queue.get_timestamp_period()) * 1e-9
    }
}
