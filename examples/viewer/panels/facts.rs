//! The file, and what the device made of it.

use bcn_wgpu::{AlphaMode, ColorSpace};
use eframe::egui::{RichText, Ui};

use super::{fact, grid};
use crate::document::Document;
use crate::gpu::Gpu;

pub fn show(ui: &mut Ui, gpu: &Gpu, document: &Document) {
    let (layout, metadata) = (document.image.layout(), document.image.metadata());
    let labels = [
        (metadata.color_space == ColorSpace::Srgb, "sRGB"),
        (metadata.alpha_mode == AlphaMode::Premultiplied, "premultiplied"),
        (metadata.alpha_mode == AlphaMode::Opaque, "opaque"),
        (metadata.bottom_up, "bottom-up"),
        (metadata.swizzle.is_some(), "swizzled"),
        (metadata.normal_map, "normal map"),
    ];
    let labels = labels.iter().filter(|(applies, _)| *applies).map(|(_, label)| label.to_string());
    let kind: Vec<String> = metadata.container.iter().map(ToString::to_string).chain(labels).collect();
    let warning_color = ui.visuals().warn_fg_color;

    grid(ui, "facts", |ui| {
        fact(ui, "Texture", layout.to_string());
        fact(ui, "File", kind.join(", "));
        for warning in &metadata.warnings {
            fact(ui, "Warning", RichText::new(warning.to_string()).color(warning_color));
        }
        fact(ui, "Adapter", format!("{} {}", gpu.api(), gpu.info.name));
        let Some(decoded) = document.shown() else { return };
        let texture = decoded.texture.texture();
        if texture.mip_level_count() < layout.mip_level_count() {
            fact(
                ui,
                "Warning",
                RichText::new("the largest levels do not fit this device").color(warning_color),
            );
        }
        let layers = u64::from(layout.layer_count());
        fact(ui, "Route", format!("{}, to {}", decoded.texture.route(), format_name(texture.format())));
        fact(
            ui,
            "Memory",
            format!("{} before, {} after", size(layout.compressed_bytes()), size(decoded.bytes * layers)),
        );
        let per_layer = if layers > 1 { " per layer" } else { "" };
        let time = decoded
            .time
            .get()
            .map(|time| format!("{:.1} ms{per_layer}, with the upload", time.as_secs_f64() * 1e3));
        fact(ui, "Decode time", time.unwrap_or_else(|| "measuring".into()));
    });
}

fn format_name(format: wgpu::TextureFormat) -> String {
    match format {
        wgpu::TextureFormat::Astc { channel, .. } => format!("Astc4x4{channel:?}"),
        other => format!("{other:?}"),
    }
}

fn size(bytes: u64) -> String {
    match bytes {
        0..1024 => format!("{bytes} B"),
        1024..0x10_0000 => format!("{} KiB", bytes >> 10),
        _ => format!("{:.1} MiB", bytes as f64 / f64::from(1 << 20)),
    }
}
