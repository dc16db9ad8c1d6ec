//! Makes the textures in `examples/assets` from procedural scenes, with the `block_compression` encoder.
//!
//!     cargo run --release --example make_samples

mod scenes;

use std::error::Error;
use std::path::Path;

use block_compression::encode::{compress_rgba8, compress_rgba16};
use block_compression::{BC6HSettings, BC7Settings, CompressionVariant};
use dds::header::{Dx10Header, DxgiFormat, Header};
use half::f16;

/// A colour for each point of the unit square.
type Scene<'a> = &'a dyn Fn(f32, f32) -> [f32; 4];

fn main() -> Result<(), Box<dyn Error>> {
    let faces = [0, 1, 2, 3, 4, 5].map(|face| move |u, v| scenes::sky(face, u, v));
    let faces: Vec<Scene<'_>> = faces.iter().map(|face| face as Scene<'_>).collect();
    write(
        "sky_bc6h.dds",
        Dx10Header::new_cube_map(320, 320, DxgiFormat::BC6H_UF16),
        &faces,
        CompressionVariant::BC6H(BC6HSettings::slow()),
    )?;
    write(
        "emblem_bc7.dds",
        Dx10Header::new_image(512, 512, DxgiFormat::BC7_UNORM_SRGB),
        &[&scenes::emblem],
        CompressionVariant::BC7(BC7Settings::alpha_slow()),
    )?;
    write(
        "tiles_bc5.dds",
        Dx10Header::new_image(256, 256, DxgiFormat::BC5_UNORM),
        &[&scenes::tiles],
        CompressionVariant::BC5,
    )?;
    write(
        "postcard_bc3.dds",
        Dx10Header::new_image(317, 203, DxgiFormat::BC3_UNORM_SRGB),
        &[&scenes::postcard],
        CompressionVariant::BC3,
    )
}

fn write(
    name: &str,
    header: Dx10Header,
    scenes: &[Scene<'_>],
    codec: CompressionVariant,
) -> Result<(), Box<dyn Error>> {
    let header = Header::Dx10(header).with_mipmaps();
    let mut file = Vec::new();
    header.write(&mut file)?;
    for scene in scenes {
        for level in 0..header.mipmap_count().get() {
            let [width, height] = [header.width(), header.height()].map(|side| (side >> level).max(1));
            let [padded_width, padded_height] = [width, height].map(|side| side.next_multiple_of(4));
            let points = (0..padded_height)
                .flat_map(|y| (0..padded_width).map(move |x| [x.min(width - 1), y.min(height - 1)]));
            let texels: Vec<_> =
                points.map(|texel| average(scene, texel, [width, height], 4 << level)).collect();
            file.extend(encode(codec, &texels, padded_width, padded_height));
        }
    }
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/assets").join(name);
    std::fs::write(&path, &file)?;
    println!("{name}: {} bytes", file.len());
    Ok(())
}

/// The mean of `samples` x `samples` points of a texel.
fn average(scene: Scene<'_>, [x, y]: [u32; 2], [width, height]: [u32; 2], samples: u32) -> [f32; 4] {
    let along = |texel: u32, sample: u32, side: u32| {
        (texel as f32 + (sample as f32 + 0.5) / samples as f32) / side as f32
    };
    let mut sum = [0.0; 4];
    for sample in 0..samples * samples {
        let color = scene(along(x, sample % samples, width), along(y, sample / samples, height));
        sum.iter_mut().zip(color).for_each(|(sum, value)| *sum += f64::from(value));
    }
    sum.map(|sum| (sum / f64::from(samples * samples)) as f32)
}

fn encode(codec: CompressionVariant, texels: &[[f32; 4]], width: u32, height: u32) -> Vec<u8> {
    let mut blocks = vec![0; codec.blocks_byte_size(width, height)];
    let values = texels.as_flattened().iter();
    if let CompressionVariant::BC6H(_) = codec {
        let halves: Vec<f16> = values.copied().map(f16::from_f32).collect();
        compress_rgba16(codec, &halves, &mut blocks, width, height, 4 * width);
    } else {
        let bytes: Vec<u8> = values.map(|value| (value * 255.0).round() as u8).collect();
        compress_rgba8(codec, &bytes, &mut blocks, width, height, 4 * width);
    }
    blocks
}
