//! DDS. Each layer or face comes with all its levels.

use super::{Piece, Writer, losses, to_bytes};
use crate::container::dds::{
    ALPHA_MODES, DDSCAPS2_CUBEMAP, DDSCAPS2_CUBEMAP_POSITIVEX, DDSCAPS2_VOLUME, MAGIC,
};
use crate::error::{Error, Result};
use crate::format::Codec;
use crate::layout::{Layout, PlaneIndex, Shape};
use crate::metadata::{Container, Metadata};

fn cannot_hold(what: impl std::fmt::Display) -> Error {
    Error::mismatch(format!("DDS cannot hold {what}"))
}

/// Under a DX10 header, where a cube has all its faces.
pub(super) fn writer(layout: Layout<Codec>, metadata: &Metadata) -> Result<Writer> {
    let codec = layout.format();
    let dxgi_format = codec
        .cell_format()
        .dxgi
        .get(metadata.color_space)
        .ok_or_else(|| cannot_hold(format!("{}; KTX and KTX2 can", codec.output)))?;
    match layout.shape() {
        Shape::D3Array { .. } => return Err(cannot_hold("an array of volumes")),
        // Zeros are no legal block.
        Shape::PartialCube(_) if codec.is_compressed() => {
            return Err(cannot_hold("an ASTC cube with missing faces"));
        }
        _ => {}
    }
    let faces = if layout.is_cube() { (0..6).collect() } else { vec![0] };
    let alpha_mode = ALPHA_MODES.iter().position(|&mode| mode == metadata.alpha_mode).unwrap_or(0) as u32;
    let dimension = if matches!(layout.shape(), Shape::D3(_)) { 4 } else { 3 };
    let dx10 = [dxgi_format, dimension, when(layout.is_cube(), 4), layout.layer_count(), alpha_mode];
    let header = header(layout, &faces, [32, 4, u32::from_le_bytes(*b"DX10"), 0, 0, 0, 0, 0])?;
    let losses = losses::of(Container::Dds, layout, metadata);
    Ok(Writer { header: [header, to_bytes(&dx10)].concat(), body: body(layout, &faces), losses })
}

/// RGBA8 under the old header, which names the format by its masks.
pub(super) fn old_writer(layout: Layout<Codec>) -> Result<Writer> {
    if layout.layer_count() > 1 {
        return Err(Error::mismatch("the old DDS header cannot hold an array"));
    }
    let faces: Vec<_> = layout.faces().collect();
    // The flags are RGB and ALPHAPIXELS.
    let header = header(layout, &faces, [32, 0x41, 0, 32, 0xFF, 0xFF00, 0xFF_0000, 0xFF00_0000])?;
    Ok(Writer { header, body: body(layout, &faces), losses: Vec::new() })
}

fn when(applies: bool, bits: u32) -> u32 {
    if applies { bits } else { 0 }
}

fn body(layout: Layout<Codec>, faces: &[u32]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (layer, face) in
        (0..layout.layer_count()).flat_map(|layer| faces.iter().map(move |&face| (layer, face)))
    {
        if !layout.faces().any(|present| present == face) {
            pieces.push(Piece::Zeros(layout.compressed_bytes() / u64::from(layout.face_count())));
            continue;
        }
        for level in 0..layout.mip_level_count() {
            let slices = 0..layout.level_size(level)[2];
            pieces.extend(slices.map(|slice| Piece::Plane(PlaneIndex { level, layer, face, slice })));
        }
    }
    pieces
}

fn header(layout: Layout<Codec>, faces: &[u32], pixel_format: [u32; 8]) -> Result<Vec<u8>> {
    let is_volume = matches!(layout.shape(), Shape::D3(_) | Shape::D3Array { .. });
    let (is_cube, has_mips) = (layout.is_cube(), layout.mip_level_count() > 1);

    // The same field has the size of a row of texels (PITCH), or of the first image's blocks (LINEARSIZE).
    let (pitch_flag, pitch) = match layout.format().is_compressed() {
        false => (0x8, layout.row_bytes(0)),
        true => (0x8_0000, layout.image_bytes(0) / u64::from(layout.depth())),
    };
    let pitch = u32::try_from(pitch).map_err(|_| cannot_hold("so large an image"))?;
    // CAPS, HEIGHT, WIDTH and PIXELFORMAT; MIPMAPCOUNT; DEPTH.
    let flags = 0x1007 | pitch_flag | when(has_mips, 0x2_0000) | when(is_volume, 0x80_0000);
    let sizes = [
        124,
        flags,
        layout.height(),
        layout.width(),
        pitch,
        when(is_volume, layout.depth()),
        layout.mip_level_count(),
    ];
    // TEXTURE; MIPMAP; COMPLEX.
    let caps = 0x1000 | when(has_mips, 0x40_0000) | when(has_mips || is_cube || is_volume, 8);
    let cube = faces.iter().fold(DDSCAPS2_CUBEMAP, |bits, face| bits | DDSCAPS2_CUBEMAP_POSITIVEX << face);
    let caps = [caps, when(is_cube, cube) | when(is_volume, DDSCAPS2_VOLUME), 0, 0, 0];
    Ok([MAGIC, &to_bytes(&[&sizes[..], &[0; 11], &pixel_format, &caps].concat())].concat())
}
