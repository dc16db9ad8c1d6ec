//! The file, and what the device made of it.

use bcn_wgpu::{AlphaMode, ColorSpace, Route};

use super::Fact;
use crate::document::Document;
use crate::gpu::Gpu;
use crate::method::Method;

pub fn of(gpu: &Gpu, document: &Document) -> Vec<Fact> {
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
    let mut facts = vec![("Texture", layout.to_string()), ("File", kind.join(", "))];
    facts.extend(document.warnings.iter().map(|warning| ("Warning", warning.clone())));
    facts.push(("Adapter", format!("{} {}", gpu.api(), gpu.info.name)));
    if let Some(decoded) = document.shown() {
        let (route, format) = (decoded.texture.route(), format_name(decoded.texture.texture().format()));
        facts.push(("Route", format!("{}, to {format}", Method::Decoded(route))));

        let layers = u64::from(layout.layer_count());
        let (texture, blocks) = (size(decoded.bytes * layers), size(layout.compressed_bytes()));
        facts.push(("Memory", format!("{texture} as a texture with all levels and layers, without what a driver adds. Its BC blocks are {blocks}")));

        let per_layer = if layers > 1 { " per layer" } else { "" };
        let (name, what) = match route {
            Route::Native => ("Upload time", "on the CPU"),
            Route::Kernels if gpu.has_timestamps() => {
                ("Decode time", "with the upload, by the GPU's timestamps")
            }
            _ => ("Decode time", "with the upload"),
        };
        let time =
            decoded.time.get().map(|time| format!("{:.2} ms{per_layer}, {what}", time.as_secs_f64() * 1e3));
        facts.push((name, time.unwrap_or_else(|| "measuring".into())));
    }
    facts.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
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
