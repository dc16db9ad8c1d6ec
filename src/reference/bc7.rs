//! BC7.

use std::array;

use super::bits::Bits;
use super::color::widen;
use super::indices::Indices;
use crate::tables::{BC7_MODES, Bc7Mode, Partition};

type Rgba = [u8; 4];

/// Everything in a block before its indices.
pub(super) struct Header {
    pub shape: u32,
    pub rotation: u32,
    pub selector: u32,
    /// Two per subset, widened to 8 bits.
    pub endpoints: [Rgba; 6],
}

pub(super) fn decode(block: &[u8; 16]) -> [Rgba; 16] {
    // One copy of the code per mode turns its table row into constants.
    match Bc7Mode::index_of(block[0]) {
        Some(0) => decode_mode::<0>(block),
        Some(1) => decode_mode::<1>(block),
        Some(2) => decode_mode::<2>(block),
        Some(3) => decode_mode::<3>(block),
        Some(4) => decode_mode::<4>(block),
        Some(5) => decode_mode::<5>(block),
        Some(6) => decode_mode::<6>(block),
        Some(7) => decode_mode::<7>(block),
        _ => [[0; 4]; 16],
    }
}

#[inline(never)]
fn decode_mode<const MODE: usize>(block: &[u8; 16]) -> [Rgba; 16] {
    let mode = &BC7_MODES[MODE];
    let mut bits = Bits::starting_at(block, MODE as u32 + 1);
    let header = read_header(&mut bits, mode);
    let partition = Partition::get(mode.subsets, header.shape);

    let mut read_weights = |width| {
        let indices = Indices::read(&mut bits, width, mode.subsets, partition);
        array::from_fn::<u8, 16, _>(|texel| indices.weight(texel))
    };
    let first = read_weights(mode.index_bits);
    let second = if mode.index2_bits > 0 { read_weights(mode.index2_bits) } else { first };
    let (color_weights, alpha_weights) = if header.selector == 1 { (second, first) } else { (first, second) };

    // A channel at a time, so that the compiler can work on many texels at once.
    let mut channels = [[0; 16]; 4];
    for (channel, values) in channels.iter_mut().enumerate() {
        let weights = if channel == 3 { &alpha_weights } else { &color_weights };
        let ends = header.endpoints.map(|endpoint| endpoint[channel]);
        for texel in 0..16 {
            let (a, b) = match partition.subsets[texel] {
                1 if mode.subsets > 1 => (ends[2], ends[3]),
                2 if mode.subsets > 2 => (ends[4], ends[5]),
                _ => (ends[0], ends[1]),
            };
            values[texel] = interpolate(a, b, weights[texel]);
        }
    }
    if header.rotation > 0 {
        channels.swap(header.rotation as usize - 1, 3);
    }
    let [red, green, blue, alpha] = channels;
    array::from_fn(|texel| [red[texel], green[texel], blue[texel], alpha[texel]])
}

#[inline(always)]
pub(super) fn read_header(bits: &mut Bits, mode: &Bc7Mode) -> Header {
    let shape = bits.take(mode.partition_bits);
    let rotation = bits.take(mode.rotation_bits);
    let selector = bits.take(mode.selector_bits);

    let count = 2 * mode.subsets as usize;
    let widths = [mode.color_bits, mode.color_bits, mode.color_bits, mode.alpha_bits];
    let mut stored = [[0; 4]; 6];
    for channel in 0..4 {
        for endpoint in &mut stored[..count] {
            endpoint[channel] = bits.take(widths[channel]);
        }
    }

    let pbit_width = u32::from(mode.endpoint_pbits || mode.shared_pbits);
    let mut pbit = 0;
    let mut endpoints = [[255; 4]; 6];
    for endpoint in 0..count {
        if mode.endpoint_pbits || (mode.shared_pbits && endpoint % 2 == 0) {
            pbit = bits.take(1);
        }
        for channel in 0..4 {
            if widths[channel] > 0 {
                let value = stored[endpoint][channel] << pbit_width | pbit;
                endpoints[endpoint][channel] = widen(value, widths[channel] + pbit_width) as u8;
            }
        }
    }
    Header { shape, rotation, selector, endpoints }
}

#[inline(always)]
fn interpolate(a: u8, b: u8, weight: u8) -> u8 {
    let weight = u16::from(weight);
    ((u16::from(a) * (64 - weight) + u16::from(b) * weight + 32) >> 6) as u8
}
