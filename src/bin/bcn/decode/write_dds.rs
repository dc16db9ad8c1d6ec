//! Uncompressed DDS output, with the texels as stored.

use std::io::{self, Read, Write};

use anyhow::{Result, bail};
use bcn_wgpu::{AlphaMode, DecodeOptions, Image, Metadata, PlaneIndex, Shape};
use wgpu::TextureFormat;

use crate::convert::engine::{Engine, row_bytes};

/// What the file says that a DDS file cannot.
pub fn losses(image: &Image<'_>) -> impl Iterator<Item = &'static str> {
    let metadata = image.metadata();
    let all = [
        (
            matches!(image.layout().shape(), Shape::PartialCube(_)),
            "the faces that the cube lacks are zero in DDS output",
        ),
        (
            metadata.bottom_up || metadata.right_to_left,
            "DDS cannot record the orientation; texels stay in stored order",
        ),
        (metadata.swizzle.is_some(), "DDS cannot record the swizzle; channels stay as stored"),
    ];
    all.into_iter().filter_map(|(applies, loss)| applies.then_some(loss))
}

pub fn write(
    engine: &Engine,
    image: &Image<'_>,
    metadata: &Metadata,
    options: DecodeOptions,
    writer: &mut dyn Write,
) -> Result<()> {
    let layout = image.layout();
    if matches!(layout.shape(), Shape::D3Array { .. }) {
        bail!("DDS cannot hold an array of volumes");
    }
    writer.write_all(&header(image, metadata, options)?)?;

    let faces = if layout.is_cube() { 6 } else { 1 };
    for (layer, face) in (0..layout.layer_count()).flat_map(|layer| (0..faces).map(move |face| (layer, face)))
    {
        if !layout.faces().any(|present| present == face) {
            let face_bytes = layout.decoded_bytes(options) / u64::from(layout.face_count());
            io::copy(&mut io::repeat(0).take(face_bytes), writer)?;
            continue;
        }
        for level in 0..layout.mip_level_count() {
            for slice in 0..layout.level_size(level)[2] {
                engine.write(image.plane(PlaneIndex { level, layer, face, slice })?, options, writer)?;
            }
        }
    }
    Ok(())
}

fn header(image: &Image<'_>, metadata: &Metadata, options: DecodeOptions) -> Result<Vec<u8>> {
    let layout = image.layout();
    let dxgi_format = match layout.format().decoded_format(metadata.color_space, options) {
        TextureFormat::Rgba16Float => 10,
        TextureFormat::Rgba8Unorm => 28,
        TextureFormat::Rgba8UnormSrgb => 29,
        TextureFormat::Rg16Unorm => 35,
        TextureFormat::Rg16Snorm => 37,
        TextureFormat::Rg8Unorm => 49,
        TextureFormat::Rg8Snorm => 51,
        TextureFormat::R16Unorm => 56,
        TextureFormat::R16Snorm => 58,
        TextureFormat::R8Unorm => 61,
        TextureFormat::R8Snorm => 63,
        other => bail!("DDS output cannot hold {other:?}"),
    };
    let alpha_mode = match metadata.alpha_mode {
        AlphaMode::Premultiplied => 2,
        AlphaMode::Opaque => 3,
        AlphaMode::Custom => 4,
        _ => 0,
    };
    let (is_volume, is_cube, has_mips) =
        (matches!(layout.shape(), Shape::D3(_)), layout.is_cube(), layout.mip_level_count() > 1);
    let when = |applies: bool, bits: u32| if applies { bits } else { 0 };

    // CAPS, HEIGHT, WIDTH, PITCH and PIXELFORMAT; MIPMAPCOUNT; DEPTH.
    let flags = 0x100F | when(has_mips, 0x2_0000) | when(is_volume, 0x80_0000);
    let pitch = u32::try_from(row_bytes(image.planes().next().expect("no layout is empty").1, options))?;
    let sizes = [
        124,
        flags,
        layout.height(),
        layout.width(),
        pitch,
        when(is_volume, layout.depth()),
        layout.mip_level_count(),
    ];
    let pixel_format = [32, 4, u32::from_le_bytes(*b"DX10"), 0, 0, 0, 0, 0];
    // TEXTURE; MIPMAP; COMPLEX. Then CUBEMAP with its six faces; VOLUME.
    let caps = 0x1000 | when(has_mips, 0x40_0000) | when(has_mips || is_cube || is_volume, 8);
    let caps = [caps, when(is_cube, 0xFE00) | when(is_volume, 0x20_0000), 0, 0, 0];
    let dx10 =
        [dxgi_format, if is_volume { 4 } else { 3 }, when(is_cube, 4), layout.layer_count(), alpha_mode];

    let words = [&[u32::from_le_bytes(*b"DDS ")][..], &sizes, &[0; 11], &pixel_format, &caps, &dx10].concat();
    Ok(words.iter().flat_map(|word| word.to_le_bytes()).collect())
}
