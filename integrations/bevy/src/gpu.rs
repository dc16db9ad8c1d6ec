//! Making the `GpuImage` of an image that the GPU cannot sample as it is.

use bcn_wgpu::wgpu::{self, AstcChannel, TextureFormat, TextureUsages};
use bcn_wgpu::{Blueprint, ColorSpace, TextureOptions};
use bevy::ecs::system::SystemParam;
use bevy::image::ImageSampler;
use bevy::prelude::*;
use bevy::render::render_resource::{
    Sampler, Texture, TextureDescriptor, TextureView, TextureViewDescriptor,
};
use bevy::render::renderer::{RenderAdapterInfo, RenderDevice, RenderQueue};
use bevy::render::texture::{DefaultImageSampler, GpuImage};
use bevy::tasks::futures::now_or_never;

#[derive(SystemParam)]
pub struct Gpu<'w> {
    pub device: Res<'w, RenderDevice>,
    pub queue: Res<'w, RenderQueue>,
    adapter: Res<'w, RenderAdapterInfo>,
    default_sampler: Res<'w, DefaultImageSampler>,
}

impl Gpu<'_> {
    pub fn options(&self, image: &Image, color_space: ColorSpace) -> TextureOptions<'static> {
        let mut usage = image.texture_descriptor.usage;
        // Every image asks for it, and on GL no compressed texture can be copied from.
        if self.adapter.backend == wgpu::Backend::Gl {
            usage -= TextureUsages::COPY_SRC;
        }
        let options = TextureOptions::new().usage(usage).color_space(color_space);
        image.texture_descriptor.label.map_or(options, |label| options.label(label))
    }

    /// As Bevy does, it keeps the old texture and view where it can. Materials keep their bind groups, so only then do
    /// they see a change.
    pub fn allocate(
        &self,
        image: &Image,
        blueprint: &Blueprint<'static>,
        old: Option<&GpuImage>,
    ) -> Result<GpuImage> {
        let same = old.filter(|old| fits(old, blueprint));
        let texture = same
            .map_or_else(|| self.device.create_texture(blueprint.descriptor()), |old| old.texture.clone());
        if let Some(old) = old.filter(|_| same.is_none() && image.data.is_none() && image.copy_on_resize) {
            self.copy_overlap(&old.texture, &texture);
        }

        let view = view_descriptor(image, blueprint);
        Ok(GpuImage {
            texture_view: match same.filter(|old| old.texture_view_descriptor.as_ref() == Some(&view)) {
                Some(old) => old.texture_view.clone(),
                None => self.create_view(&texture, &view)?,
            },
            texture,
            sampler: self.sampler(image),
            texture_descriptor: as_bevy_is_told(blueprint.descriptor()),
            texture_view_descriptor: Some(view),
            had_data: image.data.is_some(),
        })
    }

    /// What can be drawn while a changed image waits. The UI binds what it finds in the frame of the change, and never
    /// looks again. So that is the old picture only if the new one will come through the same view.
    pub fn stand_in(&self, image: &Image, blueprint: &Blueprint<'static>, old: GpuImage) -> Option<GpuImage> {
        let keeps_view =
            fits(&old, blueprint) && old.texture_view_descriptor == Some(view_descriptor(image, blueprint));
        keeps_view.then(|| GpuImage { sampler: self.sampler(image), ..old })
    }

    fn sampler(&self, image: &Image) -> Sampler {
        match &image.sampler {
            ImageSampler::Default => (**self.default_sampler).clone(),
            ImageSampler::Descriptor(descriptor) => self.device.create_sampler(&descriptor.as_wgpu()),
        }
    }

    /// The game chooses the view, and an error that nobody catches would end the game.
    fn create_view(&self, texture: &Texture, view: &TextureViewDescriptor<'_>) -> Result<TextureView> {
        let scope = self.device.wgpu_device().push_error_scope(wgpu::ErrorFilter::Validation);
        let view = texture.create_view(view);
        now_or_never(scope.pop()).flatten().map_or(Ok(view), |error| Err(error.to_string().into()))
    }

    fn copy_overlap(&self, old: &Texture, new: &Texture) {
        let is_alike = (old.format(), old.dimension()) == (new.format(), new.dimension());
        if !is_alike || !old.usage().contains(TextureUsages::COPY_SRC) {
            return warn!("a resized image starts empty, as its old texture cannot be copied");
        }
        let size = wgpu::Extent3d {
            width: old.width().min(new.width()),
            height: old.height().min(new.height()),
            depth_or_array_layers: old.depth_or_array_layers().min(new.depth_or_array_layers()),
        };
        let mut encoder = self.device.create_command_encoder(&default());
        encoder.copy_texture_to_texture(old.as_image_copy(), new.as_image_copy(), size);
        self.queue.submit([encoder.finish()]);
    }
}

fn fits(old: &GpuImage, blueprint: &Blueprint<'static>) -> bool {
    old.texture_descriptor == as_bevy_is_told(blueprint.descriptor())
        && old.texture.format() == blueprint.descriptor().format
}

fn view_descriptor(image: &Image, blueprint: &Blueprint<'static>) -> TextureViewDescriptor<'static> {
    let mut view = image.texture_view_descriptor.clone().unwrap_or_default();
    view.format = None;
    // On GL an array can have unused layers at its end.
    let layers = image.texture_descriptor.array_layer_count();
    if layers != blueprint.descriptor().array_layer_count() {
        view.array_layer_count.get_or_insert(layers.saturating_sub(view.base_array_layer));
    }
    view
}

/// Bevy takes a normal map in linear ASTC to have two components, and rebuilds a Z that can be NaN. Ours have all three,
/// as BC7 has, whose blocks are of the same size.
fn as_bevy_is_told(descriptor: &TextureDescriptor<'static>) -> TextureDescriptor<'static> {
    let format = match descriptor.format {
        TextureFormat::Astc { channel: AstcChannel::Unorm, .. } => TextureFormat::Bc7RgbaUnorm,
        format => format,
    };
    TextureDescriptor { format, ..descriptor.clone() }
}
