//! Building kernels on first use, and dispatching them.

use std::collections::BTreeMap;
use std::num::NonZeroU64;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use wgpu::{BindingResource, Buffer, Device, ErrorFilter};

use super::buffers::{Buffers, Lease};
use super::commands::Commands;
use super::job::Rows;
use super::wait::catch;
use crate::error::{Error, Result};
use crate::format::Codec;
use crate::layout::strided_bytes;
use crate::shader::{self, WORKGROUP_SIZE};

/// Twin of `Grid` in shaders/grid.wgsl.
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

/// The most grids in one uniform buffer.
const GRIDS_PER_BUFFER: u64 = 256;

/// One run of a kernel. Offsets and pitches are multiples of a block and of a span.
pub(super) struct Dispatch {
    /// In blocks.
    pub size: [u32; 2],
    pub blocks: Rows,
    pub spans: Rows,
}

#[derive(Debug)]
pub(super) struct Pipelines {
    device: Device,
    /// The lock is not held while compiling, so threads wait only for the kernel that they need.
    kernels: Mutex<BTreeMap<Codec, Arc<OnceLock<Result<Kernel>>>>>,
    /// On GL a compilation locks every thread out of the device, and wgpu panics in one that waits for
    /// 6 s. Taking turns here means that none waits for more than one compilation.
    gl_turn: Option<Mutex<()>>,
}

#[derive(Clone, Debug)]
struct Kernel {
    pipeline: wgpu::ComputePipeline,
    layout: wgpu::BindGroupLayout,
    tables: Option<Lease>,
}

/// Whether a device with these limits can run every decoding kernel.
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
    pub fn new(device: &Device, backend: wgpu::Backend) -> Self {
        let gl_turn = (backend == wgpu::Backend::Gl).then(Mutex::default);
        Self { device: device.clone(), kernels: Mutex::default(), gl_turn }
    }

    /// Builds a kernel, once. [`Error::FaultyKernel`] has the message of a driver that refuses.
    pub fn build(&self, buffers: &Buffers, codec: Codec) -> Result<()> {
        self.get(buffers, codec).map(drop)
    }

    fn get(&self, buffers: &Buffers, codec: Codec) -> Result<Kernel> {
        let compile = || self.compile(buffers, codec, shader::source(codec), shader::table_bytes(codec));
        self.slot(codec).get_or_init(compile).clone()
    }

    /// Builds a kernel from another source or other tables, to stand for one that a driver miscompiles.
    #[cfg(test)]
    pub fn plant(&self, buffers: &Buffers, codec: Codec, source: String, tables: Option<Vec<u8>>) {
        self.slot(codec).set(self.compile(buffers, codec, source, tables)).expect("not built yet");
    }

    fn slot(&self, codec: Codec) -> Arc<OnceLock<Result<Kernel>>> {
        self.kernels.lock().unwrap_or_else(PoisonError::into_inner).entry(codec).or_default().clone()
    }

    fn compile(
        &self,
        buffers: &Buffers,
        codec: Codec,
        source: String,
        tables: Option<Vec<u8>>,
    ) -> Result<Kernel> {
        let _turn = self.gl_turn.as_ref().map(Mutex::lock);
        let tables = tables.map(|bytes| buffers.create_uniform("bcn tables", &bytes)).transpose()?;
        let (device, label) = (&self.device, format!("bcn {codec}"));
        let create = || {
            let source = wgpu::ShaderSource::Wgsl(source.into());
            let module =
                device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(&label), source });
            let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(&label),
                layout: None,
                module: &module,
                entry_point: Some("main"),
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                cache: None,
            });
            Kernel { layout: pipeline.get_bind_group_layout(0), pipeline, tables }
        };
        // A compiler's refusal is an internal error. It comes first, as it makes the later calls invalid.
        let built = catch(device, ErrorFilter::Internal, || catch(device, ErrorFilter::Validation, create));
        built.flatten().map_err(|error| {
            let words: Vec<_> = error.to_string().split_whitespace().map(String::from).collect();
            Error::FaultyKernel { reason: words.join(" ") }
        })
    }

    /// Records one compute pass with all the dispatches.
    pub fn run(
        &self,
        commands: &mut impl Commands,
        buffers: &Buffers,
        limits: &wgpu::Limits,
        codec: Codec,
        dispatches: &[Dispatch],
    ) -> Result<()> {
        let kernel = self.get(buffers, codec)?;
        let tables = kernel.tables.clone().map(|tables| commands.hold(tables));
        let grid_bytes = size_of::<Grid>();
        let stride = grid_bytes.max(limits.min_uniform_buffer_offset_alignment as usize);
        let per_buffer = (limits.max_buffer_size / stride as u64).min(GRIDS_PER_BUFFER) as usize;

        let mut bind_groups = Vec::new();
        for dispatches in dispatches.chunks(per_buffer) {
            let bound: Vec<_> = dispatches.iter().map(|dispatch| dispatch.bind(codec, limits)).collect();
            let mut grids = vec![0; (bound.len() - 1) * stride + grid_bytes];
            for (place, (grid, _)) in grids.chunks_mut(stride).zip(&bound) {
                place[..grid_bytes].copy_from_slice(bytemuck::bytes_of(grid));
            }
            // A new buffer: one that we kept would be overwritten before the caller submits.
            let grids = commands.hold(buffers.create_uniform("bcn grids", &grids)?);
            for (offset, (_, storage)) in (0..).step_by(stride).zip(bound) {
                let resources = [range(&grids, offset, grid_bytes as u64)].into_iter().chain(storage);
                let resources = resources.chain(tables.as_ref().map(Buffer::as_entire_binding));
                bind_groups.push(self.bind_group(&kernel, resources));
            }
        }

        let descriptor = wgpu::ComputePassDescriptor { label: Some("bcn decode"), timestamp_writes: None };
        let mut pass = commands.encoder().begin_compute_pass(&descriptor);
        pass.set_pipeline(&kernel.pipeline);
        for (Dispatch { size: [across, down], .. }, bind_group) in dispatches.iter().zip(&bind_groups) {
            pass.set_bind_group(0, bind_group, &[]);
            let [group_width, group_height] = WORKGROUP_SIZE;
            pass.dispatch_workgroups(
                codec.spans(*across).div_ceil(group_width),
                down.div_ceil(group_height),
                1,
            );
        }
        Ok(())
    }

    fn bind_group<'a>(
        &self,
        kernel: &Kernel,
        resources: impl Iterator<Item = BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("bcn decode"),
            layout: &kernel.layout,
            entries: &entries,
        })
    }
}

impl Dispatch {
    /// Its grid, and the two storage bindings that the grid counts from.
    fn bind(&self, codec: Codec, limits: &wgpu::Limits) -> (Grid, [BindingResource<'_>; 2]) {
        let alignment = limits.min_storage_buffer_offset_alignment.into();
        let size @ [across, down] = self.size;
        let (blocks, block_offset, block_pitch) =
            bind_rows(&self.blocks, size, codec.block_bytes(), alignment);
        let (spans, span_offset, span_pitch) = bind_rows(
            &self.spans,
            [codec.spans(across), codec.cells(4 * down)],
            codec.span_bytes(),
            alignment,
        );
        (Grid { size, block_offset, block_pitch, span_offset, span_pitch, padding: [0; 2] }, [blocks, spans])
    }
}

/// A binding that covers a grid of elements, and the grid's offset and pitch in elements.
fn bind_rows(
    rows: &Rows,
    size: [u32; 2],
    element_bytes: u64,
    alignment: u64,
) -> (BindingResource<'_>, u32, u32) {
    let [across, down] = size.map(u64::from);
    let lead = rows.offset % alignment;
    let length = lead + strided_bytes(down, rows.pitch, across * element_bytes);
    let binding = range(&rows.buffer, rows.offset - lead, length);
    (binding, (lead / element_bytes) as u32, (rows.pitch / element_bytes) as u32)
}

fn range(buffer: &Buffer, offset: u64, length: u64) -> BindingResource<'_> {
    BindingResource::Buffer(wgpu::BufferBinding { buffer, offset, size: NonZeroU64::new(length) })
}
