//! BC7, with no branch: a table says where each mode has its fields, and shuffles do the rest.
//!
//! A colour is two pairs of 16-bit lanes, (red, blue) and (green, alpha). Its channels end in the upper bytes of those,
//! so that a shift and a mask make texels of them.

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x32, u16x16, u32x8};

use super::indices::{restore_anchors, weights_of};
use super::scalar::bc7 as scalar;
use super::walk::{Strip, one_block, steps};
use crate::simd::fields::Fields;
use crate::simd::{shuffle, two, with_shuffles};
use crate::tables::{BC7_MODES, Bc7Mode, Partition};

pub(crate) fn decode_run(blocks: &[u8], strip: Strip<'_>) {
    with_shuffles!(simd => run(simd, blocks, strip), else scalar::decode_run(blocks, strip));
}

pub(crate) fn decode(block: &[u8; 16]) -> [[u8; 4]; 16] {
    one_block(block, decode_run)
}

/// Where a mode has its fields. In the tables by lane, the lower half has red and blue of each subset, and the upper
/// half green and alpha.
#[derive(Clone, Copy)]
struct Places {
    /// For the first endpoints, and for the second. A channel and its p-bit land at the top of a byte.
    channels: [Fields; 2],
    pbits: [Fields; 2],
    /// Times this, a channel stands twice in a row. Its upper byte is then the channel, widened to 8 bits.
    repeaters: [u16; 16],
    /// 255 for an alpha that is not stored.
    constants: [u16; 16],
    mode: Bc7Mode,
    /// The position and the width of the first set of indices, and of the second. Without a second, they are alike.
    indices: [[u32; 2]; 2],
}

/// The last is for the reserved mode, whose endpoints are all 0.
static PLACES: [Places; 9] = {
    let none = [Fields::NONE; 2];
    let (repeaters, constants) = ([0; 16], [0; 16]);
    let reserved = Places { channels: none, pbits: none, repeaters, constants, ..places_of(6) };
    let (mut places, mut number) = ([reserved; 9], 0);
    while number < 8 {
        places[number] = places_of(number);
        number += 1;
    }
    places
};

const fn places_of(number: usize) -> Places {
    let mode = BC7_MODES[number];
    let (mut channels, mut pbits, mut repeaters, mut constants) =
        ([Fields::NONE; 2], [Fields::NONE; 2], [0; 16], [0; 16]);
    let (count, pbit_width) = (2 * mode.subsets, mode.pbit_width());
    let mut position = number as u32 + 1 + mode.partition_bits + mode.rotation_bits + mode.selector_bits;
    let first_pbit = position + count * (3 * mode.color_bits + mode.alpha_bits);
    let mut field = 0;
    while field < 4 * count {
        let (channel, endpoint) = ((field / count) as usize, field % count);
        let (end, lane) = (endpoint as usize % 2, [0, 8, 1, 9][channel] + endpoint as usize / 2 * 2);
        let width = mode.channel_bits()[channel];
        if width == 0 {
            constants[lane] = 255;
        } else {
            channels[end].set(lane, position, width, 8 - width);
            let pbit = first_pbit + (endpoint >> mode.shared_pbits as u32);
            pbits[end].set(lane, pbit, pbit_width, 8 - width - pbit_width);
            repeaters[lane] = 0x100 + (0x100 >> (width + pbit_width));
        }
        (position, field) = (position + width, field + 1);
    }
    let first = [first_pbit + ((count * pbit_width) >> mode.shared_pbits as u32), mode.index_bits];
    let second = if mode.index2_bits == 0 { first } else { [first[0] + 16 * first[1] - 1, mode.index2_bits] };
    Places { channels, pbits, repeaters, constants, mode, indices: [first, second] }
}

/// By rotation: the byte that each channel of a texel comes from.
const ROTATIONS: [[u8; 4]; 4] = [[0, 1, 2, 3], [3, 1, 2, 0], [0, 3, 2, 1], [0, 1, 3, 2]];

#[inline(always)]
fn run<S: Simd>(simd: S, blocks: &[u8], strip: Strip<'_>) {
    for (block, [first, second, third, fourth]) in steps(blocks, 16, strip, 16) {
        let [even, odd] = texel_rows(simd, &block.as_chunks().0[0]);
        for (rows, [upper, lower]) in [(even, [first, third]), (odd, [second, fourth])] {
            rows.split().0.store_slice(upper);
            rows.split().1.store_slice(lower);
        }
    }
}

/// Rows 0 and 2, and rows 1 and 3.
#[inline(always)]
fn texel_rows<S: Simd>(simd: S, block: &[u8; 16]) -> [u8x32<S>; 2] {
    let number = block[0].trailing_zeros();
    let places @ Places { mode, .. } = &PLACES[number as usize];
    // The shape, or else the rotation with the selector above it.
    let choice = u32::from(u16::from_le_bytes([block[0], block[1]])) >> (number + 1);
    let partition = Partition::get(mode.subsets, choice & ((1 << mode.partition_bits) - 1) & 63);
    let rotation = choice & ((1 << mode.rotation_bits) - 1) & 3;
    let selector = (choice >> 2 & mode.selector_bits & 1) as usize;

    let [color_weights, alpha_weights] = two!(|set| {
        let [position, width] = places.indices[set ^ selector];
        // Every set lies within 8 bytes.
        let byte = (position / 8).min(8);
        let stored = u64::from_le_bytes(block[byte as usize..].as_chunks().0[0]) >> (position - 8 * byte);
        weights_of(simd, restore_anchors(stored, width, partition), width)
    });

    let bits: u16x16<S> = u8x32::block_splat(u8x16::load_array_ref(simd, block)).bitcast();
    let [a, b] = two!(|end| {
        let stored = places.channels[end].read(bits) | places.pbits[end].read(bits);
        (stored * u16x16::load_array(simd, places.repeaters)) >> 8
            | u16x16::load_array(simd, places.constants)
    });
    // `(a * (64 - weight) + b * weight + 32) >> 6` is the upper byte of `start + slope * weight`.
    let (starts, slopes) = (halves(a << 8 | 0x80), halves((b - a) << 2));

    let subsets = (u8x32::block_splat(u8x16::load_array(simd, partition.subsets)).bitcast::<u16x16<S>>()
        << 2)
        .to_bytes();
    let texel_bytes =
        u32x8::load_array(simd, [0, 4, 8, 12, 0, 4, 8, 12].map(|first| first * 0x0101_0101)).to_bytes();
    let rotated =
        texel_bytes + u32x8::splat(simd, u32::from_ne_bytes(ROTATIONS[rotation as usize])).to_bytes();
    two!(|y| {
        // Each texel's number, in its four bytes; and its place among the weights, in its two lanes.
        let numbers = u8x32::from_fn(simd, |byte| (4 * y + byte / 16 * 8 + byte % 16 / 4) as u8);
        let weight_bytes = u8x32::from_fn(simd, |byte| (8 * y + byte % 16 / 4 * 2 + byte % 2) as u8);
        let own_subset = shuffle(subsets, numbers) | u32x8::splat(simd, 0x0302_0100).to_bytes();
        let red_blue_weights = shuffle(color_weights, weight_bytes);
        let is_alpha = u16x16::from_fn(simd, |lane| lane as u16 % 2).simd_eq(1);
        let weights =
            [red_blue_weights, is_alpha.select(shuffle(alpha_weights, weight_bytes), red_blue_weights)];
        let [red_blue, green_alpha] = two!(
            |pair| shuffle(starts[pair], own_subset) + shuffle(slopes[pair], own_subset) * weights[pair]
        );
        shuffle((red_blue >> 8 | green_alpha & 0xFF00).to_bytes(), rotated)
    })
}

/// The lower half twice, and the upper half twice.
#[inline(always)]
fn halves<S: Simd>(lanes: u16x16<S>) -> [u16x16<S>; 2] {
    let (low, high) = lanes.split();
    [low.combine(low), high.combine(high)]
}
