//! How far transcoded data is from the exact decode.

use std::array;

use anyhow::{Context, Result};
use astc_decode::{Footprint, astc_decode_block};
use bcn_wgpu::{DecodeOptions, Format, Image, Output, Plane, reference};
use half::f16;
use rayon::prelude::*;

use super::targets::{astc_hdr, eac, rgb9e5};

/// Each channel as a share of its format's whole range. That of a half float is in its bits.
type Texel = [f32; 4];

const LARGEST_HALF: f32 = 0x7BFF as f32;

#[derive(Clone, Copy, Default)]
struct Tally {
    texels: u64,
    squared_error: f64,
    has_alpha: bool,
}

/// In dB, over every texel of every plane. Alpha counts only if some texel is not opaque.
pub fn measure(image: &Image<'_>, target: Output, mut data: &[u8]) -> Result<f64> {
    let format = image.layout().format();
    let size = |plane: Plane<'_>| {
        Image::from(plane).layout().decoded_bytes(DecodeOptions::new().output(target)) as usize
    };
    let mut total = Tally::default();
    for (_, plane) in image.planes() {
        let block_row = |top: u32| plane.crop([0, top], [plane.width(), (plane.height() - top).min(4)]);
        let (current, rest) = data.split_at(size(plane));
        let rows = current.par_chunks(size(block_row(0)?)).enumerate();
        let rows = rows.map(|(row, data)| compare(format, block_row(4 * row as u32)?, target, data));
        total = rows.collect::<Result<Vec<_>>>()?.into_iter().fold(total, Tally::plus);
        data = rest;
    }
    let channels = match target {
        Output::Eac => format.block_bytes() / 8,
        _ => 3 + u32::from(total.has_alpha),
    };
    Ok(10.0 * (total.texels as f64 * f64::from(channels) / total.squared_error).log10())
}

/// One row of blocks.
fn compare(format: Format, row: Plane<'_>, target: Output, data: &[u8]) -> Result<Tally> {
    let exact = exact_texels(format, row, target)?;
    let width = row.width() as usize;
    let transcoded: Vec<Texel> = if target == Output::Rgb9e5 {
        data.as_chunks()
            .0
            .iter()
            .map(|&texel| from_halves(rgb9e5::decode(texel).map(|value| f16::from_f32(value).to_bits())))
            .collect()
    } else {
        let blocks =
            data.chunks(data.len() / width.div_ceil(4)).map(|block| read_block(format, target, block));
        let blocks: Vec<_> = blocks
            .collect::<Option<_>>()
            .context("the engine gave an illegal block; `bcn conform` checks the GPU")?;
        (0..exact.len()).map(|at| blocks[at % width / 4][at / width * 4 + at % width % 4]).collect()
    };
    let errors =
        exact.as_flattened().iter().zip(transcoded.as_flattened()).map(|(a, b)| f64::from(a - b).powi(2));
    let has_alpha = exact.iter().any(|texel| texel[3] < 1.0);
    Ok(Tally { texels: exact.len() as u64, squared_error: errors.sum(), has_alpha })
}

fn exact_texels(format: Format, row: Plane<'_>, target: Output) -> Result<Vec<Texel>> {
    let bytes = reference::decode(&row.into(), DecodeOptions::new().output(Output::Norm16))?;
    let texel = |bytes: &[u8]| {
        let word = |channel: usize| bytes.as_chunks().0.get(channel).copied().map_or(0, u16::from_le_bytes);
        let ramp = |channel| match is_signed(format) {
            true => f32::from(word(channel) as i16) / 65534.0,
            false => f32::from(word(channel)) / 65535.0,
        };
        match target {
            Output::Astc => array::from_fn(|channel| f32::from(bytes[channel]) / 255.0),
            Output::Eac => [ramp(0), ramp(1), 0.0, 1.0],
            // Negative values count as the 0 that the user asked for.
            _ => from_halves(array::from_fn(|channel| (word(channel) as i16).max(0) as u16)),
        }
    };
    Ok(bytes.chunks(bytes.len() / (row.width() * row.height()) as usize).map(texel).collect())
}

fn read_block(format: Format, target: Output, block: &[u8]) -> Option<[Texel; 16]> {
    let mut texels = [[0.0, 0.0, 0.0, 1.0]; 16];
    match target {
        Output::Eac => {
            let range = if is_signed(format) { 2.0 } else { 1.0 };
            for (channel, &ramp) in block.as_chunks().0.iter().enumerate() {
                let values = eac::decode(ramp, is_signed(format));
                texels.iter_mut().zip(values).for_each(|(texel, value)| texel[channel] = value / range);
            }
            Some(texels)
        }
        Output::AstcHdr => Some(astc_hdr::decode(block.try_into().ok()?)?.map(from_halves)),
        _ => {
            let put = |x, y, texel: [u8; 4]| {
                texels[(4 * y + x) as usize] = texel.map(|value| f32::from(value) / 255.0)
            };
            astc_decode_block(block.try_into().ok()?, Footprint::ASTC_4X4, put).then_some(texels)
        }
    }
}

fn from_halves(halves: [u16; 3]) -> Texel {
    let [red, green, blue] = halves.map(|half| f32::from(half) / LARGEST_HALF);
    [red, green, blue, 1.0]
}

fn is_signed(format: Format) -> bool {
    matches!(format, Format::Bc4Snorm | Format::Bc5Snorm)
}

impl Tally {
    fn plus(self, other: Self) -> Self {
        Self {
            texels: self.texels + other.texels,
            squared_error: self.squared_error + other.squared_error,
            has_alpha: self.has_alpha || other.has_alpha,
        }
    }
}
