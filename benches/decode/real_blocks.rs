//! Blocks that encoders wrote.

use std::path::Path;

use bcn_wgpu::{Format, Image, PlaneIndex};

pub fn origin() -> &'static str {
    if std::env::var_os("BCN_CORPUS").is_some() { "BCN_CORPUS" } else { "the samples" }
}

pub fn all(format: Format) -> Vec<u8> {
    let blocks = std::env::var_os("BCN_CORPUS")
        .map_or_else(|| from_samples(format), |corpus| from_corpus(format, corpus.as_ref()));
    assert!(!blocks.is_empty(), "BCN_CORPUS has no {format} file");
    blocks
}

/// The blocks of `count` square tiles, each of which is an even sample of them all. A row of a tile is a run of
/// neighbours, since those are alike in a real texture, and a branch predictor profits from that.
pub fn tiles(format: Format, side: u32, count: usize) -> Vec<u8> {
    let (all, rows_per_tile) = (all(format), side as usize / 4);
    let runs: Vec<&[u8]> = all.chunks_exact(rows_per_tile * format.block_bytes() as usize).collect();
    let places = (0..count).flat_map(|tile| (0..rows_per_tile).map(move |row| row * count + tile));
    places.flat_map(|place| runs[place * runs.len() / (count * rows_per_tile)]).copied().collect()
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
    let mut blocks = first_plane(match format {
        Bc1 | Bc2 | Bc3 => include_bytes!("../../examples/assets/postcard_bc3.dds"),
        Bc6hUfloat | Bc6hFloat => include_bytes!("../../examples/assets/sky_bc6h.dds"),
        Bc7 => include_bytes!("../../examples/assets/emblem_bc7.dds"),
        _ => include_bytes!("../../examples/assets/tiles_bc5.dds"),
    });
    match format {
        Bc1 => blocks = blocks.chunks(16).flat_map(|block| &block[8..]).copied().collect(),
        Bc4Snorm | Bc5Snorm => {
            blocks.chunks_mut(8).flat_map(|ramp| &mut ramp[..2]).for_each(|endpoint| *endpoint ^= 0x80)
        }
        _ => {}
    }
    blocks
}
