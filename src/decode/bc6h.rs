//! BC6H, under the specification's names for its steps.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, mask32x8, u8x16};

use super::bits::Bits;
use super::indices::{restore_anchors, weights_of};
use super::walk::{Strip, one_block, steps};
use crate::simd::{three, with_vectors};
use crate::tables::{BC6H_MODES, BC6H_SHAPE_POSITION, Bc6hField, Bc6hMode, Partition};

const HALF_ONE: i32 = 0x3C00;

pub(crate) fn decode_run(blocks: &[u8], strip: Strip<'_>, signed: bool) {
    with_vectors!(simd => run(simd, blocks, strip, signed));
}

/// Each texel is four little-endian half floats.
pub(crate) fn decode(block: &[u8; 16], signed: bool) -> [[u8; 8]; 16] {
    one_block(block, |blocks, strip| decode_run(blocks, strip, signed))
}

#[inline(always)]
pub(crate) fn shape(block: &[u8; 16], mode: &Bc6hMode) -> Option<u32> {
    (mode.regions == 2).then(|| Bits::starting_at(block, BC6H_SHAPE_POSITION).take(5))
}

/// `w`, `x`, `y` and `z`, ready to interpolate, of a block in the mode at this place in [`BC6H_MODES`].
#[inline(always)]
pub(crate) fn endpoints(block: &[u8; 16], number: usize, signed: bool) -> [[i32; 3]; 4] {
    let (mut endpoints, bits) = (stored_endpoints(block, number), BC6H_MODES[number].base_bits);
    for value in endpoints.as_flattened_mut() {
        if signed {
            *value = sign_extend(*value, bits);
        }
        *value = unquantize(*value, bits, signed);
    }
    endpoints
}

#[inline(never)]
fn stored_endpoints(block: &[u8; 16], number: usize) -> [[i32; 3]; 4] {
    // One copy of the code per mode turns its table row into constants.
    match number {
        0 => in_mode::<0>(block),
        1 => in_mode::<1>(block),
        2 => in_mode::<2>(block),
        3 => in_mode::<3>(block),
        4 => in_mode::<4>(block),
        5 => in_mode::<5>(block),
        6 => in_mode::<6>(block),
        7 => in_mode::<7>(block),
        8 => in_mode::<8>(block),
        9 => in_mode::<9>(block),
        10 => in_mode::<10>(block),
        11 => in_mode::<11>(block),
        12 => in_mode::<12>(block),
        _ => in_mode::<13>(block),
    }
}

#[inline(always)]
fn in_mode<const MODE: usize>(block: &[u8; 16]) -> [[i32; 3]; 4] {
    let mode = &BC6H_MODES[MODE];
    let mut endpoints = read_fields(block, mode);
    if mode.transformed {
        transform_inverse(&mut endpoints, mode);
    }
    endpoints
}

#[inline(always)]
fn read_fields(block: &[u8; 16], mode: &Bc6hMode) -> [[i32; 3]; 4] {
    let mut endpoints = [[0; 3]; 4];
    // The compiler unrolls a loop of six, and then folds the table away. It keeps one of 24.
    read_some(block, &mode.fields[..6], &mut endpoints);
    read_some(block, &mode.fields[6..12], &mut endpoints);
    read_some(block, &mode.fields[12..18], &mut endpoints);
    read_some(block, &mode.fields[18..], &mut endpoints);
    endpoints
}

#[inline(always)]
fn read_some(block: &[u8; 16], fields: &[Bc6hField], endpoints: &mut [[i32; 3]; 4]) {
    for field in fields {
        let mut value = Bits::starting_at(block, field.position).take(field.length);
        if field.reversed {
            value = value.reverse_bits() >> (32 - field.length);
        }
        endpoints[field.endpoint][field.channel] |= (value << field.low_bit) as i32;
    }
}

#[inline(always)]
fn transform_inverse([w, others @ ..]: &mut [[i32; 3]; 4], mode: &Bc6hMode) {
    for endpoint in others {
        for channel in 0..3 {
            let delta = sign_extend(endpoint[channel], mode.other_bits[channel]);
            endpoint[channel] = (w[channel] + delta) & ((1 << mode.base_bits) - 1);
        }
    }
}

#[inline(always)]
pub(crate) fn sign_extend(value: i32, bits: u32) -> i32 {
    value << (32 - bits) >> (32 - bits)
}

#[inline(always)]
pub(crate) fn unquantize(value: i32, bits: u32, signed: bool) -> i32 {
    if bits == 16 || value == 0 {
        value
    } else if signed {
        let magnitude = value.abs();
        let is_largest = magnitude >= (1 << (bits - 1)) - 1;
        value.signum() * if is_largest { 0x7FFF } else { ((magnitude << 15) + 0x4000) >> (bits - 1) }
    } else if value == (1 << bits) - 1 {
        0xFFFF
    } else {
        ((value << 16) + 0x8000) >> bits
    }
}

#[inline(always)]
fn run<S: Simd>(simd: S, blocks: &[u8], strip: Strip<'_>, signed: bool) {
    for (block, [first, second, third, fourth]) in steps(blocks, 16, strip, 32) {
        let block = &block.as_chunks().0[0];
        // A block in a reserved mode is black.
        let (endpoints, shape) = match Bc6hMode::index_of(block[0]) {
            Some(number) => (endpoints(block, number, signed), shape(block, &BC6H_MODES[number])),
            None => ([[0; 3]; 4], None),
        };
        let (regions, header_bits, index_bits) = if shape.is_some() { (2, 82, 3) } else { (1, 65, 4) };
        let partition = Partition::get(regions, shape.unwrap_or(0));
        let stored = u64::from_le_bytes(block.as_chunks().0[1]) >> (header_bits - 64);
        let weights = weights_of(simd, restore_anchors(stored, index_bits, partition), index_bits).widen();
        let regions = u8x16::load_array(simd, partition.subsets).widen();
        let regions = regions.0.combine(regions.1).widen();
        for (weights, regions, [upper, lower]) in
            [(weights.0, regions.0, [first, second]), (weights.1, regions.1, [third, fourth])]
        {
            let [red, green, blue] = three!(|channel| {
                let ends = endpoints.map(|endpoint| endpoint[channel]);
                finish_each(interpolate(simd, ends, regions.simd_eq(1), weights.cast_signed()), signed)
            });
            let rows = (red | green << 16).interleave(blue | HALF_ONE << 16);
            rows.0.to_bytes().store_slice(upper);
            rows.1.to_bytes().store_slice(lower);
        }
    }
}

/// One channel of eight texels: `(a * (64 - weight) + b * weight + 32) >> 6`, with the endpoints of each one's region.
#[inline(always)]
fn interpolate<S: Simd>(
    simd: S,
    [w, x, y, z]: [i32; 4],
    is_second: mask32x8<S>,
    weights: i32x8<S>,
) -> i32x8<S> {
    let starts = is_second.select(i32x8::splat(simd, y), i32x8::splat(simd, w));
    let rises = is_second.select(i32x8::splat(simd, z - y), i32x8::splat(simd, x - w));
    starts + ((rises * weights + 32) >> 6)
}

/// Scales an interpolated value to the bits of a half float.
#[inline(always)]
pub(super) fn finish_unquantize(value: i32, signed: bool) -> u16 {
    if signed {
        let magnitude = ((value.abs() * 31) >> 5) as u16;
        if value < 0 && magnitude != 0 { magnitude | 0x8000 } else { magnitude }
    } else {
        ((value * 31) >> 6) as u16
    }
}

/// The same in each lane.
#[inline(always)]
fn finish_each<S: Simd>(values: i32x8<S>, signed: bool) -> i32x8<S> {
    if signed {
        let magnitudes = (values.abs() * 31) >> 5;
        magnitudes | (values.simd_lt(0) & magnitudes.simd_gt(0)).to_vector() & 0x8000
    } else {
        (values * 31) >> 6
    }
}
