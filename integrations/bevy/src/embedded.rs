//! Letting BC images through Bevy's glTF loader.

use bevy::image::{CompressedImageFormatSupport, CompressedImageFormats};
use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;

/// With [`BcnPlugin`](crate::BcnPlugin), also loads BC images that are embedded in a glTF file.
///
/// Add it as `DefaultPlugins.build().add_before::<GltfPlugin>(EmbeddedImagesPlugin::default())`. Bevy reads
/// those itself, so it needs its `dds` or `ktx2` feature. Embedded Basis Universal images then become BC
/// too, on their way to what the GPU has, which is why this is not the default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EmbeddedImagesPlugin;

impl Plugin for EmbeddedImagesPlugin {
    fn build(&self, _: &mut App) {}

    /// `GltfPlugin` reads the claim in its own `finish`.
    fn finish(&self, app: &mut App) {
        if let Some(mut support) = app.world_mut().get_resource_mut::<CompressedImageFormatSupport>() {
            support.0 |= CompressedImageFormats::BC;
        }
    }

    fn cleanup(&self, app: &mut App) {
        if let Some(features) = app.world().get_resource::<RenderDevice>().map(RenderDevice::features) {
            app.insert_resource(CompressedImageFormatSupport(CompressedImageFormats::from_features(
                features,
            )));
        }
    }
}
