//! A function for each output of texels, which runs the format's decoder over a plane.

use super::bc1_to_bc5::{bc1, bc1_rgb, bc2, bc3, bc4, bc5};
use super::ramp::{Norm8, RampOutput};
use super::walk::{each_block, from_array};
use super::{bc6h, bc7, rgb9e5, rgba8};
use crate::destination::RowsMut;
use crate::format::Format;
use crate::plane::Plane;

pub(crate) fn to_default(plane: Plane<'_>, texels: RowsMut<'_>) {
    use Format::*;
    match plane.format() {
        Bc1 => each_block(plane, texels, bc1),
        Bc1Rgb => each_block(plane, texels, bc1_rgb),
        Bc2 => each_block(plane, texels, bc2),
        Bc3 => each_block(plane, texels, bc3),
        Bc4Unorm | Bc4Snorm | Bc5Unorm | Bc5Snorm => ramps::<Norm8>(plane, texels),
        Bc6hUfloat => each_block(plane, texels, |block| from_array(bc6h::decode::<false>(&block))),
        Bc6hFloat => each_block(plane, texels, |block| from_array(bc6h::decode::<true>(&block))),
        Bc7 => each_block(plane, texels, |block| from_array(bc7::decode(&block))),
    }
}

pub(crate) fn ramps<O: RampOutput>(plane: Plane<'_>, texels: RowsMut<'_>) {
    match plane.format() {
        Format::Bc4Unorm => each_block(plane, texels, bc4::<O, false>),
        Format::Bc4Snorm => each_block(plane, texels, bc4::<O, true>),
        Format::Bc5Unorm => each_block(plane, texels, bc5::<O, false>),
        Format::Bc5Snorm => each_block(plane, texels, bc5::<O, true>),
        _ => unreachable!("only BC4 and BC5 are ramps"),
    }
}

pub(crate) fn to_rgba8(plane: Plane<'_>, texels: RowsMut<'_>) {
    match plane.format() {
        Format::Bc4Unorm => each_block(plane, texels, rgba8::grey::<false>),
        Format::Bc4Snorm => each_block(plane, texels, rgba8::grey::<true>),
        Format::Bc5Unorm => each_block(plane, texels, rgba8::normals::<false>),
        Format::Bc5Snorm => each_block(plane, texels, rgba8::normals::<true>),
        _ => unreachable!("the table of outputs gives RGBA8 to no other format"),
    }
}

pub(crate) fn to_rgb9e5(plane: Plane<'_>, texels: RowsMut<'_>) {
    let decode = if plane.format().is_signed() { bc6h::decode::<true> } else { bc6h::decode::<false> };
    each_block(plane, texels, |block| from_array(decode(&block).map(rgb9e5::from_halves)))
}
