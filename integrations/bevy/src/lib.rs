#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod blocks;
mod embedded;
mod gpu;
mod grid;
mod kernels;
mod loader;
mod prepare;
mod textures;

use bevy::prelude::*;
use bevy::render::render_asset::prepare_assets;
use bevy::render::texture::GpuImage;
use bevy::render::view::create_surfaces;
use bevy::render::{Render, RenderApp, RenderStartup, RenderSystems};

pub use embedded::EmbeddedImagesPlugin;
pub use textures::BcnTextures;

use crate::loader::{BcnLoader, EXTENSIONS, UnderBevysName};

/// Loads BC1-BC7 from DDS, KTX and KTX2 files on any GPU. Add it after `DefaultPlugins`.
#[derive(Clone, Debug)]
pub struct BcnPlugin {
    keep_compressed: bool,
    as_small_as_bc: bool,
    work_per_frame: f64,
}

impl Default for BcnPlugin {
    fn default() -> Self {
        Self { keep_compressed: false, as_small_as_bc: false, work_per_frame: 0.25 }
    }
}

impl BcnPlugin {
    /// Where the GPU lacks BC, gives up exactness for ASTC, ETC2, EAC or RGB9E5, which take a half to an eighth
    /// of the memory. [`BcnTextures::keep_exact`] exempts single images.
    #[must_use]
    pub fn keep_compressed(mut self, keep: bool) -> Self {
        self.keep_compressed = keep;
        self
    }

    /// Like [`Self::keep_compressed`], but BC1 becomes ETC2, which is half the size of ASTC and loses far more.
    #[must_use]
    pub fn as_small_as_bc(mut self, small: bool) -> Self {
        self.as_small_as_bc = small;
        self
    }

    /// Bounds the decoding in one frame, in the unit of [`bcn_wgpu::Decode::cost`]. The default of 0.25 is about
    /// 4.8 million texels of BC7, or 130,000 if they become ASTC. `f64::INFINITY` lifts the bound.
    #[must_use]
    pub fn work_per_frame(mut self, cost: f64) -> Self {
        // Each frame then does at least one row of blocks.
        self.work_per_frame = cost.max(f64::MIN_POSITIVE);
        self
    }
}

impl Plugin for BcnPlugin {
    fn build(&self, app: &mut App) {
        let textures = BcnTextures::new();
        app.insert_resource(textures.clone()).preregister_asset_loader::<BcnLoader>(EXTENSIONS);
        let Some(render_app) = app.get_sub_app_mut(RenderApp) else { return };
        let take =
            prepare::take_images.in_set(RenderSystems::PrepareAssets).before(prepare_assets::<GpuImage>);
        // A submission that meets `Surface::configure` is an error.
        let decode = (prepare::decode_images, prepare::note_ready)
            .chain()
            .in_set(RenderSystems::PrepareViews)
            .after(prepare_assets::<GpuImage>)
            .after(create_surfaces);
        render_app
            .insert_resource(textures)
            .insert_resource(prepare::Queue::new(self.clone()))
            // These run again for each new device.
            .add_systems(RenderStartup, (kernels::start, prepare::start_over))
            .add_systems(Render, (take, decode));
    }

    fn finish(&self, app: &mut App) {
        let loader = BcnLoader::new(app.world());
        app.register_asset_loader(loader.clone()).register_asset_loader(UnderBevysName(loader));
    }
}
