//! What `bcn info` says of one file.

use bcn_wgpu::internal::HasCells;
use bcn_wgpu::{AlphaMode, Channel, ColorSpace, DecodeOptions, DeviceProfile, Shape, TextureOptions};
use serde_json::{Value, json};

use crate::device::PHONE_FEATURES;
use crate::texture::{FACE_NAMES, Texture};

/// In bytes: on a GPU with BC, decoded, and on a phone with ASTC and ETC2, kept compressed and as small as BC.
pub fn memory(texture: &Texture<'_>) -> [u64; 4] {
    let image = match texture {
        Texture::Bc(image) => image,
        Texture::Other(file) => {
            let stored = file.layout.compressed_bytes();
            let source = texture.source_format().ok().filter(|_| file.layout.format().cell().size == [4, 4]);
            let decoded =
                source.map(|format| file.layout.with_format(format).decoded_bytes(DecodeOptions::new()));
            return [stored, decoded.unwrap_or(stored), stored, stored];
        }
    };
    let limits = wgpu::Limits {
        max_texture_dimension_2d: u32::MAX,
        max_texture_dimension_3d: u32::MAX,
        max_texture_array_layers: u32::MAX,
        ..Default::default()
    };
    let (phone, decoded) =
        (DeviceProfile::new(PHONE_FEATURES, limits), image.layout().decoded_bytes(DecodeOptions::new()));
    let [kept, small] =
        [TextureOptions::new().keep_compressed(true), TextureOptions::new().as_small_as_bc(true)]
            .map(|options| phone.blueprint(image, options).map_or(decoded, |blueprint| blueprint.bytes()));
    [image.layout().compressed_bytes(), decoded, kept, small]
}

/// A key and a value for each fact that is not empty.
pub fn rows(facts: &Value) -> Vec<Vec<String>> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let mut rows = Vec::new();
    for (key, value) in facts.as_object().into_iter().flatten() {
        match value {
            Value::Null | Value::Bool(false) => {}
            Value::Array(items) if items.is_empty() => {}
            Value::Array(items) if key == "warnings" => {
                rows.extend(items.iter().map(|item| vec!["warning".into(), text(item)]))
            }
            Value::Array(items) => {
                rows.push(vec![key.replace('_', " "), items.iter().map(text).collect::<Vec<_>>().join(" ")])
            }
            _ => rows.push(vec![key.replace('_', " "), text(value)]),
        }
    }
    rows
}

pub fn facts(name: &str, texture: &Texture<'_>) -> Value {
    let (layout, metadata, [stored, decoded, ..]) = (texture.layout(), texture.metadata(), memory(texture));
    let faces = layout.faces().filter(|_| layout.is_cube());
    json!({
        "file": name,
        "container": metadata.container.map(|container| container.to_string()),
        "format": layout.format().to_string(),
        "shape": match layout.shape() {
            Shape::D2Array(_) => "array",
            Shape::Cube | Shape::PartialCube(_) => "cube",
            Shape::CubeArray(_) => "cube-array",
            Shape::D3(_) => "volume",
            Shape::D3Array { .. } => "volume-array",
            _ => "2d",
        },
        "width": layout.width(),
        "height": layout.height(),
        "depth": layout.depth(),
        "layers": layout.layer_count(),
        "faces": layout.face_count(),
        "face_names": faces.map(|face| FACE_NAMES[face as usize]).collect::<Vec<_>>(),
        "mips": layout.mip_level_count(),
        "color_space": if metadata.color_space == ColorSpace::Srgb { "srgb" } else { "linear" },
        "alpha_mode": match metadata.alpha_mode {
            AlphaMode::Premultiplied => "premultiplied",
            AlphaMode::Opaque => "opaque",
            AlphaMode::Custom => "custom",
            _ => "straight",
        },
        "bottom_up": metadata.bottom_up,
        "right_to_left": metadata.right_to_left,
        "swizzle": metadata.swizzle.map(|channels| channels.map(Channel::letter).iter().collect::<String>()),
        "normal_map": metadata.normal_map,
        "compressed_bytes": stored,
        "decoded_bytes": decoded,
        "warnings": texture.warnings().collect::<Vec<_>>(),
    })
}
