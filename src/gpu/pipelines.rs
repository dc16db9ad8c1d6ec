//! Building kernels on first use, and dispatching them.

use std::collections::BTreeMap;
use std::num::NonZeroU64;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use wgpu::{BindingResource, Buffer, Device, ErrorFilter};

use super::buffers::{Buffers, Lease};
use super::commands::Commands;
use super::wait::catch;
use crate::error::{Error, Result};
use crate::format::Codec;
use crate::parts::Parts;
use crate::plan::{Binding, Dispatch, Pass};

/// The most grids in one uniform buffer.
const GRIDS_PER_BUFFER: u64 = 256;

#[derive(Debug)]
pub(super) struct Pipelines {
    device: Device,
    parts: &'static Parts,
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

impl Pipelines {
    pub fn new(device: &Device, backend: wgpu::Backend, parts: &'static Parts) -> Self {
        let gl_turn = (backend == wgpu::Backend::Gl).then(Mutex::default);
        Self { device: device.clone(), parts, kernels: Mutex::default(), gl_turn }
    }

    /// Builds a kernel, once. [`Error::FaultyKernel`] has the message of a driver that refuses.
    pub fn build(&self, buffers: &Buffers, codec: Codec) -> Result<()> {
        self.get(buffers, codec).map(drop)
    }

    fn get(&self, buffers: &Buffers, codec: Codec) -> Result<Kernel> {
        let (format, options) = (codec.format, codec.options());
        let compile = || {
            self.compile(
                buffers,
                codec,
                self.parts.wgsl(format, options)?,
                self.parts.tables(format, options)?,
            )
        };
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

    /// Records a compute pass with all of a pass's dispatches. `buffers_of` finds the buffers of each one's bindings.
    pub fn dispatch<'a>(
        &self,
        commands: &mut impl Commands,
        buffers: &Buffers,
        limits: &wgpu::Limits,
        Pass { codec, dispatches, .. }: &Pass,
        buffers_of: impl Fn(Binding, Binding) -> [&'a Buffer; 2],
    ) -> Result<()> {
        let kernel = self.get(buffers, *codec)?;
        let tables = kernel.tables.clone().map(|tables| commands.hold(tables));
        let grid_bytes = size_of_val(&dispatches[0].grid);
        let stride = grid_bytes.max(limits.min_uniform_buffer_offset_alignment as usize);
        let per_buffer = (limits.max_buffer_size / stride as u64).min(GRIDS_PER_BUFFER) as usize;

        let mut bind_groups = Vec::new();
        for dispatches in dispatches.chunks(per_buffer) {
            let mut grids = vec![0; (dispatches.len() - 1) * stride + grid_bytes];
            for (place, dispatch) in grids.chunks_mut(stride).zip(dispatches) {
                place[..grid_bytes].copy_from_slice(bytemuck::bytes_of(&dispatch.grid));
            }
            // A new buffer: one that we kept would be overwritten before the caller submits.
            let grids = commands.hold(buffers.create_uniform("bcn grids", &grids)?);
            for (offset, &Dispatch { input, output, .. }) in (0..).step_by(stride).zip(dispatches) {
                let [blocks, spans] = buffers_of(input, output);
                let resources = [
                    range(&grids, offset, grid_bytes as u64),
                    range(blocks, input.offset, input.size),
                    range(spans, output.offset, output.size),
                ];
                let resources = resources.into_iter().chain(tables.as_ref().map(Buffer::as_entire_binding));
                bind_groups.push(self.bind_group(&kernel, resources));
            }
        }

        let descriptor = wgpu::ComputePassDescriptor { label: Some("bcn decode"), timestamp_writes: None };
        let mut pass = commands.encoder().begin_compute_pass(&descriptor);
        pass.set_pipeline(&kernel.pipeline);
        for (&Dispatch { workgroups: [across, down], .. }, bind_group) in dispatches.iter().zip(&bind_groups)
        {
            pass.set_bind_group(0, bind_group, &[]);
            pass.dispatch_workgroups(across, down, 1);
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

fn range(buffer: &Buffer, offset: u64, length: u64) -> BindingResource<'_> {
    BindingResource::Buffer(wgpu::BufferBinding { buffer, offset, size: NonZeroU64::new(length) })
}
