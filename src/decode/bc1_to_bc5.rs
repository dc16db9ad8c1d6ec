//! The formats that are made of colour blocks and ramps.

use super::color::ColorBlock;
use super::ramp::{Norm8, Ramp, RampOutput};
use super::walk::{Texels, from_array};

type Rgba = [u8; 4];

#[inline(always)]
pub(crate) fn bc1(block: [u8; 8]) -> impl Texels<Rgba> {
    bc1_with_black(block, [0, 0, 0, 0])
}

#[inline(always)]
pub(crate) fn bc1_rgb(block: [u8; 8]) -> impl Texels<Rgba> {
    bc1_with_black(block, [0, 0, 0, 255])
}

#[inline(always)]
fn bc1_with_black(block: [u8; 8], black: Rgba) -> impl Texels<Rgba> {
    let color = ColorBlock::read(&block);
    let palette = if color.has_four_colors() { color.four_colors() } else { color.three_colors(black) };
    from_array(color.pick(palette))
}

#[inline(always)]
pub(crate) fn bc2(block: [u8; 16]) -> impl Texels<Rgba> {
    let [alpha, color] = halves(block);
    let alpha = u64::from_le_bytes(alpha);
    with_alpha(color, move |texel| (alpha >> (4 * texel) & 15) as u8 * 17)
}

#[inline(always)]
pub(crate) fn bc3(block: [u8; 16]) -> impl Texels<Rgba> {
    let [alpha, color] = halves(block);
    with_alpha(color, bc4::<Norm8, false>(alpha))
}

#[inline(always)]
fn with_alpha(color: [u8; 8], alpha: impl Texels<u8>) -> impl Texels<Rgba> {
    let color = ColorBlock::read(&color);
    let palette = color.four_colors().map(|rgba| u32::from_le_bytes(rgba) & 0xFF_FFFF);
    move |texel| (palette[color.index(texel)] | u32::from(alpha(texel)) << 24).to_le_bytes()
}

#[inline(always)]
pub(crate) fn bc4<O: RampOutput, const SIGNED: bool>(block: [u8; 8]) -> impl Texels<O::Bytes> {
    let ramp = Ramp::read(&block, SIGNED);
    let palette = O::palette(&ramp);
    move |texel| palette[ramp.index(texel)]
}

#[inline(always)]
pub(crate) fn bc5<O: RampOutput, const SIGNED: bool>(block: [u8; 16]) -> impl Texels<[O::Bytes; 2]> {
    let [red, green] = halves(block);
    let (red, green) = (bc4::<O, SIGNED>(red), bc4::<O, SIGNED>(green));
    move |texel| [red(texel), green(texel)]
}

#[inline(always)]
fn halves(block: [u8; 16]) -> [[u8; 8]; 2] {
    bytemuck::cast(block)
}
