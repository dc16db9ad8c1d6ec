//! The formats that are made of colour blocks and ramps.

use std::array;

use crate::decode::color::ColorBlock;
use crate::decode::ramp::{Norm8, Ramp, to_unsigned};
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

pub(crate) fn alphas(block: &[u8; 16], is_bc3: bool) -> [u8; 16] {
    if is_bc3 {
        ramp_values(block, 0, false)
    } else {
        // Each byte's nibbles move to a byte each, where 17 times a nibble repeats it.
        let widened = |byte: u8| ((u16::from(byte >> 4) << 8 | u16::from(byte & 15)) * 17).to_le_bytes();
        bytemuck::cast(array::from_fn::<_, 8, _>(|pair| widened(block[pair])))
    }
}

pub(crate) fn channels(blocks: &[u8], strip: Strip<'_>, is_bc5: bool, is_signed: bool) {
    if is_bc5 {
        fill_strip(blocks, strip, |block: &[u8; 16]| {
            let [reds, greens] = [0, 1].map(|half| ramp_values(block, half, is_signed));
            move |texel: usize| [reds[texel], greens[texel]]
        });
    } else {
        fill_strip(blocks, strip, |block: &[u8; 8]| {
            let reds = ramp_values(block, 0, is_signed);
            move |texel: usize| reds[texel]
        });
    }
}

pub(crate) fn grey(blocks: &[u8], strip: Strip<'_>, is_signed: bool) {
    fill_strip(blocks, strip, |block: &[u8; 8]| {
        let greys = picture_values(block, 0, is_signed);
        move |texel: usize| [greys[texel], greys[texel], greys[texel], 255]
    });
}

pub(crate) fn normals(blocks: &[u8], strip: Strip<'_>, is_signed: bool) {
    fill_strip(blocks, strip, |block: &[u8; 16]| {
        let [reds, greens] = [0, 1].map(|half| picture_values(block, half, is_signed));
        move |texel: usize| {
            // The components of a unit vector, times 255.
            let [x, y] = [reds[texel], greens[texel]].map(|value| 2 * i32::from(value) - 255);
            let z = ((255 * 255 - x * x - y * y).max(0) as f32).sqrt() as u8;
            [reds[texel], greens[texel], z / 2 + 128, 255]
        }
    });
}

#[inline(never)]
fn ramp_values(block: &[u8], half: usize, is_signed: bool) -> [u8; 16] {
    Ramp::read(&block.as_chunks().0[half], is_signed).texels::<Norm8>()
}

fn picture_values(block: &[u8], half: usize, is_signed: bool) -> [u8; 16] {
    let values = ramp_values(block, half, is_signed);
    if is_signed { values.map(to_unsigned) } else { values }
}
