//! From a decoder of one block to the texels of a plane.

use std::array;

use bytemuck::Pod;

use crate::plane::Plane;

/// A decoded block: a function from a texel's number, row by row, to its value.
///
/// For the formats with small palettes this is faster than an array, which would be a further copy.
pub(crate) trait Texels<Texel>: Fn(usize) -> Texel {}
impl<Texel, F: Fn(usize) -> Texel> Texels<Texel> for F {}

pub(crate) fn from_array<Texel: Copy>(texels: [Texel; 16]) -> impl Texels<Texel> {
    move |texel| texels[texel]
}

/// Runs a block decoder over a plane, and drops the texels that lie past its edges.
#[inline(never)]
pub(crate) fn each_block<const BYTES: usize, Texel: Pod, Decoded: Texels<Texel>>(
    plane: Plane<'_>,
    texels: &mut [u8],
    decode_block: impl Fn([u8; BYTES]) -> Decoded,
) {
    let texels: &mut [Texel] = bytemuck::cast_slice_mut(texels);
    let width = plane.width() as usize;
    for (blocks, strip) in plane.block_rows().zip(texels.chunks_mut(width.saturating_mul(4))) {
        let blocks = blocks.as_chunks().0;
        let mut whole_blocks = 0;
        if strip.len() == 4 * width {
            whole_blocks = width / 4;
            let mut rows = strip.chunks_exact_mut(width);
            let mut rows: [_; 4] = array::from_fn(|_| {
                &mut rows.next().expect("four rows").as_chunks_mut::<4>().0[..whole_blocks]
            });
            for (column, &block) in blocks[..whole_blocks].iter().enumerate() {
                let texel = decode_block(block);
                for (y, row) in rows.iter_mut().enumerate() {
                    for (x, place) in row[column].iter_mut().enumerate() {
                        *place = texel(4 * y + x);
                    }
                }
            }
        }
        for (column, &block) in blocks.iter().enumerate().skip(whole_blocks) {
            let texel = decode_block(block);
            for (y, row) in strip.chunks_exact_mut(width).enumerate() {
                for (x, place) in row[4 * column..].iter_mut().take(4).enumerate() {
                    *place = texel(4 * y + x);
                }
            }
        }
    }
}
