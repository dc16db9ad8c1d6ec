//! Taking the images that the GPU cannot sample from Bevy, and giving it their textures.
//!
//! An image has no `GpuImage` until its texels are submitted, so nothing draws it empty.

use std::sync::atomic::Ordering;

use bcn_wgpu::wgpu::{self, TextureUsages};
use bcn_wgpu::{
    Blueprint, ColorSpace, Decode, DecodeOptions, Decoder, Route, Source, Target, TextureOptions,
};
use bevy::ecs::system::SystemParam;
use bevy::image::ImageSampler;
use bevy::prelude::*;
use bevy::render::render_asset::{ExtractedAssets, RenderAssetBytesPerFrameLimiter, RenderAssets};
use bevy::render::renderer::{RenderAdapterInfo, RenderDevice, RenderQueue};
use bevy::render::texture::{DefaultImageSampler, GpuImage};

use crate::blocks;
use crate::kernels::Kernels;

/// The images that wait for a kernel, or for room in the upload budget.
#[derive(Resource)]
pub struct Queue {
    images: Vec<(AssetId<Image>, Image)>,
    keep_compressed: bool,
}

impl Queue {
    pub fn new(keep_compressed: bool) -> Self {
        Self { images: Vec::new(), keep_compressed }
    }
}

#[derive(SystemParam)]
pub struct Gpu<'w> {
    device: Res<'w, RenderDevice>,
    queue: Res<'w, RenderQueue>,
    adapter: Res<'w, RenderAdapterInfo>,
    default_sampler: Res<'w, DefaultImageSampler>,
}

pub fn take_images(
    mut extracted: ResMut<ExtractedAssets<GpuImage>>,
    mut queue: ResMut<Queue>,
    kernels: Res<Kernels>,
    gpu: Gpu,
) {
    queue.images.retain(|(id, _)| !extracted.removed.contains(id) && !extracted.added.contains(id));
    let needs_us = |(_, image): &mut (AssetId<Image>, Image)| {
        blocks::from_image(image).is_some_and(|(blocks, color_space)| {
            let native = gpu.options(image, color_space).route(Route::Native);
            blocks.and_then(|blocks| kernels.decoder.blueprint(&blocks, native)).is_err()
        })
    };
    queue.images.extend(extracted.extracted.extract_if(.., needs_us));
}

pub fn decode_images(
    mut queue: ResMut<Queue>,
    mut kernels: ResMut<Kernels>,
    mut textures: ResMut<RenderAssets<GpuImage>>,
    budget: Res<RenderAssetBytesPerFrameLimiter>,
    gpu: Gpu,
) {
    if queue.images.is_empty() {
        return kernels.decoder.release_scratch();
    }
    let keep_compressed = queue.keep_compressed;
    // Gives whether the image is done.
    let mut decode = |id: AssetId<Image>, image: &Image| -> bcn_wgpu::Result<bool> {
        let Some((blocks, color_space)) = blocks::from_image(image) else { return Ok(true) };
        let (blocks, options) = (blocks?, gpu.options(image, color_space).keep_compressed(keep_compressed));
        let blueprint = kernels.decoder.blueprint(&blocks, options)?;
        let is_ready =
            kernels.is_ready(blocks.layout().format(), DecodeOptions::new().output(blueprint.output()));
        if !is_ready
            || budget.max_bytes.is_some_and(|most| budget.bytes_written.load(Ordering::Relaxed) >= most)
        {
            return Ok(false);
        }
        // Materials keep their bind groups over a reload, so they see it only if the texture stays.
        let old = textures.get(id).filter(|old| old.texture_descriptor == *blueprint.descriptor());
        let made = gpu.allocate(image, &blueprint, old);
        gpu.fill(&kernels.decoder, &made.texture, &blocks, &blueprint)?;
        textures.insert(id, made);
        if budget.max_bytes.is_some() {
            budget.bytes_written.fetch_add(blueprint.bytes() as usize, Ordering::Relaxed);
        }
        Ok(true)
    };
    queue.images.retain(|(id, image)| match decode(*id, image) {
        Ok(is_done) => !is_done,
        // It waits for the next device.
        Err(bcn_wgpu::Error::DeviceLost) => true,
        Err(error) => {
            error!("the image {id} cannot be drawn: {error}");
            false
        }
    });
}

impl Gpu<'_> {
    fn options(&self, image: &Image, color_space: ColorSpace) -> TextureOptions<'static> {
        let mut usage = image.texture_descriptor.usage;
        // Every image asks for it, and on GL no compressed texture can be copied from.
        if self.adapter.backend == wgpu::Backend::Gl {
            usage -= TextureUsages::COPY_SRC;
        }
        let options = TextureOptions::new().usage(usage).color_space(color_space);
        image.texture_descriptor.label.map_or(options, |label| options.label(label))
    }

    fn allocate(&self, image: &Image, blueprint: &Blueprint<'static>, old: Option<&GpuImage>) -> GpuImage {
        let texture =
            old.map_or_else(|| self.device.create_texture(blueprint.descriptor()), |old| old.texture.clone());
        let mut view = image.texture_view_descriptor.clone().unwrap_or_default();
        view.format = None;
        // On GL an array can have unused layers at its end.
        let layers = image.texture_descriptor.array_layer_count();
        if layers != texture.depth_or_array_layers() && texture.dimension() == wgpu::TextureDimension::D2 {
            view.array_layer_count.get_or_insert(layers.saturating_sub(view.base_array_layer));
        }
        let old_view = old.filter(|old| old.texture_view_descriptor.as_ref() == Some(&view));
        GpuImage {
            texture_view: old_view.map_or_else(|| texture.create_view(&view), |old| old.texture_view.clone()),
            texture,
            sampler: match &image.sampler {
                ImageSampler::Default => (**self.default_sampler).clone(),
                ImageSampler::Descriptor(descriptor) => self.device.create_sampler(&descriptor.as_wgpu()),
            },
            texture_descriptor: blueprint.descriptor().clone(),
            texture_view_descriptor: Some(view),
            had_data: true,
        }
    }

    fn fill(
        &self,
        decoder: &Decoder,
        texture: &wgpu::Texture,
        blocks: &bcn_wgpu::Image<'_>,
        blueprint: &Blueprint<'_>,
    ) -> bcn_wgpu::Result<()> {
        let (layout, options) = (blocks.layout(), DecodeOptions::new().output(blueprint.output()));
        let (mut batch, mut cost) = (Vec::new(), 0.0);
        for (index, plane) in blocks.planes() {
            let z = index.layer * layout.face_count() + index.face + index.slice;
            let band = |y: u32, height: u32| -> bcn_wgpu::Result<Decode<'_>> {
                let size = wgpu::Extent3d {
                    width: plane.width(),
                    height: height.min(plane.height() - y),
                    depth_or_array_layers: 1,
                };
                let source = Source::Bytes(plane.crop([0, y], [size.width, size.height])?.bytes(), default());
                let origin = wgpu::Origin3d { x: 0, y, z };
                let target =
                    wgpu::TexelCopyTextureInfo { mip_level: index.level, origin, ..texture.as_image_copy() };
                Ok(Decode::new(layout.format(), source, Target::Texture(target), size).options(options))
            };
            // A driver ends a submission that runs for too long.
            let height = ((1.0 / band(0, 4)?.cost()) as u32).max(1).saturating_mul(4);
            for y in (0..plane.height()).step_by(height as usize) {
                let decode = band(y, height)?;
                cost += decode.cost();
                if cost > 1.0 {
                    self.submit(decoder, std::mem::take(&mut batch))?;
                    cost = decode.cost();
                }
                batch.push(decode);
            }
        }
        self.submit(decoder, batch)
    }

    fn submit(&self, decoder: &Decoder, decodes: Vec<Decode<'_>>) -> bcn_wgpu::Result<()> {
        let mut encoder =
            self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("bevy_bcn") });
        decoder.record_batch(&mut encoder, decodes)?;
        self.queue.submit([encoder.finish()]);
        Ok(())
    }
}
