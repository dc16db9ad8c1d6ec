//! BC files made of the samples' blocks, each with a PNG file of the same texture.

use std::path::Path;

use bcn_wgpu::{DecodeOptions, PlaneIndex, reference};
use bevy::prelude::*;

pub const BC1: u32 = 71;
pub const BC3: u32 = 77;
pub const BC5: u32 = 83;
pub const BC7: u32 = 98;

pub fn sample(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/assets").join(name)).unwrap()
}

fn bytes_of(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

pub fn dds(dxgi_format: u32, [width, height]: [u32; 2], levels: u32, blocks: &[u8]) -> Vec<u8> {
    let mut header = [0; 37];
    header[..8].copy_from_slice(&[u32::from_le_bytes(*b"DDS "), 124, 0x2_1007, height, width, 0, 0, levels]);
    header[19..22].copy_from_slice(&[32, 4, u32::from_le_bytes(*b"DX10")]);
    header[27] = 0x1000;
    header[32..36].copy_from_slice(&[dxgi_format, 3, 0, 1]);
    [&bytes_of(&header), blocks].concat()
}

/// Of BC1 that is never transparent.
pub fn opaque_ktx([width, height]: [u32; 2], blocks: &[u8]) -> Vec<u8> {
    let header =
        bytes_of(&[0x0403_0201, 0, 1, 0, 0x83F0, 0, width, height, 0, 0, 1, 1, 0, blocks.len() as u32]);
    [b"\xABKTX 11\xBB\r\n\x1A\n", &header[..], blocks].concat()
}

/// Of BC7, as an array of one layer.
fn one_layer_ktx2([width, height]: [u32; 2], blocks: &[u8]) -> Vec<u8> {
    let (mut header, length) = ([0; 25], blocks.len() as u32);
    header[..8].copy_from_slice(&[145, 1, width, height, 0, 1, 1, 1]);
    header[17..22].copy_from_slice(&[112, 0, length, 0, length]);
    [b"\xABKTX 20\xBB\r\n\x1A\n", &bytes_of(&header)[..], blocks].concat()
}

/// A part of a sample's first level.
pub fn crop(name: &str, dxgi_format: u32, origin: [u32; 2], size: [u32; 2]) -> Vec<u8> {
    let file = sample(name);
    let image = bcn_wgpu::Image::parse(&file).unwrap();
    let part = image.plane(PlaneIndex::default()).unwrap().crop(origin, size).unwrap();
    dds(dxgi_format, size, 1, &part.block_rows().collect::<Vec<_>>().concat())
}

pub fn decode(file: &[u8]) -> Vec<u8> {
    reference::decode(&bcn_wgpu::Image::parse(file).unwrap(), DecodeOptions::new()).unwrap()
}

/// Writes NAME.dds and NAME.png. Two channels are a normal map, whose PNG file has all three.
pub fn write_both(folder: &Path, name: &str, file: &[u8]) {
    let layout = bcn_wgpu::Image::parse(file).unwrap().layout();
    let mut texels = decode(file);
    if layout.format() == bcn_wgpu::Format::Bc5Unorm {
        let with_z = |&[x, y]: &[u8; 2]| {
            let z = (1.0 - (Vec2::new(x.into(), y.into()) / 127.5 - 1.0).length_squared()).max(0.0).sqrt();
            [x, y, (127.5 * z + 128.0) as u8, 255]
        };
        texels = texels.as_chunks().0.iter().flat_map(with_z).collect();
    }
    let size = wgpu::Extent3d { width: layout.width(), height: layout.height(), depth_or_array_layers: 1 };
    let image =
        Image::new(size, wgpu::TextureDimension::D2, texels, wgpu::TextureFormat::Rgba8UnormSrgb, default());
    image.try_into_dynamic().unwrap().save(folder.join(format!("{name}.png"))).unwrap();
    std::fs::write(folder.join(format!("{name}.dds")), file).unwrap();
}

/// A quad. `image` is the JSON of its one image, and buffer view 2 is the whole of colors.dds.
fn gltf(image: &str, dds_bytes: usize) -> String {
    format!(
        r#"{{"asset": {{"version": "2.0"}}, "scene": 0, "scenes": [{{"nodes": [0]}}], "nodes": [{{"mesh": 0}}],
        "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0, "TEXCOORD_0": 1}}, "material": 0}}]}}],
        "materials": [{{"pbrMetallicRoughness": {{"baseColorTexture": {{"index": 0}}, "metallicFactor": 0}}}}],
        "textures": [{{"source": 0}}], "images": [{image}],
        "buffers": [{{"uri": "quad.bin", "byteLength": 120}}, {{"uri": "colors.dds", "byteLength": {dds_bytes}}}],
        "bufferViews": [{{"buffer": 0, "byteLength": 72}}, {{"buffer": 0, "byteOffset": 72, "byteLength": 48}},
            {{"buffer": 1, "byteLength": {dds_bytes}}}],
        "accessors": [{{"bufferView": 0, "componentType": 5126, "count": 6, "type": "VEC3", "min": [-1, -1, 0], "max": [1, 1, 0]}},
            {{"bufferView": 1, "componentType": 5126, "count": 6, "type": "VEC2"}}]}}"#
    )
}

pub fn write_all() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    let colors = crop("emblem_bc7.dds", BC7, [128, 96], [256, 256]);
    write_both(folder.path(), "colors", &colors);
    write_both(folder.path(), "other", &crop("postcard_bc3.dds", BC3, [32, 64], [128, 128]));
    let bc3 = crop("postcard_bc3.dds", BC3, [32, 64], [128, 128]);
    let color_halves: Vec<_> = bc3[148..].chunks(16).map(|block| &block[8..]).collect();
    write_both(folder.path(), "bc1", &dds(BC1, [128, 128], 1, &color_halves.concat()));
    write_both(folder.path(), "odd", &crop("emblem_bc7.dds", BC7, [100, 52], [299, 399]));
    write_both(folder.path(), "normals", &crop("tiles_bc5.dds", BC5, [0, 0], [256, 256]));
    write_both(folder.path(), "linear-colors", &colors);
    write("one-layer.ktx2", &one_layer_ktx2([256, 256], &colors[148..]));
    write("sky.dds", &sample("sky_bc6h.dds"));

    let corners = [[-1.0f32, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    let (places, uvs) =
        (corners.map(|[x, y]| [x, y, 0.0]), corners.map(|[x, y]| [0.5 + x / 2.0, 0.5 - y / 2.0]));
    let values = places.as_flattened().iter().chain(uvs.as_flattened());
    write("quad.bin", &values.flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>());
    let images = [
        ("png", r#"{"uri": "colors.png"}"#),
        ("external", r#"{"uri": "colors.dds"}"#),
        ("embedded", r#"{"bufferView": 2, "mimeType": "image/vnd-ms.dds"}"#),
    ];
    images
        .into_iter()
        .for_each(|(name, image)| write(&format!("{name}.gltf"), gltf(image, colors.len()).as_bytes()));
    folder
}
