//! `bcn info`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use bcn_wgpu::{AlphaMode, Channel, ColorSpace, DecodeOptions, Image, Shape};
use serde_json::{Value, json};

use crate::picture::FACE_NAMES;
use crate::{input, terminal};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bcn info sky.dds\n  bcn info sky.dds --json")]
pub struct Args {
    /// A DDS, KTX or KTX2 file, or - for standard input
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: input::Limits,
}

pub fn run(args: &Args) -> Result<()> {
    let name = input::name(&args.file);
    let bytes = args.limits.read(&args.file).context(name.clone())?;
    let image = args.limits.parse(&bytes).context(name.clone())?;
    let facts = facts(&name, &image);
    if args.json {
        return terminal::print_json(&facts);
    }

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
    terminal::print_lines(terminal::table(&rows))
}

fn facts(name: &str, image: &Image<'_>) -> Value {
    let (layout, metadata) = (image.layout(), image.metadata());
    let faces = layout.faces().filter(|_| layout.is_cube());
    json!({
        "file": name,
        "container": metadata.container.map(|container| container.to_string()),
        "format": layout.format(),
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
        "swizzle": metadata.swizzle.map(|channels| channels.map(letter).iter().collect::<String>()),
        "normal_map": metadata.normal_map,
        "compressed_bytes": layout.compressed_bytes(),
        "decoded_bytes": layout.decoded_bytes(DecodeOptions::new()),
        "warnings": metadata.warnings.iter().map(ToString::to_string).collect::<Vec<_>>(),
    })
}

fn letter(channel: Channel) -> char {
    match channel {
        Channel::Red => 'r',
        Channel::Green => 'g',
        Channel::Blue => 'b',
        Channel::Alpha => 'a',
        Channel::One => '1',
        _ => '0',
    }
}
