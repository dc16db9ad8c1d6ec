//! The blocks of one large texture.

use bcn_wgpu::{Format, Image, Layout, Packing, Shape};

use crate::{SIDE, real_blocks};

pub fn image(format: Format, blocks: &[u8], side: u32, levels: u32) -> Image<'_> {
    Image::from_blocks(blocks, Layout::new(format, side, side, Shape::D2, levels).unwrap(), Packing::new())
        .unwrap()
}

fn length(format: Format) -> usize {
    (SIDE / 4 * SIDE / 4 * format.block_bytes()) as usize
}

/// Blocks that encoders wrote, repeated to fill the test's size.
pub fn real(format: Format) -> Vec<u8> {
    real_blocks::all(format).into_iter().cycle().take(length(format)).collect()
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
