//! The render world's decoder, whose kernels are built in the background.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use bcn_wgpu::{DecodeOptions, Decoder, Format};
use bevy::prelude::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::tasks::AsyncComputeTaskPool;

#[derive(Resource)]
pub struct Kernels {
    pub decoder: Arc<Decoder>,
    /// Each is set when its kernel is built.
    builds: HashMap<(Format, DecodeOptions), Arc<OnceLock<()>>>,
}

pub fn start(mut commands: Commands, device: Res<RenderDevice>, queue: Res<RenderQueue>) {
    let decoder = Arc::new(Decoder::new(device.wgpu_device(), &queue));
    commands.insert_resource(Kernels { decoder, builds: HashMap::new() });
}

impl Kernels {
    /// The first call for a kernel starts to build it, which takes a driver many frames' time.
    pub fn is_ready(&mut self, format: Format, options: DecodeOptions) -> bool {
        let build = self.builds.entry((format, options)).or_insert_with(|| {
            let (build, decoder) = (Arc::<OnceLock<()>>::default(), self.decoder.clone());
            let done = build.clone();
            let task = async move {
                // Only a lost device fails, and Bevy reports that.
                let _ = decoder.warm_up(&[format], options);
                done.get_or_init(|| ());
            };
            AsyncComputeTaskPool::get().spawn(task).detach();
            build
        });
        build.get().is_some()
    }
}
