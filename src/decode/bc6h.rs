//! BC6H, under the specification's names for its steps.

use std::array;

use super::bits::Bits;
use super::indices::{Indices, weights};
use crate::tables::{BC6H_MODES, BC6H_SHAPE_POSITION, Bc6hField, Bc6hMode, Partition};

/// Four little-endian half floats.
type Texel = [u8; 8];

const HALF_ONE: u64 = 0x3C00;

pub(crate) fn decode<const SIGNED: bool>(block: &[u8; 16]) -> [Texel; 16] {
    let Some(number) = Bc6hMode::index_of(block[0]) else { return [opaque([0; 3]); 16] };
    let endpoints = endpoints(block, number, SIGNED);
    match shape(block, &BC6H_MODES[number]) {
        Some(shape) => texels::<2, SIGNED>(block, &endpoints, shape),
        None => texels::<1, SIGNED>(block, &endpoints, 0),
    }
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
