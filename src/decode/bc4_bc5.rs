//! BC4 and BC5 in 8 bits: as they are, or as the colours that a picture of them has.
//!
//! Each 16 bytes of a vector have one ramp: first its bits, then its palette, and then its texels.

use fearless_simd::prelude::*;

use super::ramp::Norm8;
use super::scalar::bc1_to_bc5 as scalar;
use super::walk::{Strip, steps};
use crate::simd::fields::Fields;
use crate::simd::{bytes, high_product, shorts, shuffle, with_shuffles};

/// For each row: the shuffle that takes its texels from a byte each to four bytes each.
pub(super) const EACH_OF_ROW: [[u8; 16]; 4] = [
    [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3],
    [4, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6, 7, 7, 7, 7],
    [8, 8, 8, 8, 9, 9, 9, 9, 10, 10, 10, 10, 11, 11, 11, 11],
    [12, 12, 12, 12, 13, 13, 13, 13, 14, 14, 14, 14, 15, 15, 15, 15],
];

/// To R8 or RG8.
pub(crate) fn channels(blocks: &[u8], strip: Strip<'_>, is_bc5: bool, is_signed: bool) {
    with_shuffles!(simd => channels_run(simd, blocks, strip, is_bc5, is_signed), else scalar::channels::<Norm8>(blocks, strip, is_bc5, is_signed));
}

/// BC4 to RGBA8.
pub(crate) fn grey(blocks: &[u8], strip: Strip<'_>, is_signed: bool) {
    with_shuffles!(simd => grey_run(simd, blocks, strip, is_signed), else scalar::grey(blocks, strip, is_signed));
}

/// BC5 to RGBA8.
pub(crate) fn normals(blocks: &[u8], strip: Strip<'_>, is_signed: bool) {
    with_shuffles!(simd => normals_run(simd, blocks, strip, is_signed), else scalar::normals(blocks, strip, is_signed));
}

#[inline(always)]
fn channels_run<S: Simd>(simd: S, blocks: &[u8], strip: Strip<'_>, is_bc5: bool, is_signed: bool) {
    // Two ramps make 8 bytes of each row, in either format.
    for (blocks, strip) in steps(blocks, S::u8s::LEN, strip, S::u8s::LEN / 2) {
        let blocks = S::u8s::from_slice(simd, blocks).bitcast();
        let (first, second) =
            (ramp_values::<S, 0>(simd, blocks, is_signed), ramp_values::<S, 8>(simd, blocks, is_signed));
        // BC5 takes a texel from each ramp in turn, and BC4 a row. Each 8 bytes are then part of one row.
        let (low, high) = if is_bc5 {
            first.interleave(second)
        } else {
            let (low, high) = first.bitcast::<S::u32s>().interleave(second.bitcast::<S::u32s>());
            (low.to_bytes(), high.to_bytes())
        };
        // Taking every second part, twice, brings those of each row together.
        let (even, odd) = low.bitcast::<S::u64s>().deinterleave(high.bitcast::<S::u64s>());
        let (upper, lower) = even.deinterleave(odd);
        let (upper, lower) = (upper.to_bytes(), lower.to_bytes());
        let ((first, second), (third, fourth)) =
            (upper.as_slice().split_at(S::u8s::LEN / 2), lower.as_slice().split_at(S::u8s::LEN / 2));
        for (row, place) in [first, second, third, fourth].into_iter().zip(strip) {
            place.copy_from_slice(row);
        }
    }
}

#[inline(always)]
fn grey_run<S: Simd>(simd: S, blocks: &[u8], strip: Strip<'_>, is_signed: bool) {
    for (blocks, strip) in steps(blocks, S::u8s::LEN / 2, strip, S::u8s::LEN) {
        let greys = picture_values::<S, 0>(simd, widened_blocks(simd, blocks), is_signed);
        for (row, place) in EACH_OF_ROW.into_iter().zip(strip) {
            (shuffle(greys, bytes(simd, row)).bitcast::<S::u32s>() | 0xFF00_0000)
                .to_bytes()
                .store_slice(place);
        }
    }
}

#[inline(always)]
fn normals_run<S: Simd>(simd: S, blocks: &[u8], strip: Strip<'_>, is_signed: bool) {
    for (blocks, strip) in steps(blocks, S::u8s::LEN, strip, S::u8s::LEN) {
        let blocks = S::u8s::from_slice(simd, blocks).bitcast();
        let (reds, greens) = (
            picture_values::<S, 0>(simd, blocks, is_signed),
            picture_values::<S, 8>(simd, blocks, is_signed),
        );
        for (row, place) in EACH_OF_ROW.into_iter().zip(strip) {
            let red = shuffle(reds, bytes(simd, row)).bitcast::<S::i32s>() & 0xFF;
            let green = shuffle(greens, bytes(simd, row)).bitcast::<S::i32s>() & 0xFF;
            // The components of a unit vector, times 255.
            let (x, y): (S::f32s, S::f32s) = ((red + red - 255).to_float(), (green + green - 255).to_float());
            let z: S::i32s = (-(x * x + y * y) + 255.0 * 255.0).max(0.0).sqrt().to_int();
            (red | green << 8 | ((z >> 1) + 128) << 16 | 255 << 24).to_bytes().store_slice(place);
        }
    }
}

/// Blocks of 8 bytes, each twice in a row.
#[inline(always)]
pub(super) fn widened_blocks<S: Simd>(simd: S, blocks: &[u8]) -> S::u16s {
    S::u64s::from_fn(simd, |lane| u64::from_ne_bytes(blocks.as_chunks().0[lane / 2])).bitcast()
}

/// The texels of the ramp that starts at byte `AT`, a byte each.
#[inline(always)]
pub(super) fn ramp_values<S: Simd, const AT: u8>(simd: S, blocks: S::u16s, is_signed: bool) -> S::u8s {
    // Flipping the sign bit counts from -128, which is read as -127.
    let (sign, least) = if is_signed { (0x80, 1) } else { (0, 0) };
    let ends = (blocks.to_bytes() ^ sign).max(least).bitcast::<S::u16s>();
    let a = shuffle(ends, S::u8s::splat(simd, AT)) >> 8;
    let b = shuffle(ends, S::u8s::splat(simd, AT + 1)) >> 8;
    let has_sevenths = a.cast_signed().simd_gt(b.cast_signed());

    // Fifths and sevenths are both whole in 35ths, and 1873 / 2^16 is a 35th.
    let shares = has_sevenths
        .select(shorts(simd, [0, 35, 5, 10, 15, 20, 25, 30]), shorts(simd, [0, 35, 7, 14, 21, 28, 0, 0]));
    let on_the_line =
        high_product::<S>((a * 35 + (b - a) * shares + 17).cast_signed(), S::i16s::splat(simd, 1873))
            .cast_unsigned();
    let is_limit = !has_sevenths & shorts(simd, [0, 0, 0, 0, 0, 0, 1, 1]).simd_eq(1);
    let palette =
        is_limit.select(shorts(simd, [0, 0, 0, 0, 0, 0, least.into(), 255]), on_the_line).to_bytes() ^ sign;

    // A lane has the indices of two texels. Each goes to a byte, doubled, since the entries are two bytes apart.
    let pairs = const { index_pairs(AT) }.read(blocks);
    shuffle(palette, ((pairs | pairs << 5) & 0x0E0E).to_bytes())
}

const fn index_pairs(at: u8) -> Fields {
    let (mut list, mut pair) = ([[0; 3]; 8], 0);
    while pair < 8 {
        list[pair] = [8 * at as u32 + 16 + 6 * pair as u32, 6, 1];
        pair += 1;
    }
    Fields::of_each_block(list)
}

/// Like [`ramp_values`], with signed values as [`to_unsigned`](super::ramp::to_unsigned) gives them.
#[inline(always)]
fn picture_values<S: Simd, const AT: u8>(simd: S, blocks: S::u16s, is_signed: bool) -> S::u8s {
    let values = ramp_values::<S, AT>(simd, blocks, is_signed);
    if is_signed {
        (values ^ 0x80) + values.cast_signed().simd_lt(0).to_vector().cast_unsigned()
    } else {
        values
    }
}
