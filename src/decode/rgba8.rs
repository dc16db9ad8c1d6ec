//! BC4 and BC5 as the colours that a picture of them has.

use super::bc1_to_bc5::{bc4, bc5};
use super::ramp::Norm8;
use super::walk::Texels;

pub(crate) fn grey<const SIGNED: bool>(block: [u8; 8]) -> impl Texels<[u8; 4]> {
    let value = bc4::<Norm8, SIGNED>(block);
    move |texel| {
        let grey = if SIGNED { to_unsigned(value(texel)) } else { value(texel) };
        [grey, grey, grey, 255]
    }
}

pub(crate) fn normals<const SIGNED: bool>(block: [u8; 16]) -> impl Texels<[u8; 4]> {
    let values = bc5::<Norm8, SIGNED>(block);
    move |texel| {
        let [red, green] = if SIGNED { values(texel).map(to_unsigned) } else { values(texel) };
        // The components of a unit vector, times 255.
        let [x, y] = [red, green].map(|value| 2 * i32::from(value) - 255);
        let z = ((255 * 255 - x * x - y * y).max(0) as f32).sqrt() as u8;
        [red, green, 128 + z / 2, 255]
    }
}

/// Maps -1..1 to 0..1, rounded to nearest. That keeps the order of any two values.
pub fn to_unsigned(signed: u8) -> u8 {
    let value = (signed as i8).max(-127);
    (i32::from(value) + if value < 0 { 127 } else { 128 }) as u8
}
