//! BC1, BC2 and BC3. Each 16 bytes of a vector have one block: first its bits, then its palette, and then a row.

use fearless_simd::prelude::*;

use super::bc4_bc5::{EACH_OF_ROW, ramp_values, widened_blocks};
use super::scalar::bc1_to_bc5 as scalar;
use super::walk::{Strip, steps};
use crate::simd::fields::Fields;
use crate::simd::{bytes, four, high_product, shorts, shuffle, with_shuffles};

/// `black_alpha` is the alpha of the fourth entry in a block with three colours.
pub(crate) fn bc1(blocks: &[u8], strip: Strip<'_>, black_alpha: u8) {
    with_shuffles!(simd => bc1_run(simd, blocks, strip, black_alpha), else scalar::bc1(blocks, strip, black_alpha));
}

pub(crate) fn bc2_or_bc3(blocks: &[u8], strip: Strip<'_>, is_bc3: bool) {
    with_shuffles!(simd => run_with_alpha(simd, blocks, strip, is_bc3), else scalar::bc2_or_bc3(blocks, strip, is_bc3));
}

#[inline(always)]
fn bc1_run<S: Simd>(simd: S, blocks: &[u8], strip: Strip<'_>, black_alpha: u8) {
    let (opaque, third_entry) =
        (shorts(simd, [0, 0, 0, 255, 0, 0, 0, 255]), shorts(simd, [!0, !0, !0, !0, 0, 0, 0, 0]));
    let black = shorts(simd, [0, 0, 0, 0, 0, 0, 0, black_alpha.into()]);
    for (blocks, strip) in steps(blocks, S::u8s::LEN / 2, strip, S::u8s::LEN) {
        let blocks = widened_blocks(simd, blocks);
        let stored = |first: u8| [[first, first + 1]; 8].as_flattened().try_into().unwrap();
        let has_three =
            shuffle(blocks, bytes(simd, stored(8))).simd_le(shuffle(blocks, bytes(simd, stored(10))));
        let ends = endpoints(simd, blocks) | opaque;
        let sums = ends + exchanged(simd, ends) + 1;
        let inner = has_three.select((sums >> 1) & third_entry | black, third(simd, sums + ends));
        for (row, place) in color_rows(simd, blocks, ends, inner).into_iter().zip(strip) {
            row.store_slice(place);
        }
    }
}

#[inline(always)]
fn run_with_alpha<S: Simd>(simd: S, blocks: &[u8], strip: Strip<'_>, is_bc3: bool) {
    for (blocks, strip) in steps(blocks, S::u8s::LEN, strip, S::u8s::LEN) {
        let blocks = S::u8s::from_slice(simd, blocks).bitcast();
        let alphas =
            if is_bc3 { ramp_values::<S, 0>(simd, blocks, false) } else { nibble_values(simd, blocks) };
        let ends = endpoints(simd, blocks);
        let colors = color_rows(simd, blocks, ends, third(simd, ends + ends + exchanged(simd, ends) + 1));
        let alpha_bytes = S::u32s::splat(simd, 0xFF00_0000).to_bytes();
        let rows = four!(|y| colors[y] | shuffle(alphas, bytes(simd, EACH_OF_ROW[y])) & alpha_bytes);
        for (row, place) in rows.into_iter().zip(strip) {
            row.store_slice(place);
        }
    }
}

/// BC2's alphas, a byte each.
#[inline(always)]
fn nibble_values<S: Simd>(simd: S, blocks: S::u16s) -> S::u8s {
    let pairs = shuffle(blocks, bytes(simd, [0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7]));
    ((pairs & 0x000F | (pairs >> 4) & 0x0F00) * 17).to_bytes()
}

/// Red, green, blue and 0 of both endpoints, widened to 8 bits. The colour block is the last 8 of the 16 bytes.
#[inline(always)]
fn endpoints<S: Simd>(simd: S, blocks: S::u16s) -> S::u16s {
    #[rustfmt::skip]
    const CHANNELS: Fields = Fields::of_each_block([
        [75, 5, 3], [69, 6, 2], [64, 5, 3], [0; 3],
        [91, 5, 3], [85, 6, 2], [80, 5, 3], [0; 3],
    ]);
    // The product has a channel twice in a row, which repeats its top bits below it.
    (CHANNELS.read(blocks) * shorts(simd, [0x108, 0x104, 0x108, 0, 0x108, 0x104, 0x108, 0])) >> 8
}

/// Each endpoint in the place of the other.
#[inline(always)]
fn exchanged<S: Simd>(simd: S, ends: S::u16s) -> S::u16s {
    shuffle(ends, bytes(simd, [8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6, 7]))
}

/// 21846 / 2^16 is a third, exactly enough for a sum of three channels.
#[inline(always)]
fn third<S: Simd>(simd: S, sums: S::u16s) -> S::u16s {
    high_product::<S>(sums.cast_signed(), S::i16s::splat(simd, 21846)).cast_unsigned()
}

/// `ends` has entries 0 and 1 of the palette, and `inner` entries 2 and 3.
#[inline(always)]
fn color_rows<S: Simd>(simd: S, blocks: S::u16s, ends: S::u16s, inner: S::u16s) -> [S::u8s; 4] {
    // So the entries start at bytes 0, 8, 1 and 9, and their channels are two bytes apart.
    let palette = (ends | inner << 8).to_bytes();
    let rows = shuffle(blocks, bytes(simd, [12, 12, 12, 12, 13, 13, 13, 13, 14, 14, 14, 14, 15, 15, 15, 15]));
    // Each texel's byte keeps its own index, which then folds into the low nibble: as it is, or times 4.
    let indices = rows & shorts(simd, [0x0C03, 0xC030, 0x0C03, 0xC030, 0x0C03, 0xC030, 0x0C03, 0xC030]);
    let nibbles = ((indices | indices >> 4) & 0x0F0F).to_bytes();
    let starts = shuffle(bytes(simd, [0, 8, 1, 9, 8, 0, 0, 0, 1, 0, 0, 0, 9, 0, 0, 0]), nibbles);
    let channels = S::u32s::splat(simd, 0x0604_0200).to_bytes();
    four!(|y| shuffle(palette, shuffle(starts, bytes(simd, EACH_OF_ROW[y])) | channels))
}
