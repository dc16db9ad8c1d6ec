//! The library's values under JavaScript's names.

use bcn_wgpu::{AlphaMode, Channel, ColorSpace, DecodeOptions, Image, Layout};
use wasm_bindgen::JsValue;

use crate::names::shape_name;
use crate::object::object;

/// A `FileInfo`.
pub fn info(image: &Image<'_>) -> JsValue {
    let (layout, metadata) = (image.layout(), image.metadata());
    object! {
        ..self::layout(layout),
        container: metadata.container.map(|container| container.to_string()),
        colorSpace: if metadata.color_space == ColorSpace::Srgb { "srgb" } else { "linear" },
        alphaMode: alpha_mode(metadata.alpha_mode),
        bottomUp: metadata.bottom_up,
        rightToLeft: metadata.right_to_left,
        swizzle: metadata.swizzle.map_or("rgba".into(), |swizzle| String::from_iter(swizzle.map(Channel::letter))),
        normalMap: metadata.normal_map,
        compressedBytes: layout.compressed_bytes() as f64,
        decodedBytes: layout.decoded_bytes(DecodeOptions::new()) as f64,
        warnings: metadata.warnings.iter().map(|warning| JsValue::from(warning.to_string())).collect::<Vec<_>>(),
    }
}

/// A `Layout`.
pub fn layout(layout: Layout) -> JsValue {
    object! {
        format: layout.format().to_string(),
        width: layout.width(),
        height: layout.height(),
        depth: layout.depth(),
        shape: shape_name(layout.shape()),
        layers: layout.layer_count(),
        faces: layout.faces().map(JsValue::from).collect::<Vec<_>>(),
        levels: layout.mip_level_count(),
    }
}

fn alpha_mode(mode: AlphaMode) -> &'static str {
    match mode {
        AlphaMode::Premultiplied => "premultiplied",
        AlphaMode::Opaque => "opaque",
        AlphaMode::Custom => "custom",
        _ => "straight",
    }
}
