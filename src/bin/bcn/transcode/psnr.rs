//! How far transcoded blocks are from the exact decode.

use anyhow::{Result, ensure};
use astc_decode::{Footprint, astc_decode_block};
use bcn_wgpu::{DecodeOptions, Image, Plane, reference};
use rayon::prelude::*;

#[derive(Clone, Copy, Default)]
struct Tally {
    texels: u64,
    squared_error: u64,
    has_alpha: bool,
}

/// In dB, over every texel of every plane. Alpha counts only if some texel is not opaque.
pub fn measure(image: &Image<'_>, mut blocks: &[u8]) -> Result<f64> {
    let mut total = Tally::default();
    for (_, plane) in image.planes() {
        let row_bytes = 16 * plane.width().div_ceil(4) as usize;
        let (current, rest) = blocks.split_at(row_bytes * plane.height().div_ceil(4) as usize);
        let rows = current.par_chunks(row_bytes).enumerate().map(|(row, blocks)| {
            let top = 4 * row as u32;
            compare(plane.crop([0, top], [plane.width(), (plane.height() - top).min(4)])?, blocks)
        });
        total = total.plus(rows.try_reduce(Tally::default, |a, b| Ok(a.plus(b)))?);
        blocks = rest;
    }
    let values = total.texels * if total.has_alpha { 4 } else { 3 };
    Ok(10.0 * (255.0 * 255.0 * values as f64 / total.squared_error as f64).log10())
}

/// One row of blocks.
fn compare(row: Plane<'_>, blocks: &[u8]) -> Result<Tally> {
    let exact = reference::decode(&row.into(), DecodeOptions::new())?;
    let exact: &[[u8; 4]] = exact.as_chunks().0;
    let mut tally = Tally { texels: exact.len() as u64, ..Tally::default() };
    for (left, block) in (0..).step_by(4).zip(blocks.as_chunks().0) {
        let is_legal = astc_decode_block(block, Footprint::ASTC_4X4, |x, y, texel| {
            if left + x < row.width() && y < row.height() {
                let exact = exact[(y * row.width() + left + x) as usize];
                let errors = exact.iter().zip(texel).map(|(&exact, value)| u64::from(exact.abs_diff(value)));
                tally.squared_error += errors.map(|error| error * error).sum::<u64>();
                tally.has_alpha |= exact[3] < 255;
            }
        });
        ensure!(is_legal, "the engine gave an illegal ASTC block; `bcn conform` checks the GPU");
    }
    Ok(tally)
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
