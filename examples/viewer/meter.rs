//! Numbers that only the GPU knows: the texel on show, and how far two textures differ.

use std::sync::{Arc, OnceLock};

use bcn_wgpu::{Format, Layout, PlaneIndex};
use eframe::egui;

use crate::gpu::Gpu;
use crate::method::Method;
use crate::platform;
use crate::view::Texel;

/// In texels. Twin of `TILE` in measure.wgsl.
pub const TILE: u32 = 32;
pub const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba32Uint;

type Pixels = Vec<Vec<[f32; 4]>>;

#[derive(Default)]
pub struct Readings {
    pub texel: Reading<(Method, PlaneIndex, Texel, f32)>,
    pub difference: Reading<([Method; 2], PlaneIndex)>,
}

/// The latest answer, with the question that it is for.
pub struct Reading<Question>(Option<(Question, Arc<OnceLock<Pixels>>)>);

impl<Question> Default for Reading<Question> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Question: PartialEq> Reading<Question> {
    pub fn get(&self, question: &Question) -> Option<&Pixels> {
        self.0.as_ref().filter(|(asked, _)| asked == question)?.1.get()
    }

    /// Has `draw` fill a target of that size, unless the answer is known or another is on its way.
    pub fn ask(
        &mut self,
        gpu: &Arc<Gpu>,
        context: &egui::Context,
        question: Question,
        size: [u32; 2],
        draw: impl FnOnce(&mut wgpu::RenderPass<'_>),
    ) {
        if self.0.as_ref().is_some_and(|(asked, answer)| *asked == question || answer.get().is_none()) {
            return;
        }
        let (_, answer) = self.0.insert((question, Arc::default()));
        let (buffer, pitch) = draw_to_buffer(gpu, size, draw);
        let (gpu, answer, context) = (gpu.clone(), answer.clone(), context.clone());
        platform::spawn(move || async move {
            let Some(bytes) = gpu.read(&buffer).await else { return };
            let row = |bytes: &[u8]| bytemuck::pod_collect_to_vec(&bytes[..16 * size[0] as usize]);
            answer.get_or_init(|| bytes.chunks(pitch).map(row).collect());
            context.request_repaint();
        });
    }
}

fn draw_to_buffer(
    gpu: &Gpu,
    [width, height]: [u32; 2],
    draw: impl FnOnce(&mut wgpu::RenderPass<'_>),
) -> (wgpu::Buffer, usize) {
    let target = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some("reading"),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: FORMAT,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
    });
    let pitch = (16 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let buffer = gpu.readable_buffer((pitch * height).into());
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    let view = &target.create_view(&Default::default());
    let attachment = wgpu::RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target: None,
        ops: Default::default(),
    };
    draw(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(attachment)],
        ..Default::default()
    }));
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(pitch), ..Default::default() };
    encoder.copy_texture_to_buffer(
        target.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
        target.size(),
    );
    gpu.queue.submit([encoder.finish()]);
    (buffer, pitch as usize)
}

/// The size of the target for a difference.
pub fn tiles(layout: Layout, level: u32) -> [u32; 2] {
    let [across, down, _] = layout.level_size(level).map(|side| side.div_ceil(TILE));
    [across * if layout.is_cube() { 6 } else { 1 }, down]
}

/// Measured as `bcn transcode` measures: alpha counts unless it is opaque throughout, and BC6H goes by its bit patterns.
pub fn describe_difference(layout: Layout, level: u32, tiles: &Pixels) -> String {
    /// In steps. Less is the rounding of floats.
    const NOISE: f32 = 0.005;
    let [width, height, _] = layout.level_size(level);
    let across = width.div_ceil(TILE) as usize;
    let of_faces = tiles
        .iter()
        .flat_map(|row| layout.faces().flat_map(move |face| &row[face as usize * across..][..across]));
    let (largest, squares, alpha) = of_faces.fold((0f32, 0.0, 0f32), |(largest, squares, alpha), tile| {
        (largest.max(tile[0]), squares + f64::from(tile[1]), alpha.max(tile[2]))
    });
    if largest < NOISE {
        return "Identical".into();
    }
    let (channels, range, unit) = match layout.format() {
        Format::Bc4Unorm => (1.0, 255.0, "of 255"),
        Format::Bc4Snorm => (1.0, 254.0, "of 254"),
        Format::Bc5Unorm => (2.0, 255.0, "of 255"),
        Format::Bc5Snorm => (2.0, 254.0, "of 254"),
        Format::Bc6hUfloat | Format::Bc6hFloat => (3.0, f64::from(0x7BFF), "steps of a half float"),
        _ => (3.0 + f64::from(alpha), 255.0, "of 255"),
    };
    let values = channels * f64::from(width) * f64::from(height) * f64::from(layout.face_count());
    let psnr = 10.0 * (range * range * values / squares).log10();
    format!("Largest error {} {unit}, PSNR {psnr:.1} dB", (largest * 100.0).round() / 100.0)
}
