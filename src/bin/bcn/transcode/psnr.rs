//! How far transcoded data is from the exact decode.

use anyhow::{Context, Result, bail};
use bcn_wgpu::internal::target_decoders::to_texels;
use bcn_wgpu::{ColorSpace, DecodeOptions, Format, Image, Output, Plane, reference};
use rayon::prelude::*;
use wgpu::TextureFormat::{self, R16Snorm, R16Unorm, Rg16Snorm, Rg16Unorm, Rgba8Unorm, Rgba16Float};

/// Every format's most precise texels.
const EXACT: DecodeOptions = DecodeOptions::new().output(Output::Norm16);

#[derive(Clone, Copy, Default)]
struct Tally {
    texels: u64,
    squared_error: f64,
    has_alpha: bool,
}

/// In dB, over every texel of every plane. Alpha counts only if some texel is not opaque.
pub fn measure(image: &Image<'_>, options: DecodeOptions, mut data: &[u8]) -> Result<f64> {
    let format = image.layout().format();
    let size = |plane: Plane<'_>| Image::from(plane).layout().decoded_bytes(options) as usize;
    let mut total = Tally::default();
    for (_, plane) in image.planes() {
        let block_row = |top: u32| plane.crop([0, top], [plane.width(), (plane.height() - top).min(4)]);
        let (current, rest) = data.split_at(size(plane));
        let rows = current.par_chunks(size(block_row(0)?)).enumerate();
        let rows = rows.map(|(row, data)| compare(format, block_row(4 * row as u32)?, options, data));
        total = rows.collect::<Result<Vec<_>>>()?.into_iter().fold(total, Tally::plus);
        data = rest;
    }
    let channels = exact_format(format).components().min(3 + u8::from(total.has_alpha));
    Ok(10.0 * (total.texels as f64 * f64::from(channels) / total.squared_error).log10())
}

fn exact_format(format: Format) -> TextureFormat {
    format.decoded_format(ColorSpace::Linear, EXACT)
}

/// One row of blocks.
fn compare(format: Format, row: Plane<'_>, options: DecodeOptions, data: &[u8]) -> Result<Tally> {
    let exact = reference::decode(&row.into(), EXACT)?;
    let transcoded = to_texels(format, options, [row.width(), row.height()], data)
        .context("the engine gave an illegal block; `bcn conform` checks the GPU")?;
    let texel_format = exact_format(format);
    let pairs = shares(texel_format, &exact)?.into_iter().zip(shares(texel_format, &transcoded)?);
    Ok(Tally {
        texels: u64::from(row.width()) * u64::from(row.height()),
        squared_error: pairs.map(|(a, b)| f64::from(a - b).powi(2)).sum(),
        has_alpha: texel_format == Rgba8Unorm && exact.chunks(4).any(|texel| texel[3] < 255),
    })
}

/// Each value as a share of its format's whole range. That of a half float is in its bits.
fn shares(format: TextureFormat, texels: &[u8]) -> Result<Vec<f32>> {
    const LARGEST_HALF: f32 = 0x7BFF as f32;
    let words = texels.as_chunks().0.iter().map(|&word| u16::from_le_bytes(word));
    Ok(match format {
        Rgba8Unorm => texels.iter().map(|&value| f32::from(value) / 255.0).collect(),
        R16Unorm | Rg16Unorm => words.map(|word| f32::from(word) / 65535.0).collect(),
        R16Snorm | Rg16Snorm => words.map(|word| f32::from(word as i16) / 65534.0).collect(),
        // Negative values count as the 0 that the user asked for.
        Rgba16Float => words.map(|word| f32::from((word as i16).max(0)) / LARGEST_HALF).collect(),
        other => bail!("the loss cannot be measured in {other:?}"),
    })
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
