//! Tests that need an adapter. They fail without one, and any wgpu validation error panics.

#[cfg(feature = "cli")]
mod cli;
mod conformance;
mod drivers;
#[cfg(feature = "cli")]
mod export;
mod faults;
mod filling;
mod kernels;
mod parts;
mod passes;
mod probe;
mod record;
mod routes;
mod textures;
mod transcode;
mod turn;

use bcn_wgpu::Decoder;
use wgpu::util::DeviceExt;
use wgpu::{BufferUsages, Features, Limits, TextureUsages, TextureViewDimension};

use crate::{compat, device};

pub struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    decoder: Decoder,
}

impl Gpu {
    fn new((device, queue): (wgpu::Device, wgpu::Queue)) -> Self {
        Self { decoder: Decoder::new(&device, &queue), device, queue }
    }

    fn phone() -> Self {
        Self::new(device::phone())
    }

    fn desktop() -> Self {
        Self::new(device::desktop())
    }

    /// No compute shaders.
    fn webgl2() -> Self {
        Self::new(device::open(Features::empty(), Limits::downlevel_webgl2_defaults()))
    }

    /// Bindings of 5,000 bytes and dispatches of four workgroups a side, so that all is banded.
    fn tiny() -> Self {
        let limits = Limits {
            max_storage_buffer_binding_size: 5000,
            max_compute_workgroups_per_dimension: 4,
            ..Limits::downlevel_defaults()
        };
        Self::new(device::open(Features::empty(), limits))
    }

    fn is_swiftshader(&self) -> bool {
        self.device.adapter_info().name.contains("SwiftShader")
    }

    fn is_gl(&self) -> bool {
        self.device.adapter_info().backend == wgpu::Backend::Gl
    }

    fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    fn buffer(&self, contents: &[u8], usage: BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
    }

    fn texture(
        &self,
        format: wgpu::TextureFormat,
        size: [u32; 3],
        usage: TextureUsages,
        data: &[u8],
    ) -> wgpu::Texture {
        let view_dimension =
            if size[2] == 1 { TextureViewDimension::D2 } else { TextureViewDimension::D2Array };
        let descriptor = compat::texture_descriptor(view_dimension, extent(size), format, usage);
        match data {
            [] => self.device.create_texture(&descriptor),
            _ => self.device.create_texture_with_data(&self.queue, &descriptor, Default::default(), data),
        }
    }

    /// With the resources at bindings 0, 1 and so on.
    fn bind_group<'a>(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }

    fn read_with(&self, size: u64, copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer)) -> Vec<u8> {
        let readback = self.buffer(&vec![0; size as usize], BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        let mut encoder = self.encoder();
        copy(&mut encoder, &readback);
        self.queue.submit([encoder.finish()]);
        readback.map_async(wgpu::MapMode::Read, .., Result::unwrap);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        readback.get_mapped_range(..).unwrap().to_vec()
    }

    fn read_buffer(&self, buffer: &wgpu::Buffer) -> Vec<u8> {
        self.read_with(buffer.size(), |encoder, readback| {
            encoder.copy_buffer_to_buffer(buffer, 0, readback, 0, None)
        })
    }

    /// The first level of every layer, without padding.
    fn read_texture(&self, texture: &wgpu::Texture) -> Vec<u8> {
        let row_bytes = texture.width() * texture.format().block_copy_size(None).unwrap();
        let pitch = row_bytes.next_multiple_of(256);
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(pitch),
            rows_per_image: Some(texture.height()),
        };
        let padded = self.read_with(
            (pitch * texture.height() * texture.depth_or_array_layers()).into(),
            |encoder, buffer| {
                encoder.copy_texture_to_buffer(
                    texture.as_image_copy(),
                    wgpu::TexelCopyBufferInfo { buffer, layout },
                    texture.size(),
                );
            },
        );
        padded.chunks(pitch as usize).flat_map(|row| &row[..row_bytes as usize]).copied().collect()
    }
}

fn extent([width, height, depth_or_array_layers]: [u32; 3]) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers }
}
