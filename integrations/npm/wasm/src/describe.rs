//! The library's values under JavaScript's and WebGPU's names.

use bcn_wgpu::wgpu::{AstcChannel, TextureFormat};
use bcn_wgpu::{AlphaMode, Channel, ColorSpace, DecodeOptions, Image, Shape};
use wasm_bindgen::JsValue;

use crate::object::object;

/// A `FileInfo`.
pub fn info(image: &Image<'_>) -> JsValue {
    let (layout, metadata) = (image.layout(), image.metadata());
    object! {
        container: metadata.container.map(|container| container.to_string()),
        format: layout.format().to_string(),
        width: layout.width(),
        height: layout.height(),
        depth: layout.depth(),
        shape: shape(layout.shape()),
        layers: layout.layer_count(),
        faces: layout.faces().map(JsValue::from).collect::<Vec<_>>(),
        levels: layout.mip_level_count(),
        colorSpace: if metadata.color_space == ColorSpace::Srgb { "srgb" } else { "linear" },
        alphaMode: alpha_mode(metadata.alpha_mode),
        bottomUp: metadata.bottom_up,
        rightToLeft: metadata.right_to_left,
        swizzle: metadata.swizzle.map_or("rgba".into(), |swizzle| String::from_iter(swizzle.map(letter))),
        normalMap: metadata.normal_map,
        compressedBytes: layout.compressed_bytes() as f64,
        decodedBytes: layout.decoded_bytes(DecodeOptions::new()) as f64,
        warnings: metadata.warnings.iter().map(|warning| JsValue::from(warning.to_string())).collect::<Vec<_>>(),
    }
}

fn shape(shape: Shape) -> &'static str {
    match shape {
        Shape::D2Array(_) => "2d-array",
        Shape::Cube | Shape::PartialCube(_) => "cube",
        Shape::CubeArray(_) => "cube-array",
        Shape::D3(_) => "3d",
        Shape::D3Array { .. } => "3d-array",
        _ => "2d",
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

fn letter(channel: Channel) -> char {
    match channel {
        Channel::Red => 'r',
        Channel::Green => 'g',
        Channel::Blue => 'b',
        Channel::Alpha => 'a',
        Channel::Zero => '0',
        _ => '1',
    }
}

/// Of a linear format that the library can give.
pub fn format_name(format: TextureFormat) -> &'static str {
    use TextureFormat::*;
    match format {
        Bc1RgbaUnorm => "bc1-rgba-unorm",
        Bc2RgbaUnorm => "bc2-rgba-unorm",
        Bc3RgbaUnorm => "bc3-rgba-unorm",
        Bc4RUnorm => "bc4-r-unorm",
        Bc4RSnorm => "bc4-r-snorm",
        Bc5RgUnorm => "bc5-rg-unorm",
        Bc5RgSnorm => "bc5-rg-snorm",
        Bc6hRgbUfloat => "bc6h-rgb-ufloat",
        Bc6hRgbFloat => "bc6h-rgb-float",
        Bc7RgbaUnorm => "bc7-rgba-unorm",
        Astc { channel: AstcChannel::Hdr, .. } => "astc-4x4-hdr",
        Astc { .. } => "astc-4x4-unorm",
        EacR11Unorm => "eac-r11unorm",
        EacR11Snorm => "eac-r11snorm",
        EacRg11Unorm => "eac-rg11unorm",
        EacRg11Snorm => "eac-rg11snorm",
        R8Unorm => "r8unorm",
        R8Snorm => "r8snorm",
        Rg8Unorm => "rg8unorm",
        Rg8Snorm => "rg8snorm",
        R16Unorm => "r16unorm",
        R16Snorm => "r16snorm",
        Rg16Unorm => "rg16unorm",
        Rg16Snorm => "rg16snorm",
        R16Float => "r16float",
        Rg16Float => "rg16float",
        Rgba16Float => "rgba16float",
        Rgb9e5Ufloat => "rgb9e5ufloat",
        _ => "rgba8unorm",
    }
}
