//! The CPU transcoders, beside other encoders. `gpu::transcode` holds the kernels to them.

mod astc_guarantees;
mod astc_quality;
pub mod eac;
pub mod etc2;
pub mod hdr;
mod turn;
mod ui_art;

use std::path::Path;

use bcn_wgpu::{Format, Image, Output, reference};
use ctt_astcenc::{Preset, Profile};
use sha2::{Digest, Sha256};

use crate::DEFAULT;
use crate::astcenc::Astcenc;

/// Those that become ASTC.
pub const FORMATS: [Format; 5] = [Format::Bc1, Format::Bc1Rgb, Format::Bc2, Format::Bc3, Format::Bc7];

const MEASURED_BLOCKS: usize = 4096;

/// Every format with each of its targets.
pub fn transcoders() -> impl Iterator<Item = (Format, Output)> {
    Format::ALL.iter().flat_map(|&format| format.targets().iter().map(move |&target| (format, target)))
}

pub fn transcode_to(image: &Image<'_>, target: Output) -> Vec<u8> {
    reference::decode(image, DEFAULT.output(target)).unwrap()
}

pub fn transcode(image: &Image<'_>) -> Vec<u8> {
    transcode_to(image, Output::Astc)
}

/// Lists of the files on which quality is measured.
const PICTURES: &str = include_str!("../../data/quality-files.tsv");
const FONTS_AND_ICONS: &str = include_str!("../../data/quality-ui-files.tsv");

/// Their hashes show that they are the ones behind the manual's figures.
fn corpus_files(list: &str) -> Vec<String> {
    let corpus = std::env::var("BCN_CORPUS").expect("BCN_CORPUS is not set");
    let checked = |row: &str| {
        let (name, rest) = row.split_once('\t').unwrap();
        let path = format!("{corpus}/{name}");
        let hash = format!("{:x}", Sha256::digest(std::fs::read(&path).unwrap()));
        assert!(rest.starts_with(&hash), "{name} is another file than the one that is listed");
        path
    };
    list.lines().skip(1).map(checked).collect()
}

/// A file's name and format, and evenly spaced blocks of its first level.
fn measured_blocks(path: &str) -> (String, Format, Vec<u8>) {
    let bytes = std::fs::read(path).unwrap();
    let image = Image::parse(&bytes).unwrap();
    let format = image.layout().format();
    let rows = image.planes().filter(|(index, _)| index.level == 0).flat_map(|(_, plane)| plane.block_rows());
    let blocks: Vec<&[u8]> = rows.flat_map(|row| row.chunks(format.block_bytes() as usize)).collect();
    let count = blocks.len().min(MEASURED_BLOCKS);
    let spaced = (0..count).flat_map(|at| blocks[at * blocks.len() / count]).copied().collect();
    (Path::new(path).file_name().unwrap().to_string_lossy().into(), format, spaced)
}

/// The texels of one plane, after transcoding.
pub fn round_trip(image: &Image<'_>) -> Vec<u8> {
    let size = [image.layout().width(), image.layout().height()];
    Astcenc::new(Profile::Ldr, Preset::Fastest).decode(&transcode(image), size)
}

/// Over RGBA, or RGB where every alpha is 255.
pub fn psnr(exact: &[u8], other: &[u8]) -> f64 {
    let channels = if exact.chunks(4).all(|texel| texel[3] == 255) { 3 } else { 4 };
    let pairs = exact.chunks(4).zip(other.chunks(4)).flat_map(|(a, b)| a.iter().zip(b).take(channels));
    let squares: f64 = pairs.map(|(&a, &b)| f64::from(a.abs_diff(b)).powi(2)).sum();
    10.0 * (255.0 * 255.0 * (exact.len() / 4 * channels) as f64 / squares).log10()
}

/// One block wide, so that each block's texels are consecutive.
pub fn column(format: Format, blocks: &[u8]) -> Image<'_> {
    crate::from_blocks(crate::flat(format, 4, 4 * (blocks.len() as u32 / format.block_bytes())), blocks)
}
