//! BC7.

use crate::decode::bits::Bits;
use crate::decode::color::widen;
use crate::decode::indices::{Indices, weight_of};
use crate::decode::walk::{Strip, fill_strip};
use crate::tables::{BC7_MODES, Bc7Mode, Partition};

type Rgba = [u8; 4];

/// Everything in a block before its indices.
pub(crate) struct Header {
    pub shape: u32,
    pub rotation: u32,
    pub selector: u32,
    /// Two per subset, widened to 8 bits.
    pub endpoints: [Rgba; 6],
}

pub(crate) fn decode_run(blocks: &[u8], strip: Strip<'_>) {
    fill_strip(blocks, strip, |block: &[u8; 16]| {
        let texels = decode(block);
        move |texel: usize| texels[texel]
    });
}

fn decode(block: &[u8; 16]) -> [Rgba; 16] {
    match Bc7Mode::index_of(block[0]) {
        None => [[0; 4]; 16],
        // Hardly any such CPU comes here, so one copy of the code will do.
        Some(number) if cfg!(target_arch = "x86_64") => decode_in(block, number),
        // A copy for each mode turns its table row into constants, and is twice as fast.
        Some(0) => decode_mode::<0>(block),
        Some(1) => decode_mode::<1>(block),
        Some(2) => decode_mode::<2>(block),
        Some(3) => decode_mode::<3>(block),
        Some(4) => decode_mode::<4>(block),
        Some(5) => decode_mode::<5>(block),
        Some(6) => decode_mode::<6>(block),
        Some(_) => decode_mode::<7>(block),
    }
}

#[inline(never)]
fn decode_mode<const MODE: usize>(block: &[u8; 16]) -> [Rgba; 16] {
    decode_in(block, MODE)
}

#[inline(always)]
fn decode_in(block: &[u8; 16], number: usize) -> [Rgba; 16] {
    let mode = &BC7_MODES[number];
    let mut bits = Bits::starting_at(block, number as u32 + 1);
    let header = read_header(&mut bits, mode);
    let partition = Partition::get(mode.subsets, header.shape);

    let first = look_up(&mut bits, &header, mode.index_bits, mode.subsets, partition);
    if mode.index2_bits == 0 {
        return first;
    }

    let second = look_up(&mut bits, &header, mode.index2_bits, mode.subsets, partition);
    let (mut texels, alphas) = if header.selector == 1 { (second, first) } else { (first, second) };
    // The first bit of the channel that trades places with alpha. Without a rotation, that is alpha's own.
    let place = 8 * ((header.rotation + 3) % 4);
    for (texel, alpha) in texels.iter_mut().zip(alphas) {
        let (color, alpha) = (u32::from_le_bytes(*texel) & 0xFF_FFFF, u32::from_le_bytes(alpha) >> 24);
        let displaced = color >> place & 0xFF;
        *texel = (color & !(0xFF << place) | alpha << place | displaced << 24).to_le_bytes();
    }
    texels
}

/// Reads a set of indices, and gives the colours that they pick.
#[cfg_attr(not(target_arch = "x86_64"), inline(always))]
fn look_up(bits: &mut Bits, header: &Header, width: u32, subsets: u32, partition: &Partition) -> [Rgba; 16] {
    let indices = Indices::read(bits, width, subsets, partition);
    // The colours of each subset in turn. Mode 0 has the most: 24.
    let mut palette = [[0; 4]; 32];
    for subset in 0..subsets as usize {
        let (a, b) = (header.endpoints[2 * subset], header.endpoints[2 * subset + 1]);
        for index in 0..1 << width {
            palette[(subset << width | index) % 32] = interpolate(a, b, weight_of(index, width));
        }
    }
    let mut texels = [[0; 4]; 16];
    for (number, texel) in texels.iter_mut().enumerate() {
        *texel = palette[(usize::from(partition.subsets[number]) << width | indices.get(number)) % 32];
    }
    texels
}

#[inline(always)]
pub(crate) fn read_header(bits: &mut Bits, mode: &Bc7Mode) -> Header {
    let shape = bits.take(mode.partition_bits);
    let rotation = bits.take(mode.rotation_bits);
    let selector = bits.take(mode.selector_bits);

    let count = 2 * mode.subsets as usize;
    let widths = mode.channel_bits();
    let mut stored = [[0; 4]; 6];
    for channel in 0..4 {
        for endpoint in &mut stored[..count] {
            endpoint[channel] = bits.take(widths[channel]);
        }
    }

    let pbit_width = mode.pbit_width();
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

/// `(a * (64 - weight) + b * weight + 32) >> 6` in each channel. Two channels share a word, 16 bits apart,
/// which in wasm is a fifth faster.
#[inline(always)]
pub(crate) fn interpolate(a: Rgba, b: Rgba, weight: u8) -> Rgba {
    const LANES: u32 = 0x00FF_00FF;
    let ([a, b], weight) = ([a, b].map(u32::from_le_bytes), u32::from(weight));
    let mix =
        |a: u32, b: u32| ((a & LANES) * (64 - weight) + (b & LANES) * weight + 0x0020_0020) >> 6 & LANES;
    (mix(a, b) | mix(a >> 8, b >> 8) << 8).to_le_bytes()
}
