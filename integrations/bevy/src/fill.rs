//! Decoding an image into its texture, as far as a frame can afford.

use bcn_wgpu::wgpu;
use bcn_wgpu::{Decode, DecodeOptions, Decoder, Source, Target};
use bevy::prelude::*;
use bevy::render::texture::GpuImage;

use crate::gpu::Gpu;

/// A texture that may take several frames.
pub struct Filling {
    pub made: GpuImage,
    options: DecodeOptions,
    /// The next plane, and its next row of texels.
    next: (usize, u32),
}

impl Filling {
    pub fn new(made: GpuImage, options: DecodeOptions) -> Self {
        Self { made, options, next: (0, 0) }
    }

    /// Submits bands until `budget` is spent, or beyond if it `must_finish`, and gives whether that was all. The unit is [`Decode::cost`].
    pub fn advance(
        &mut self,
        gpu: &Gpu<'_>,
        decoder: &Decoder,
        blocks: &bcn_wgpu::Image<'_>,
        budget: &mut f64,
        must_finish: bool,
    ) -> bcn_wgpu::Result<bool> {
        let layout = blocks.layout();
        let submit = |decodes: Vec<Decode<'_>>| {
            if decodes.is_empty() {
                return Ok(());
            }
            let mut encoder = gpu.encoder();
            decoder.record_batch(&mut encoder, decodes).map(|()| _ = gpu.queue.submit([encoder.finish()]))
        };
        let (mut batch, mut batch_cost) = (Vec::new(), 0.0);
        for (index, plane) in blocks.planes().skip(self.next.0) {
            let z = index.layer * layout.face_count() + index.face + index.slice;
            let band = |y: u32, height: u32| -> bcn_wgpu::Result<Decode<'_>> {
                let [width, height] = [plane.width(), height.min(plane.height() - y)];
                let source = Source::Bytes(plane.crop([0, y], [width, height])?.bytes(), default());
                let (mip_level, origin) = (index.level, wgpu::Origin3d { x: 0, y, z });
                let target =
                    wgpu::TexelCopyTextureInfo { mip_level, origin, ..self.made.texture.as_image_copy() };
                let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
                Ok(Decode::new(layout.format(), source, Target::Texture(target), size).options(self.options))
            };
            let row_cost = band(0, 4)?.cost();
            while self.next.1 < plane.height() {
                let allowance = if must_finish { 1.0 } else { *budget };
                if allowance <= 0.0 {
                    return submit(batch).map(|()| false);
                }
                // A driver ends a submission that runs for too long.
                if batch_cost + row_cost > 1.0 {
                    submit(std::mem::take(&mut batch))?;
                    batch_cost = 0.0;
                }
                let rows = (allowance.min(1.0 - batch_cost) / row_cost) as u32;
                let height = rows.max(1).saturating_mul(4).min(plane.height());
                let decode = band(self.next.1, height)?;
                (batch_cost, *budget) = (batch_cost + decode.cost(), *budget - decode.cost());
                batch.push(decode);
                self.next.1 += height;
            }
            self.next = (self.next.0 + 1, 0);
        }
        submit(batch).map(|()| true)
    }
}
