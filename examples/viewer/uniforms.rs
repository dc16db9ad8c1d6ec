//! A document and its view, as the shader takes them.

use bcn_wgpu::{AlphaMode, Channel, ColorSpace, Format};

use crate::document::Document;
use crate::modes;
use crate::projection::Projection;

/// Twin of `Uniforms` in draw.wgsl.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::NoUninit)]
pub struct Uniforms {
    origin: [f32; 2],
    scale: [f32; 2],
    flip: [f32; 2],
    gaze: [f32; 2],
    swizzle: [u32; 4],
    level_size: [f32; 2],
    level: f32,
    slice: f32,
    face: u32,
    arrangement: u32,
    channels: u32,
    flags: u32,
    signed_channels: [f32; 2],
    gain: f32,
    amplification: f32,
    pointed: [f32; 2],
    pointed_face: u32,
    pixels_per_point: f32,
    mode_colors: [[f32; 4]; 16],
}

const ZERO: u32 = 4;
const ONE: u32 = 5;

impl Uniforms {
    pub fn new(
        document: &Document,
        projection: &Projection,
        skipped_levels: u32,
        pixels_per_point: f32,
        target: wgpu::TextureFormat,
    ) -> Self {
        let (view, layout, metadata) = (&document.view, document.image.layout(), document.image.metadata());
        let [width, height, depth] = layout.level_size(view.plane.level).map(|side| side as f32);
        // In the order of the flags' bits.
        let flags = [
            document.is_hdr(),
            metadata.color_space == ColorSpace::Srgb,
            metadata.alpha_mode == AlphaMode::Premultiplied,
            view.compared.is_some(),
            view.show_modes,
            target.is_srgb(),
            view.is_pinned,
        ];
        let pointed = document.pointed().unwrap_or_default();
        Self {
            origin: projection.origin.into(),
            scale: projection.scale.into(),
            flip: projection.flip.into(),
            gaze: view.gaze.into(),
            swizzle: swizzle(document),
            level_size: [width, height],
            level: (view.plane.level - skipped_levels) as f32,
            slice: (view.plane.slice as f32 + 0.5) / depth,
            face: view.plane.face,
            arrangement: view.arrangement as u32,
            channels: view.channels as u32,
            flags: flags.iter().rev().fold(0, |bits, &flag| bits << 1 | u32::from(flag)),
            signed_channels: match layout.format() {
                Format::Bc4Snorm => [1.0, 0.0],
                Format::Bc5Snorm => [1.0, 1.0],
                _ => [0.0, 0.0],
            },
            gain: view.exposure.exp2(),
            amplification: view.amplification,
            pointed: [pointed.x as f32, pointed.y as f32],
            pointed_face: pointed.face,
            pixels_per_point,
            mode_colors: std::array::from_fn(|mode| modes::color(mode).to_normalized_gamma_f32()),
        }
    }
}

fn swizzle(document: &Document) -> [u32; 4] {
    let metadata = document.image.metadata();
    let alpha = if metadata.alpha_mode == AlphaMode::Opaque { ONE } else { 3 };
    let source = |channel| match channel {
        Channel::Red => 0,
        Channel::Green => 1,
        Channel::Blue => 2,
        Channel::Alpha => alpha,
        Channel::One => ONE,
        _ => ZERO,
    };
    match (metadata.swizzle, document.image.layout().format()) {
        (Some(channels), _) => channels.map(source),
        (None, Format::Bc4Unorm | Format::Bc4Snorm) => [0, 0, 0, ONE],
        (None, _) => [0, 1, 2, alpha],
    }
}
