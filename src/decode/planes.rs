//! A function for each output of texels, which runs the format's decoder over a plane.

use super::ramp::RampOutput;
use super::scalar::bc1_to_bc5::channels;
use super::walk::{Strip, each_run, fill_strip};
use super::{bc1_to_bc3, bc4_bc5, bc6h, bc7, rgb9e5};
use crate::destination::RowsMut;
use crate::format::Format::*;
use crate::plane::Plane;

pub(crate) fn to_default(plane: Plane<'_>, texels: RowsMut<'_>) {
    let (format, signed) = (plane.format(), plane.format().is_signed());
    let black_alpha = if format == Bc1Rgb { 255 } else { 0 };
    match format {
        Bc1 | Bc1Rgb => {
            each_run(plane, texels, 4, &|blocks, strip| bc1_to_bc3::bc1(blocks, strip, black_alpha))
        }
        Bc2 | Bc3 => {
            each_run(plane, texels, 4, &|blocks, strip| bc1_to_bc3::bc2_or_bc3(blocks, strip, format == Bc3))
        }
        Bc4Unorm | Bc4Snorm | Bc5Unorm | Bc5Snorm => to_channels(plane, texels, 1, bc4_bc5::channels),
        Bc6hUfloat | Bc6hFloat => {
            each_run(plane, texels, 8, &|blocks, strip| bc6h::decode_run(blocks, strip, signed))
        }
        Bc7 => each_run(plane, texels, 4, &bc7::decode_run),
    }
}

/// BC4 and BC5 in 16 bits.
pub(crate) fn to_wide<O: RampOutput>(plane: Plane<'_>, texels: RowsMut<'_>) {
    to_channels(plane, texels, 2, channels::<O>);
}

fn to_channels(
    plane: Plane<'_>,
    texels: RowsMut<'_>,
    channel_bytes: usize,
    decode: fn(&[u8], Strip<'_>, bool, bool),
) {
    let (count, signed) = (plane.format().block_bytes() as usize / 8, plane.format().is_signed());
    each_run(plane, texels, channel_bytes * count, &|blocks, strip| {
        decode(blocks, strip, count == 2, signed)
    });
}

/// BC4 and BC5 as colours.
pub(crate) fn to_rgba8(plane: Plane<'_>, texels: RowsMut<'_>) {
    let decode = if plane.format().block_bytes() == 8 { bc4_bc5::grey } else { bc4_bc5::normals };
    each_run(plane, texels, 4, &|blocks, strip| decode(blocks, strip, plane.format().is_signed()));
}

pub(crate) fn to_rgb9e5(plane: Plane<'_>, texels: RowsMut<'_>) {
    each_run(plane, texels, 4, &|blocks, strip| {
        fill_strip(blocks, strip, |block| {
            let packed = rgb9e5::from_halves(&bc6h::decode(block, plane.format().is_signed()));
            move |texel: usize| packed[texel]
        });
    });
}
