//! BC4 and BC5 as the colours that a picture of them has.

use wide::{f32x4, i32x4};

use super::bc1_to_bc5::{bc4, bc5};
use super::ramp::Norm8;
use super::walk::{Texels, from_array};
use crate::vectors::four;

pub(crate) fn grey<const SIGNED: bool>(block: [u8; 8]) -> impl Texels<[u8; 4]> {
    let value = bc4::<Norm8, SIGNED>(block);
    move |texel| {
        let grey = if SIGNED { to_unsigned(value(texel)) } else { value(texel) };
        [grey, grey, grey, 255]
    }
}

pub(crate) fn normals<const SIGNED: bool>(block: [u8; 16]) -> impl Texels<[u8; 4]> {
    let values = bc5::<Norm8, SIGNED>(block);
    let unsigned = |value| if SIGNED { to_unsigned(value) } else { value };
    let mut texels = [[0; 4]; 16];
    for (number, row) in texels.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let channel = |channel: usize| four(|x| i32::from(unsigned(values(4 * number + x)[channel])));
        let (red, green) = (i32x4::from_array(channel(0)), i32x4::from_array(channel(1)));
        // The components of a unit vector, times 255.
        let (x, y) = ((red + red - 255).round_float(), (green + green - 255).round_float());
        let z = (255.0 * 255.0 - x * x - y * y).fast_max(f32x4::ZERO).sqrt().fast_trunc_int();
        let words: i32x4 = red | green << 8 | ((z >> 1) + 128) << 16 | i32x4::splat(255 << 24);
        *row = words.to_array().map(i32::to_le_bytes);
    }
    from_array(texels)
}

/// Maps -1..1 to 0..1, rounded to nearest. That keeps the order of any two values.
pub(crate) fn to_unsigned(signed: u8) -> u8 {
    // Plus 128, or plus 127 if it is negative. -128 counts as -127.
    (signed ^ 0x80).saturating_sub(signed >> 7)
}
