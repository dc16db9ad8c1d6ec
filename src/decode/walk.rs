//! From the code for some blocks to the cells of a plane.

use std::array;

use bytemuck::Pod;

use crate::destination::RowsMut;
use crate::plane::Plane;
use crate::simd::WIDEST;

/// The four rows of texels that a row of blocks becomes.
pub(crate) type Strip<'a> = [&'a mut [u8]; 4];

/// Decodes blocks that lie side by side into the starts of a strip's rows. They fill whole vectors.
type DecodeRun<'a> = &'a dyn Fn(&[u8], Strip<'_>);

/// Runs a decoder over a plane, and drops the texels that lie past its edges.
///
/// All formats share this code, which keeps a download small.
#[inline(never)]
pub(crate) fn each_run(plane: Plane<'_>, mut rows: RowsMut<'_>, texel_bytes: usize, decode: DecodeRun<'_>) {
    // Of the blocks in one vector: the texels in a row, and the most bytes that those can have.
    let step_width = 4 * WIDEST / plane.format().block_bytes() as usize;
    const MOST_STEP_BYTES: usize = 2 * WIDEST;
    for blocks in plane.block_rows() {
        // Those below the plane's edge are empty.
        let mut strip: Strip<'_> = array::from_fn(|_| rows.next().unwrap_or_default());
        let whole_steps = if strip[3].is_empty() { 0 } else { plane.width() as usize / step_width };
        decode(&blocks[..whole_steps * WIDEST], strip.each_mut().map(|row| &mut **row));
        for (step, blocks) in blocks.chunks(WIDEST).enumerate().skip(whole_steps) {
            let (mut padded, mut decoded) = ([0; WIDEST], [[0; MOST_STEP_BYTES]; 4]);
            padded[..blocks.len()].copy_from_slice(blocks);
            decode(&padded, decoded.each_mut().map(|row| &mut row[..]));
            for (row, decoded) in strip.iter_mut().zip(&decoded) {
                let place = row.chunks_mut(step_width * texel_bytes).nth(step).unwrap_or_default();
                place.copy_from_slice(&decoded[..place.len()]);
            }
        }
    }
}

/// Cuts a run into steps: so many bytes of blocks, with so many of each row.
#[inline(always)]
pub(crate) fn steps<'a>(
    blocks: &'a [u8],
    block_bytes: usize,
    [a, b, c, d]: Strip<'a>,
    row_bytes: usize,
) -> impl Iterator<Item = (&'a [u8], Strip<'a>)> {
    let upper = a.chunks_exact_mut(row_bytes).zip(b.chunks_exact_mut(row_bytes));
    let lower = c.chunks_exact_mut(row_bytes).zip(d.chunks_exact_mut(row_bytes));
    blocks
        .chunks_exact(block_bytes)
        .zip(upper.zip(lower))
        .map(|(blocks, ((a, b), (c, d)))| (blocks, [a, b, c, d]))
}

/// The texels of a block of 16 bytes, from a decoder whose runs may have any length.
#[inline(always)]
pub(crate) fn one_block<Texel: Pod>(block: &[u8; 16], decode: impl Fn(&[u8], Strip<'_>)) -> [Texel; 16] {
    let mut rows = [[Texel::zeroed(); 4]; 4];
    let [a, b, c, d] = &mut rows;
    decode(
        block,
        [
            bytemuck::bytes_of_mut(a),
            bytemuck::bytes_of_mut(b),
            bytemuck::bytes_of_mut(c),
            bytemuck::bytes_of_mut(d),
        ],
    );
    bytemuck::cast(rows)
}

/// Decodes a run texel by texel. `decode` makes of a block a function from a texel's number to its value.
#[inline(always)]
pub(crate) fn fill_strip<const BYTES: usize, Texel: Pod, Texels: Fn(usize) -> Texel>(
    blocks: &[u8],
    strip: Strip<'_>,
    decode: impl Fn(&[u8; BYTES]) -> Texels,
) {
    for (block, strip) in steps(blocks, BYTES, strip, 4 * size_of::<Texel>()) {
        let texel = decode(&block.as_chunks().0[0]);
        for (y, row) in strip.into_iter().enumerate() {
            for (x, place) in row.chunks_exact_mut(size_of::<Texel>()).enumerate() {
                place.copy_from_slice(bytemuck::bytes_of(&texel(4 * y + x)));
            }
        }
    }
}

/// Runs a transcoder of single blocks over a plane. A block's first byte is the lowest of its number.
pub(crate) fn map_blocks<const BYTES: usize>(
    plane: Plane<'_>,
    rows: RowsMut<'_>,
    transcode: impl Fn(&[u8; BYTES]) -> u128,
) {
    // In sprites and fonts, most blocks equal the one before.
    let (mut last_block, mut result) = (None, 0);
    for (blocks, row) in plane.block_rows().zip(rows) {
        for (place, block) in row.as_chunks_mut().0.iter_mut().zip(blocks.as_chunks().0) {
            if last_block.replace(block) != Some(block) {
                result = transcode(block);
            }
            *place = result.to_le_bytes();
        }
    }
}
