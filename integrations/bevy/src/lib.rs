#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod blocks;
mod embedded;
mod grid;
mod kernels;
mod loader;
mod prepare;

use bevy::prelude::*;
use bevy::render::render_asset::prepare_assets;
use bevy::render::texture::GpuImage;
use bevy::render::{Render, RenderApp, RenderStartup, RenderSystems};

pub use embedded::EmbeddedImagesPlugin;

use crate::loader::{BcnLoader, EXTENSIONS, UnderBevysName};

/// Loads BC1-BC7 from DDS, KTX and KTX2 files on any GPU. Add it after `DefaultPlugins`.
#[derive(Clone, Debug, Default)]
pub struct BcnPlugin {
    keep_compressed: bool,
}

impl BcnPlugin {
    /// Where the GPU lacks BC, gives up exactness for ASTC, EAC or RGB9E5, which take a half to a quarter of
    /// the memory.
    #[must_use]
    pub fn keep_compressed(mut self, keep: bool) -> Self {
        self.keep_compressed = keep;
        self
    }
}

impl Plugin for BcnPlugin {
    fn build(&self, app: &mut App) {
        app.preregister_asset_loader::<BcnLoader>(EXTENSIONS);
        let Some(render_app) = app.get_sub_app_mut(RenderApp) else { return };
        let systems = (prepare::take_images, prepare::decode_images).chain();
        render_app
            .insert_resource(prepare::Queue::new(self.keep_compressed))
            // This runs again for each new device.
            .add_systems(RenderStartup, kernels::start)
            .add_systems(
                Render,
                systems.in_set(RenderSystems::PrepareAssets).before(prepare_assets::<GpuImage>),
            );
    }

    fn finish(&self, app: &mut App) {
        let loader = BcnLoader::new(app.world());
        app.register_asset_loader(loader.clone()).register_asset_loader(UnderBevysName(loader));
    }
}
