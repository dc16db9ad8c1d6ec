//! The blocks that are decoded.

use std::path::Path;

use bcn_wgpu::{Format, Image, Layout, Packing, PlaneIndex, Shape};

use crate::SIDE;

pub fn origin() -> &'static str {
    if std::env::var_os("BCN_CORPUS").is_some() { "BCN_CORPUS" } else { "the samples" }
}

pub fn image(format: Format, blocks: &[u8], side: u32, levels: u32) -> Image<'_> {
    Image::from_blocks(blocks, Layout::new(format, side, side, Shape::D2, levels).unwrap(), Packing::new())
        .unwrap()
}

fn length(format: Format) -> usize {
    (SIDE / 4 * SIDE / 4 * format.block_bytes()) as usize
}

/// Blocks that encoders wrote, repeated to fill the test's size.
pub fn real(format: Format) -> Vec<u8> {
    let blocks = std::env::var_os("BCN_CORPUS")
        .map_or_else(|| from_samples(format), |corpus| from_corpus(format, corpus.as_ref()));
    assert!(!blocks.is_empty(), "BCN_CORPUS has no {format} file");
    blocks.into_iter().cycle().take(length(format)).collect()
}

fn first_plane(file: &[u8]) -> Vec<u8> {
    Image::parse(file)
        .unwrap()
        .plane(PlaneIndex::default())
        .unwrap()
        .block_rows()
        .flatten()
        .copied()
        .collect()
}

/// The first plane of every file of the format, in the order of `expected.tsv`.
fn from_corpus(format: Format, corpus: &Path) -> Vec<u8> {
    let table = std::fs::read_to_string(corpus.join("expected.tsv")).expect("BCN_CORPUS has no expected.tsv");
    let rows = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    rows.filter(|row| row[1] == format.to_string())
        .flat_map(|row| first_plane(&std::fs::read(corpus.join(row[0])).unwrap()))
        .collect()
}

/// A format with no sample of its own borrows the like parts of another's blocks.
fn from_samples(format: Format) -> Vec<u8> {
    use Format::*;
    let name = match format {
        Bc1 | Bc2 | Bc3 => "postcard_bc3.dds",
        Bc6hUfloat | Bc6hFloat => "sky_bc6h.dds",
        Bc7 => "emblem_bc7.dds",
        _ => "tiles_bc5.dds",
    };
    let mut blocks = first_plane(
        &std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/assets").join(name)).unwrap(),
    );
    match format {
        Bc1 => blocks = blocks.chunks(16).flat_map(|block| &block[8..]).copied().collect(),
        Bc4Snorm | Bc5Snorm => {
            blocks.chunks_mut(8).flat_map(|ramp| &mut ramp[..2]).for_each(|endpoint| *endpoint ^= 0x80)
        }
        _ => {}
    }
    blocks
}

/// Random bits, with each block's mode drawn evenly and independently.
pub fn random(format: Format) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut blocks = vec![0; length(format)];
    rng.fill(&mut blocks);
    for block in blocks.chunks_mut(format.block_bytes() as usize) {
        let draw = rng.usize(..14 * 8);
        block[0] = match format {
            Format::Bc6hUfloat | Format::Bc6hFloat => {
                match [0, 1, 2, 6, 10, 14, 18, 22, 26, 30, 3, 7, 11, 15][draw % 14] {
                    code @ (0 | 1) => block[0] & !3 | code,
                    code => block[0] & !31 | code,
                }
            }
            Format::Bc7 => (block[0] | 1) << (draw % 8),
            _ => block[0],
        };
    }
    blocks
}
