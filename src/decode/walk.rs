//! From a function of one block to the cells of a plane.

use std::array;

use bytemuck::Pod;

use crate::destination::RowsMut;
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
pub(crate) fn each_block<const BYTES: usize, Texel: Pod, Decoded: Texels<Texel>>(
    plane: Plane<'_>,
    texels: RowsMut<'_>,
    decode_block: impl Fn([u8; BYTES]) -> Decoded,
) {
    each_run(plane, texels, BYTES, size_of::<Texel>(), &|blocks, rows| {
        let blocks = blocks.as_chunks().0;
        let mut rows =
            rows.map(|row| &mut bytemuck::cast_slice_mut(row).as_chunks_mut::<4>().0[..blocks.len()]);
        for (column, &block) in blocks.iter().enumerate() {
            let texel = decode_block(block);
            for (y, row) in rows.iter_mut().enumerate() {
                for (x, place) in row[column].iter_mut().enumerate() {
                    *place = texel(4 * y + x);
                }
            }
        }
    });
}

/// Decodes blocks that lie side by side into the starts of four rows of texels.
type DecodeRun<'a> = &'a dyn Fn(&[u8], [&mut [u8]; 4]);

/// All formats share this code, which keeps a download small.
#[inline(never)]
fn each_run(
    plane: Plane<'_>,
    mut rows: RowsMut<'_>,
    block_bytes: usize,
    texel_bytes: usize,
    decode: DecodeRun<'_>,
) {
    const LARGEST_TEXEL: usize = 8;
    for blocks in plane.block_rows() {
        // Those below the plane's edge are empty.
        let mut strip: [&mut [u8]; 4] = array::from_fn(|_| rows.next().unwrap_or_default());
        let whole_blocks = if strip[3].is_empty() { 0 } else { plane.width() as usize / 4 };
        decode(&blocks[..whole_blocks * block_bytes], strip.each_mut().map(|row| &mut **row));
        for (column, block) in blocks.chunks(block_bytes).enumerate().skip(whole_blocks) {
            let mut decoded = [[0; 4 * LARGEST_TEXEL]; 4];
            decode(block, decoded.each_mut().map(|row| &mut row[..]));
            for (row, decoded) in strip.iter_mut().zip(&decoded) {
                let place = row.chunks_mut(4 * texel_bytes).nth(column).unwrap_or_default();
                place.copy_from_slice(&decoded[..place.len()]);
            }
        }
    }
}

/// Runs a transcoder over a plane. It gives a word of as many bytes as the target has for it.
pub(crate) fn map_blocks<const BYTES: usize, Word: Into<u128>>(
    plane: Plane<'_>,
    rows: RowsMut<'_>,
    transcode: impl Fn(&[u8; BYTES]) -> Word,
) {
    for (blocks, row) in plane.block_rows().zip(rows) {
        for (place, block) in row.chunks_exact_mut(size_of::<Word>()).zip(blocks.as_chunks().0) {
            place.copy_from_slice(&transcode(block).into().to_le_bytes()[..size_of::<Word>()]);
        }
    }
}
