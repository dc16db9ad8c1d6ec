//! BC6H, under the specification's names for its steps.

use std::array;

use super::bits::Bits;
use super::indices::{Indices, weights};
use crate::tables::{BC6H_MODES, BC6H_SHAPE_POSITION, Bc6hField, Bc6hMode, Partition};

/// Four little-endian half floats.
type Texel = [u8; 8];

const HALF_ONE: u64 = 0x3C00;

pub(crate) fn decode<const SIGNED: bool>(block: &[u8; 16]) -> [Texel; 16] {
    // One copy of the code per mode turns its table row into constants.
    match Bc6hMode::index_of(block[0]) {
        Some(0) => decode_mode::<0, SIGNED>(block),
        Some(1) => decode_mode::<1, SIGNED>(block),
        Some(2) => decode_mode::<2, SIGNED>(block),
        Some(3) => decode_mode::<3, SIGNED>(block),
        Some(4) => decode_mode::<4, SIGNED>(block),
        Some(5) => decode_mode::<5, SIGNED>(block),
        Some(6) => decode_mode::<6, SIGNED>(block),
        Some(7) => decode_mode::<7, SIGNED>(block),
        Some(8) => decode_mode::<8, SIGNED>(block),
        Some(9) => decode_mode::<9, SIGNED>(block),
        Some(10) => decode_mode::<10, SIGNED>(block),
        Some(11) => decode_mode::<11, SIGNED>(block),
        Some(12) => decode_mode::<12, SIGNED>(block),
        Some(13) => decode_mode::<13, SIGNED>(block),
        _ => [opaque([0; 3]); 16],
    }
}

#[inline(always)]
fn decode_mode<const MODE: usize, const SIGNED: bool>(block: &[u8; 16]) -> [Texel; 16] {
    let mode = &BC6H_MODES[MODE];
    let endpoints = endpoints(block, mode, SIGNED);
    match shape(block, mode) {
        Some(shape) => texels::<2, SIGNED>(block, &endpoints, shape),
        None => texels::<1, SIGNED>(block, &endpoints, 0),
    }
}

#[inline(always)]
pub(crate) fn shape(block: &[u8; 16], mode: &Bc6hMode) -> Option<u32> {
    (mode.regions == 2).then(|| Bits::starting_at(block, BC6H_SHAPE_POSITION).take(5))
}

/// `w`, `x`, `y` and `z`, ready to interpolate.
#[inline(always)]
pub(super) fn endpoints(block: &[u8; 16], mode: &Bc6hMode, signed: bool) -> [[i32; 3]; 4] {
    let mut endpoints = read_fields(block, mode);
    if mode.transformed {
        transform_inverse(&mut endpoints, mode);
    }
    for value in endpoints[..2 * mode.regions as usize].as_flattened_mut() {
        if signed {
            *value = sign_extend(*value, mode.base_bits);
        }
        *value = unquantize(*value, mode.base_bits, signed);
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
fn sign_extend(value: i32, bits: u32) -> i32 {
    value << (32 - bits) >> (32 - bits)
}

#[inline(always)]
fn unquantize(value: i32, bits: u32, signed: bool) -> i32 {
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

#[inline(never)]
fn texels<const REGIONS: u32, const SIGNED: bool>(
    block: &[u8; 16],
    endpoints: &[[i32; 3]; 4],
    shape: u32,
) -> [Texel; 16] {
    let (header_bits, index_bits) = if REGIONS == 2 { (82, 3) } else { (65, 4) };
    let partition = Partition::get(REGIONS, shape);
    let indices = Indices::read(&mut Bits::starting_at(block, header_bits), index_bits, REGIONS, partition);

    // Sixteen colours in all: those of region 0, then those of region 1.
    let weights = weights(index_bits);
    let mut channels = [[0; 16]; 3];
    for (channel, halves) in channels.iter_mut().enumerate() {
        for (halves, ends) in halves.chunks_exact_mut(weights.len()).zip(endpoints.chunks_exact(2)) {
            for (half, &weight) in halves.iter_mut().zip(weights) {
                *half =
                    finish_unquantize(interpolate(ends[0][channel], ends[1][channel], weight.into()), SIGNED);
            }
        }
    }
    let [red, green, blue] = channels;
    let palette: [Texel; 16] = array::from_fn(|entry| opaque([red[entry], green[entry], blue[entry]]));
    array::from_fn(|texel| {
        palette[(usize::from(partition.subsets[texel]) * weights.len() + indices.get(texel)) % 16]
    })
}

#[inline(always)]
fn interpolate(a: i32, b: i32, weight: i32) -> i32 {
    (a * (64 - weight) + b * weight + 32) >> 6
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

#[inline(always)]
fn opaque([red, green, blue]: [u16; 3]) -> Texel {
    (u64::from(red) | u64::from(green) << 16 | u64::from(blue) << 32 | HALF_ONE << 48).to_le_bytes()
}
