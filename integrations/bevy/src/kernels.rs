//! The render world's decoder, whose kernels are built in the background and checked while frames go on.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use bcn_wgpu::{DecodeOptions, Decoder, Format, KernelCheck};
use bevy::prelude::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::tasks::AsyncComputeTaskPool;

#[derive(Resource)]
pub struct Kernels {
    pub decoder: Arc<Decoder>,
    checks: HashMap<(Format, DecodeOptions), Check>,
}

struct Check {
    /// It is set when the kernel is built.
    prepared: Arc<OnceLock<bcn_wgpu::Result<KernelCheck>>>,
    is_submitted: bool,
}

pub fn start(mut commands: Commands, device: Res<RenderDevice>, queue: Res<RenderQueue>) {
    let decoder = Arc::new(Decoder::new(device.wgpu_device(), &queue));
    commands.insert_resource(Kernels { decoder, checks: HashMap::new() });
}

impl Kernels {
    /// Whether the kernel has its verdict. If that is bad, the decoder uses the CPU in its place.
    ///
    /// The first call starts to build it, which takes a driver many frames' time. That task submits nothing, because a
    /// submission that meets `Surface::configure` is an error.
    pub fn is_ready(&mut self, (format, options): (Format, DecodeOptions)) -> bcn_wgpu::Result<bool> {
        let check = self.checks.entry((format, options)).or_insert_with(|| {
            let (prepared, decoder) = (Arc::<OnceLock<_>>::default(), self.decoder.clone());
            let slot = prepared.clone();
            let task = async move { _ = slot.set(decoder.prepare_check(format, options)) };
            AsyncComputeTaskPool::get().spawn(task).detach();
            Check { prepared, is_submitted: false }
        });
        let Some(prepared) = check.prepared.get() else { return Ok(false) };
        let prepared = prepared.as_ref().map_err(Clone::clone)?;
        if !check.is_submitted {
            self.decoder.submit_check(prepared)?;
            check.is_submitted = true;
        }
        Ok(prepared.is_done())
    }
}
