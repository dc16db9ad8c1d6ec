//! The formats that are made of colour blocks and ramps.

use std::array;

use crate::decode::color::ColorBlock;
use crate::decode::ramp::{Norm8, Ramp, RampOutput, to_unsigned};
use crate::decode::walk::{Strip, fill_strip};

pub(crate) fn bc1(blocks: &[u8], strip: Strip<'_>, black_alpha: u8) {
    fill_strip(blocks, strip, |block| {
        let color = ColorBlock::read(block);
        let palette = if color.has_four_colors() {
            color.four_colors()
        } else {
            color.three_colors([0, 0, 0, black_alpha])
        };
        move |texel| palette[color.index(texel)]
    });
}

pub(crate) fn bc2_or_bc3(blocks: &[u8], strip: Strip<'_>, is_bc3: bool) {
    fill_strip(blocks, strip, |block: &[u8; 16]| {
        let (alphas, color) = (alphas(block, is_bc3), ColorBlock::read(&block.as_chunks().0[1]));
        let palette = color.four_colors().map(|rgba| u32::from_le_bytes(rgba) & 0xFF_FFFF);
        move |texel: usize| (palette[color.index(texel)] | u32::from(alphas[texel]) << 24).to_le_bytes()
    });
}

#[inline(always)]
pub(crate) fn alphas(block: &[u8; 16], is_bc3: bool) -> [u8; 16] {
    if is_bc3 {
        array::from_fn(ramp_values::<Norm8>(block, 0, false))
    } else {
        // Each byte's nibbles move to a byte each, where 17 times a nibble repeats it.
        let widened = |byte: u8| ((u16::from(byte >> 4) << 8 | u16::from(byte & 15)) * 17).to_le_bytes();
        bytemuck::cast(array::from_fn::<_, 8, _>(|pair| widened(block[pair])))
    }
}

/// BC4 and BC5 as they are. In 16 bits, every CPU comes here.
pub(crate) fn channels<O: RampOutput>(blocks: &[u8], strip: Strip<'_>, is_bc5: bool, is_signed: bool) {
    if is_bc5 {
        fill_strip(blocks, strip, |block: &[u8; 16]| {
            let (red, green) = (ramp_values::<O>(block, 0, is_signed), ramp_values::<O>(block, 1, is_signed));
            move |texel| [red(texel), green(texel)]
        });
    } else {
        fill_strip(blocks, strip, |block: &[u8; 8]| ramp_values::<O>(block, 0, is_signed));
    }
}

pub(crate) fn grey(blocks: &[u8], strip: Strip<'_>, is_signed: bool) {
    fill_strip(blocks, strip, |block: &[u8; 8]| {
        let grey = picture_values(block, 0, is_signed);
        move |texel| ((u32::from(grey(texel)) * 0x01_0101) | 0xFF00_0000).to_le_bytes()
    });
}

pub(crate) fn normals(blocks: &[u8], strip: Strip<'_>, is_signed: bool) {
    fill_strip(blocks, strip, |block: &[u8; 16]| {
        let (red, green) = (picture_values(block, 0, is_signed), picture_values(block, 1, is_signed));
        move |texel| {
            let (red, green) = (red(texel), green(texel));
            // The components of a unit vector, times 255.
            let [x, y] = [red, green].map(|value| 2 * i32::from(value) - 255);
            let z = ((255 * 255 - x * x - y * y).max(0) as f32).sqrt() as u8;
            [red, green, z / 2 + 128, 255]
        }
    });
}

/// A function from a texel's number to its value, in the ramp that is this half of a block.
#[inline(always)]
fn ramp_values<O: RampOutput>(
    block: &[u8],
    half: usize,
    is_signed: bool,
) -> impl Fn(usize) -> O::Bytes + use<O> {
    let ramp = Ramp::read(&block.as_chunks().0[half], is_signed);
    let palette = O::palette(&ramp);
    move |texel| palette[ramp.index(texel)]
}

#[inline(always)]
fn picture_values(block: &[u8], half: usize, is_signed: bool) -> impl Fn(usize) -> u8 + use<> {
    let ramp = Ramp::read(&block.as_chunks().0[half], is_signed);
    let palette = if is_signed { Norm8::palette(&ramp).map(to_unsigned) } else { Norm8::palette(&ramp) };
    move |texel| palette[ramp.index(texel)]
}
