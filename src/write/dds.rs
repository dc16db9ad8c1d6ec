//! DDS under a DX10 header. Each layer or face comes with all its levels.

use super::{Piece, Writer, those_that_apply, to_bytes};
use crate::container::dds::{ALPHA_MODES, MAGIC};
use crate::error::{Error, Result};
use crate::format::Codec;
use crate::layout::{Layout, PlaneIndex, Shape};
use crate::metadata::Metadata;

pub(super) fn writer(layout: Layout<Codec>, metadata: &Metadata) -> Result<Writer> {
    if matches!(layout.shape(), Shape::D3Array { .. }) {
        return Err(Error::mismatch("DDS cannot hold an array of volumes"));
    }
    let losses = those_that_apply(&[
        (
            matches!(layout.shape(), Shape::PartialCube(_)),
            "the faces that the cube lacks are zero in DDS output",
        ),
        (
            metadata.bottom_up || metadata.right_to_left,
            "DDS cannot record the orientation; texels stay in stored order",
        ),
        (metadata.swizzle.is_some(), "DDS cannot record the swizzle; channels stay as stored"),
    ]);
    Ok(Writer { header: header(layout, metadata)?, body: body(layout), losses })
}

fn body(layout: Layout<Codec>) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let faces = if layout.is_cube() { 6 } else { 1 };
    for (layer, face) in (0..layout.layer_count()).flat_map(|layer| (0..faces).map(move |face| (layer, face)))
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

fn header(layout: Layout<Codec>, metadata: &Metadata) -> Result<Vec<u8>> {
    let codec = layout.format();
    let dxgi_format = codec.cell_format().dxgi.get(metadata.color_space);
    let dxgi_format =
        dxgi_format.ok_or_else(|| Error::mismatch(format!("DDS cannot hold {}", codec.output)))?;
    let alpha_mode = ALPHA_MODES.iter().position(|&mode| mode == metadata.alpha_mode).unwrap_or(0) as u32;
    let (is_volume, is_cube, has_mips) =
        (matches!(layout.shape(), Shape::D3(_)), layout.is_cube(), layout.mip_level_count() > 1);
    let when = |applies: bool, bits: u32| if applies { bits } else { 0 };

    // The same field has the size of a row of texels (PITCH), or of the first image's blocks (LINEARSIZE).
    let (pitch_flag, pitch) = match codec.is_compressed() {
        false => (0x8, layout.row_bytes(0)),
        true => (0x8_0000, layout.image_bytes(0) / u64::from(layout.depth())),
    };
    let pitch = u32::try_from(pitch).map_err(|_| Error::mismatch("DDS cannot hold so large an image"))?;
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
    let pixel_format = [32, 4, u32::from_le_bytes(*b"DX10"), 0, 0, 0, 0, 0];
    // TEXTURE; MIPMAP; COMPLEX. Then CUBEMAP with its six faces; VOLUME.
    let caps = 0x1000 | when(has_mips, 0x40_0000) | when(has_mips || is_cube || is_volume, 8);
    let caps = [caps, when(is_cube, 0xFE00) | when(is_volume, 0x20_0000), 0, 0, 0];
    let dx10 =
        [dxgi_format, if is_volume { 4 } else { 3 }, when(is_cube, 4), layout.layer_count(), alpha_mode];

    Ok([MAGIC, &to_bytes(&[&sizes[..], &[0; 11], &pixel_format, &caps, &dx10].concat())].concat())
}
