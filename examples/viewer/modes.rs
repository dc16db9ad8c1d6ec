//! The overlay that colours BC6H and BC7 blocks by mode.

use bcn_wgpu::{Image, PlaneIndex, reference};
use eframe::egui::Color32;
use wgpu::util::DeviceExt;

use crate::gpu::Gpu;

pub const RESERVED: usize = 15;

/// By mode number. Neighbouring modes are far apart in hue.
pub fn color(mode: usize) -> Color32 {
    if mode == RESERVED {
        return Color32::WHITE;
    }
    let value = if mode > 7 { 0.35 } else { 1.0 };
    eframe::egui::ecolor::Hsva::new((mode as f32 * 0.375) % 1.0, 0.95, value, 1.0).into()
}

pub struct ModeMap {
    pub plane: PlaneIndex,
    pub texture: wgpu::TextureView,
    /// The blocks in each mode.
    pub counts: [u32; 16],
}

impl ModeMap {
    /// Covers every face of one level, layer and slice.
    pub fn new(gpu: &Gpu, image: &Image<'_>, plane: PlaneIndex) -> Self {
        let layout = image.layout();
        // The first byte decides the mode.
        let mode_of: [u8; 256] = std::array::from_fn(|byte| {
            let mode = reference::inspect(layout.format(), &[byte as u8; 16]).ok().and_then(|info| info.mode);
            mode.map_or(RESERVED as u8, |mode| mode as u8)
        });
        let [across, down, _] = layout.level_size(plane.level).map(|side| side.div_ceil(4) as usize);
        let (width, height) = if layout.is_cube() { (3 * across, 2 * down) } else { (across, down) };
        let (mut modes, mut counts) = (vec![RESERVED as u8; width * height], [0; 16]);
        for face in layout.faces() {
            let corner = face as usize / 3 * down * width + face as usize % 3 * across;
            let rows =
                image.plane(PlaneIndex { face, ..plane }).into_iter().flat_map(|plane| plane.block_rows());
            for (blocks, modes) in rows.zip(modes[corner..].chunks_mut(width)) {
                for (block, mode) in blocks.chunks(16).zip(modes) {
                    *mode = mode_of[usize::from(block[0])];
                    counts[usize::from(*mode)] += 1;
                }
            }
        }
        Self { plane, texture: upload(gpu, [width as u32, height as u32], &modes), counts }
    }
}

pub fn upload(gpu: &Gpu, [width, height]: [u32; 2], modes: &[u8]) -> wgpu::TextureView {
    let descriptor = wgpu::TextureDescriptor {
        label: Some("modes"),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::R8Uint,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    gpu.device
        .create_texture_with_data(&gpu.queue, &descriptor, Default::default(), modes)
        .create_view(&Default::default())
}
