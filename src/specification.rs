//! A plain decoder for every format, to be read from top to bottom. It is slow, and has no tricks.
//!
//! The tests hold the kernels and the fast code of [`reference`](mod@crate::reference) to it, bit for bit. It shares
//! only the tables of modes and partitions with them.
//!
//! Headings in quotes and the names of fields are those of the [Khronos Data Format Specification], in its chapters
//! on S3TC, RGTC and BPTC. That defines BC1-BC5 in real numbers, and a comment says how they become bytes here.
//!
//! ```
//! use bcn_wgpu::{DecodeOptions, Format, specification};
//!
//! let red_block = [0x00, 0xF8, 0, 0, 0, 0, 0, 0];
//! let texels = specification::decode_block(Format::Bc1, &red_block, DecodeOptions::new())?;
//! assert_eq!(texels, [255, 0, 0, 255].repeat(16));
//! # Ok::<(), bcn_wgpu::Error>(())
//! ```
//!
//! [Khronos Data Format Specification]: https://registry.khronos.org/DataFormat/

use std::array;

use crate::error::{Error, Result};
use crate::format::{Codec, DecodeOptions, Format, Output};
use crate::tables::{BC6H_MODES, BC7_MODES, Partition};

/// The sixteen texels of a block, row by row, as [`reference::decode`](crate::reference::decode) gives them.
///
/// # Errors
///
/// [`Error::Mismatch`] if `block` is not [`Format::block_bytes`] long, or if the output is one of
/// [`Format::targets`], which no specification defines.
pub fn decode_block(format: Format, block: &[u8], options: DecodeOptions) -> Result<Vec<u8>> {
    let (output, needed) = (Codec::new(format, options).output, format.block_bytes() as usize);
    if block.len() != needed {
        return Err(Error::mismatch(format!("a {format} block has {needed} bytes, not {}", block.len())));
    }
    if output.is_target() {
        return Err(Error::mismatch(format!(
            "{output} is not exact, so no specification says what {format} becomes in it"
        )));
    }
    let mut bytes = [0; 16];
    bytes[..needed].copy_from_slice(block);
    let (bits, signed) = (Bits(u128::from_le_bytes(bytes)), format.is_signed());
    let texel = |texel| match format {
        Format::Bc1 => bc1(bits, texel, [0, 0, 0, 0]).to_vec(),
        Format::Bc1Rgb => bc1(bits, texel, [0, 0, 0, 255]).to_vec(),
        Format::Bc2 => bc2(bits, texel).to_vec(),
        Format::Bc3 => bc3(bits, texel).to_vec(),
        Format::Bc4Unorm | Format::Bc4Snorm => store(&[bc4(bits, texel, signed)], signed, output),
        Format::Bc5Unorm | Format::Bc5Snorm => store(&bc5(bits, texel, signed), signed, output),
        Format::Bc6hUfloat | Format::Bc6hFloat => bc6h(bits, texel, signed).map(u16::to_le_bytes).concat(),
        Format::Bc7 => bc7(bits, texel).to_vec(),
    };
    Ok((0..16).flat_map(texel).collect())
}

/// A block as one little-endian number, from which fields are taken in rising order.
#[derive(Clone, Copy)]
struct Bits(u128);

impl Bits {
    fn take(&mut self, count: u32) -> u32 {
        let field = self.0 % (1 << count);
        self.0 >>= count;
        field as u32
    }

    fn after(self, count: u32) -> Self {
        Self(self.0 >> count)
    }
}

/// From `bits` bits to eight, by repeating the top ones below.
fn replicate(value: u32, bits: u32) -> u32 {
    value << (8 - bits) | value >> (2 * bits - 8)
}

// ---- S3TC. A texel's number is 4y + x.

/// "BC1 with no alpha" and "BC1 with alpha", which differ only in whether `black` is opaque.
fn bc1(bits: Bits, texel: u32, black: [u8; 4]) -> [u8; 4] {
    color_block(bits, texel, Some(black))
}

/// The table "Block decoding for BC1". Without a `black`, it is as though color0 > color1.
///
/// Endpoints are widened by replication, as in hardware, and results are rounded to nearest, with halves up.
fn color_block(mut bits: Bits, texel: u32, black: Option<[u8; 4]>) -> [u8; 4] {
    let (color0, color1) = (bits.take(16), bits.take(16));
    let code = bits.after(2 * texel).take(2);
    let [rgb0, rgb1] = [color0, color1]
        .map(|color| [replicate(color >> 11, 5), replicate(color >> 5 & 63, 6), replicate(color & 31, 5)]);
    let mix = |weight0: u32, weight1: u32| {
        let sum = weight0 + weight1;
        let channel =
            |channel: usize| ((weight0 * rgb0[channel] + weight1 * rgb1[channel] + sum / 2) / sum) as u8;
        [channel(0), channel(1), channel(2), 255]
    };
    match (code, black.filter(|_| color0 <= color1)) {
        (0, _) => mix(1, 0),
        (1, _) => mix(0, 1),
        (2, None) => mix(2, 1),
        (_, None) => mix(1, 2),
        (2, Some(_)) => mix(1, 1),
        (_, Some(black)) => black,
    }
}

/// "BC2".
fn bc2(bits: Bits, texel: u32) -> [u8; 4] {
    let alpha = bits.after(4 * texel).take(4);
    let [red, green, blue, _] = color_block(bits.after(64), texel, None);
    [red, green, blue, (alpha * 255 / 15) as u8]
}

/// "BC3". Its table of alphas is that of unsigned BC4.
fn bc3(bits: Bits, texel: u32) -> [u8; 4] {
    let alpha = bc4(bits, texel, false);
    let [red, green, blue, _] = color_block(bits.after(64), texel, None);
    [red, green, blue, (alpha * 255.0).round() as u8]
}

// ---- RGTC

/// "BC4 unsigned" and "BC4 signed", from 0 or -1 to 1.
///
/// The specification leaves open whether -128 becomes -127 before the endpoints are compared. Here it does.
fn bc4(mut bits: Bits, texel: u32, signed: bool) -> f64 {
    let mut endpoint = || match bits.take(8) as u8 {
        red if signed => f64::from(red.cast_signed().max(-127)) / 127.0,
        red => f64::from(red) / 255.0,
    };
    let (red0, red1) = (endpoint(), endpoint());
    let code = bits.after(3 * texel).take(3);
    let between =
        |steps: u32| (f64::from(steps + 1 - code) * red0 + f64::from(code - 1) * red1) / f64::from(steps);
    match code {
        0 => red0,
        1 => red1,
        _ if red0 > red1 => between(7),
        2..=5 => between(5),
        6 if signed => -1.0,
        6 => 0.0,
        _ => 1.0,
    }
}

/// "BC5 unsigned" and "BC5 signed".
fn bc5(bits: Bits, texel: u32, signed: bool) -> [f64; 2] {
    [bc4(bits, texel, signed), bc4(bits.after(64), texel, signed)]
}

/// One or two channels in an output. Each is rounded once, to nearest, and none lies halfway.
fn store(channels: &[f64], signed: bool, output: Output) -> Vec<u8> {
    let (one_in_8_bits, one_in_16_bits) = if signed { (127.0, 32767.0) } else { (255.0, 65535.0) };
    let in_8_bits = |value: f64| (value * one_in_8_bits).round() as i32;
    // A sum that should be 0 can miss it by a rounding error, and must not become -0.
    let to_half = |value: f64| half::f16::from_f32(if value.abs() < 1e-9 { 0.0 } else { value as f32 });
    let to_picture = |value: f64| match in_8_bits(value) {
        value if signed => value + if value < 0 { 127 } else { 128 },
        value => value,
    };
    let values = channels.iter().copied();
    match (output, channels) {
        (Output::Norm16, _) => {
            values.flat_map(|value| ((value * one_in_16_bits).round() as i32 as u16).to_le_bytes()).collect()
        }
        (Output::Float16, _) => values.flat_map(|value| to_half(value).to_le_bytes()).collect(),
        (Output::Rgba8, &[grey]) => {
            [to_picture(grey), to_picture(grey), to_picture(grey), 255].map(|value| value as u8).to_vec()
        }
        (Output::Rgba8, &[red, green]) => {
            // Blue is the Z of a unit vector, whose components here are times 255.
            let [red, green] = [red, green].map(to_picture);
            let [x, y] = [2 * red - 255, 2 * green - 255];
            let z = (255 * 255 - x * x - y * y).max(0).isqrt();
            [red, green, 128 + z / 2, 255].map(|value| value as u8).to_vec()
        }
        _ => values.map(|value| in_8_bits(value) as u8).collect(),
    }
}

// ---- BPTC

/// "BC7". The mode's row of `BC7_MODES` has the width of each field.
fn bc7(mut bits: Bits, texel: u32) -> [u8; 4] {
    // The mode is the count of zeros before the first one. Eight of them are reserved.
    let Some(mode) = BC7_MODES.iter().find(|_| bits.take(1) == 1) else { return [0; 4] };
    let partition = Partition::get(mode.subsets, bits.take(mode.partition_bits));
    let rotation = bits.take(mode.rotation_bits);
    let index_selection = bits.take(mode.selector_bits);

    // Each subset has two endpoints. The reds of all come first, and then the greens, the blues and the alphas.
    let mut endpoints = vec![[0; 4]; 2 * mode.subsets as usize];
    let widths = [mode.color_bits, mode.color_bits, mode.color_bits, mode.alpha_bits];
    for channel in 0..4 {
        for endpoint in &mut endpoints {
            endpoint[channel] = bits.take(widths[channel]);
        }
    }

    // A P-bit goes below every channel of its endpoint, or of both endpoints of its subset.
    let p_bit_width = u32::from(mode.endpoint_pbits || mode.shared_pbits);
    for sharers in endpoints.chunks_mut(if mode.shared_pbits { 2 } else { 1 }) {
        let p_bit = bits.take(p_bit_width);
        for endpoint in sharers {
            *endpoint = array::from_fn(|channel| match widths[channel] {
                0 => 255,
                width => replicate(endpoint[channel] << p_bit_width | p_bit, width + p_bit_width),
            });
        }
    }

    let primary = take_weights(&mut bits, mode.index_bits, partition);
    let secondary =
        if mode.index2_bits == 0 { primary } else { take_weights(&mut bits, mode.index2_bits, partition) };
    let (color_weights, alpha_weights) =
        if index_selection == 1 { (secondary, primary) } else { (primary, secondary) };

    let subset = usize::from(partition.subsets[texel as usize]);
    let (e0, e1) = (endpoints[2 * subset], endpoints[2 * subset + 1]);
    let mut rgba = array::from_fn(|channel| {
        let weights = if channel == 3 { alpha_weights } else { color_weights };
        interpolate(e0[channel] as i32, e1[channel] as i32, weights[texel as usize]) as u8
    });
    // Rotations 1, 2 and 3 swap alpha with red, green and blue.
    if rotation > 0 {
        rgba.swap(3, rotation as usize - 1);
    }
    rgba
}

/// Takes sixteen indices, and gives the weight of each. That of an anchor is stored without its top bit, which is 0.
fn take_weights(bits: &mut Bits, index_bits: u32, partition: &Partition) -> [i32; 16] {
    let weights: &[i32] = match index_bits {
        2 => &[0, 21, 43, 64],
        3 => &[0, 9, 18, 27, 37, 46, 55, 64],
        _ => &[0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64],
    };
    array::from_fn(|texel| {
        let is_anchor = partition.anchors >> texel & 1 == 1;
        weights[bits.take(index_bits - u32::from(is_anchor)) as usize]
    })
}

fn interpolate(e0: i32, e1: i32, weight: i32) -> i32 {
    ((64 - weight) * e0 + weight * e1 + 32) >> 6
}

/// "BC6H", as the bits of four half floats. The steps have their names from Direct3D's description of the format.
fn bc6h(mut bits: Bits, texel: u32, signed: bool) -> [u16; 4] {
    const ONE: u16 = 0x3C00;
    let Some(mode) = BC6H_MODES.iter().find(|mode| bits.0 % (1 << mode.code_bits()) == mode.code.into())
    else {
        // A reserved mode.
        return [0, 0, 0, ONE];
    };
    bits.take(mode.code_bits());

    // The mode scatters the bits of the four endpoints, and stores some runs of them backwards.
    let mut endpoints = [[0; 3]; 4];
    for field in &mode.fields {
        for step in 0..field.length {
            let bit = field.low_bit + if field.reversed { field.length - 1 - step } else { step };
            endpoints[field.endpoint][field.channel] |= (bits.take(1) << bit) as i32;
        }
    }
    let (partition_bits, index_bits) = if mode.regions == 2 { (5, 3) } else { (0, 4) };
    let partition = Partition::get(mode.regions, bits.take(partition_bits));
    let weight = take_weights(&mut bits, index_bits, partition)[texel as usize];

    let subset = usize::from(partition.subsets[texel as usize]);
    let [red, green, blue] = array::from_fn(|channel| {
        let [e0, e1] = [2 * subset, 2 * subset + 1].map(|endpoint| {
            let mut value = endpoints[endpoint][channel];
            if mode.transformed && endpoint > 0 {
                let delta = sign_extend(value, mode.other_bits[channel]);
                value = transform_inverse(endpoints[0][channel], delta, mode.base_bits);
            }
            if signed {
                value = sign_extend(value, mode.base_bits);
            }
            unquantize(value, mode.base_bits, signed)
        });
        finish_unquantize(interpolate(e0, e1, weight), signed)
    });
    [red, green, blue, ONE]
}

fn sign_extend(value: i32, bits: u32) -> i32 {
    if value < 1 << (bits - 1) { value } else { value - (1 << bits) }
}

/// A transformed endpoint is an offset from the first, wrapped at the number of endpoint bits.
fn transform_inverse(base: i32, delta: i32, endpoint_bits: u32) -> i32 {
    (base + delta).rem_euclid(1 << endpoint_bits)
}

/// Spreads an endpoint over 16 bits, so that its largest value becomes the largest there.
fn unquantize(x: i32, endpoint_bits: u32, signed: bool) -> i32 {
    if endpoint_bits == 16 {
        return x;
    }
    let (largest, largest_unquantized) =
        if signed { ((1 << (endpoint_bits - 1)) - 1, 0x7FFF) } else { ((1 << endpoint_bits) - 1, 0xFFFF) };
    let magnitude = match x.abs() {
        0 => 0,
        magnitude if magnitude >= largest => largest_unquantized,
        magnitude => ((magnitude << 15) + 0x4000) >> (endpoint_bits - 1),
    };
    magnitude * x.signum()
}

/// Scales an interpolated value to the bits of a half float. As in Direct3D, a magnitude of 0 has no sign.
fn finish_unquantize(i: i32, signed: bool) -> u16 {
    let magnitude = if signed { (i.abs() * 31) >> 5 } else { (i * 31) >> 6 };
    let sign = if i < 0 && magnitude > 0 { 0x8000 } else { 0 };
    (sign | magnitude) as u16
}
