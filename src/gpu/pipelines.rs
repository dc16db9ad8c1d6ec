//! Building kernels on first use, and dispatching them.

use std::collections::BTreeMap;
use std::num::NonZeroU64;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use wgpu::{Buffer, Device};

use super::buffers;
use crate::error::Result;
use crate::format::Codec;
use crate::layout::strided_bytes;
use crate::shader::{self, WORKGROUP_SIZE};

/// Twin of `Grid` in shaders/main.wgsl.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::NoUninit)]
struct Grid {
    size: [u32; 2],
    block_offset: u32,
    block_pitch: u32,
    span_offset: u32,
    span_pitch: u32,
    /// WebGL and GLES round a uniform block up to 16 bytes.
    padding: [u32; 2],
}

/// Rows of blocks or texels in a buffer, in bytes.
#[derive(Clone, Debug)]
pub(super) struct Rows {
    pub buffer: Buffer,
    pub offset: u64,
    pub pitch: u64,
}

#[derive(Debug, Default)]
pub(super) struct Pipelines {
    /// The lock is not held while compiling, so threads wait only for the kernel that they need.
    kernels: Mutex<BTreeMap<Codec, Arc<OnceLock<Result<Kernel>>>>>,
}

#[derive(Clone, Debug)]
pub(super) struct Kernel {
    codec: Codec,
    pipeline: wgpu::ComputePipeline,
    layout: wgpu::BindGroupLayout,
    tables: Option<Buffer>,
    /// Of storage bindings. In a browser, asking the device reads every limit from JavaScript.
    offset_alignment: u64,
}

/// Whether a device with these limits can run every kernel.
pub(super) fn can_run(limits: &wgpu::Limits) -> bool {
    const LARGEST_TABLE: u64 = 2048;
    /// One aligned row of decoded blocks, in any format.
    const SMALLEST_SHEET: u64 = 2048;
    let [across, down] = WORKGROUP_SIZE;
    limits.max_compute_workgroup_size_x >= across
        && limits.max_compute_workgroup_size_y >= down
        && limits.max_compute_invocations_per_workgroup >= across * down
        && limits.max_compute_workgroups_per_dimension >= 4
        && limits.max_storage_buffers_per_shader_stage >= 2
        && limits.max_uniform_buffers_per_shader_stage >= 2
        && limits.max_uniform_buffer_binding_size >= LARGEST_TABLE
        && bindable_bytes(limits).min(limits.max_buffer_size) >= SMALLEST_SHEET
}

/// The bytes that a binding can reach from any offset, which it must round down to an aligned one.
pub(super) fn bindable_bytes(limits: &wgpu::Limits) -> u64 {
    limits.max_storage_buffer_binding_size.saturating_sub(limits.min_storage_buffer_offset_alignment.into())
}

impl Pipelines {
    pub fn get(&self, device: &Device, codec: Codec) -> Result<Kernel> {
        self.slot(codec).get_or_init(|| Kernel::new(device, codec, shader::tables(codec.format))).clone()
    }

    fn slot(&self, codec: Codec) -> Arc<OnceLock<Result<Kernel>>> {
        self.kernels.lock().unwrap_or_else(PoisonError::into_inner).entry(codec).or_default().clone()
    }

    /// Builds a kernel with other tables, to stand for one that a driver miscompiles.
    #[cfg(test)]
    pub fn plant(&self, device: &Device, codec: Codec, tables: Vec<u8>) {
        self.slot(codec).set(Kernel::new(device, codec, Some(tables))).expect("not built yet");
    }
}

impl Kernel {
    fn new(device: &Device, codec: Codec, tables: Option<Vec<u8>>) -> Result<Self> {
        let tables = tables.map(|bytes| buffers::create_uniform(device, "bcn tables", &bytes)).transpose()?;
        let label = format!("bcn {}", codec.format);
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some(&label),
            source: wgpu::ShaderSource::Wgsl(shader::source(codec).into()),
        });
        let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(&label),
            layout: None,
            module: &module,
            entry_point: Some("main"),
            compilation_options: wgpu::PipelineCompilationOptions::default(),
            cache: None,
        });
        let offset_alignment = device.limits().min_storage_buffer_offset_alignment.into();
        Ok(Self { codec, layout: pipeline.get_bind_group_layout(0), pipeline, tables, offset_alignment })
    }

    /// Records the decoding of `size` blocks. Offsets and pitches are multiples of a block and a span.
    pub fn dispatch(
        &self,
        device: &Device,
        encoder: &mut wgpu::CommandEncoder,
        size: [u32; 2],
        blocks: &Rows,
        texels: &Rows,
    ) -> Result<()> {
        let [across, down] = size.map(u64::from);
        let invocations = [self.codec.spans(size[0]), size[1]];
        let (blocks, block_offset, block_pitch) =
            blocks.bind([across, down], self.codec.block_bytes(), self.offset_alignment);
        let (spans, span_offset, span_pitch) =
            texels.bind([invocations[0].into(), 4 * down], self.codec.span_bytes(), self.offset_alignment);

        // A buffer per dispatch: a shared one would be overwritten before the caller submits.
        let grid = Grid { size, block_offset, block_pitch, span_offset, span_pitch, padding: [0; 2] };
        let grid = buffers::create_uniform(device, "bcn grid", bytemuck::bytes_of(&grid))?;

        let tables = self.tables.as_ref().map(Buffer::as_entire_binding);
        let resources = [grid.as_entire_binding(), blocks, spans].into_iter().chain(tables);
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        let bind_group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("bcn decode"),
            layout: &self.layout,
            entries: &entries,
        });

        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
            label: Some("bcn decode"),
            timestamp_writes: None,
        });
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &bind_group, &[]);
        pass.dispatch_workgroups(
            invocations[0].div_ceil(WORKGROUP_SIZE[0]),
            invocations[1].div_ceil(WORKGROUP_SIZE[1]),
            1,
        );
        Ok(())
    }
}

impl Rows {
    /// The same rows from a later row, and from `bytes` into it.
    pub fn advance(&self, rows: u32, bytes: u64) -> Self {
        Self { offset: self.offset + u64::from(rows) * self.pitch + bytes, ..self.clone() }
    }

    /// For a copy to or from one slice of a texture.
    pub fn as_copy(&self) -> wgpu::TexelCopyBufferInfo<'_> {
        let layout = wgpu::TexelCopyBufferLayout {
            offset: self.offset,
            bytes_per_row: Some(self.pitch as u32),
            rows_per_image: None,
        };
        wgpu::TexelCopyBufferInfo { buffer: &self.buffer, layout }
    }

    /// A binding that covers a grid of elements, and the grid's offset and pitch in elements.
    fn bind(
        &self,
        [across, down]: [u64; 2],
        element_bytes: u64,
        alignment: u64,
    ) -> (wgpu::BindingResource<'_>, u32, u32) {
        let lead = self.offset % alignment;
        let size = NonZeroU64::new(lead + strided_bytes(down, self.pitch, across * element_bytes));
        let binding = wgpu::BufferBinding { buffer: &self.buffer, offset: self.offset - lead, size };
        (
            wgpu::BindingResource::Buffer(binding),
            (lead / element_bytes) as u32,
            (self.pitch / element_bytes) as u32,
        )
    }
}
