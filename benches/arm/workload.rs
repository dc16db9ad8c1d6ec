//! The program whose instructions `benches/arm-instructions` counts.
//!
//!     workload                       lists each format with each of its outputs
//!     workload FORMAT                writes a tile of real blocks
//!     workload FORMAT OUTPUT 0|1     reads that tile, and decodes it so many times

#[path = "../decode/real_blocks.rs"]
mod real_blocks;

use std::hint::black_box;
use std::io::{Read, Write, stdin, stdout};

use bcn_wgpu::{DecodeOptions, Format, Image, Layout, Output, Packing, Shape, reference};

/// In texels.
const TILE_SIDE: u32 = 256;

fn main() {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match &args[..] {
        [] => list(),
        [format] => stdout().write_all(&real_blocks::tiles(format.parse().unwrap(), TILE_SIDE, 1)).unwrap(),
        [format, output, times] => {
            let output = Output::ALL.iter().find(|known| known.to_string() == *output).unwrap();
            decode(format.parse().unwrap(), DecodeOptions::new().output(*output), times.parse().unwrap());
        }
        _ => panic!("usage: workload [FORMAT [OUTPUT TIMES]]"),
    }
}

/// Each line ends with the number of blocks in a tile.
fn list() {
    eprintln!("Instructions per block on Arm64, for real blocks from {}", real_blocks::origin());
    // It is BC1 with another constant, and the corpus has no file of it.
    for &format in Format::ALL.iter().filter(|&&format| format != Format::Bc1Rgb) {
        for output in Output::ALL.iter().filter(|&&output| format.has_output(output)) {
            println!("{format} {output} {}", (TILE_SIDE / 4).pow(2));
        }
    }
}

fn decode(format: Format, options: DecodeOptions, times: u32) {
    let mut blocks = Vec::new();
    stdin().read_to_end(&mut blocks).unwrap();
    let [one_block, tile] = [4, TILE_SIDE].map(|side| {
        let layout = Layout::new(format, side, side, Shape::D2, 1).unwrap();
        Image::from_blocks(&blocks, layout, Packing::new()).unwrap()
    });
    let mut output = vec![0; tile.layout().decoded_bytes(options) as usize];
    // Both runs decode a block, so that tables which are built at their first use cancel out.
    for image in [&one_block].into_iter().chain((0..times).map(|_| &tile)) {
        reference::decode_into(image, options, black_box(&mut output)).unwrap();
    }
}
