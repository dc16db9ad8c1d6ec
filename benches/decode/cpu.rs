//! Our CPU code against its peers, on so few blocks at a time that memory does not set the pace. It needs no GPU.

use bcn_wgpu::{DecodeOptions, Format, Image, Layout, Output, Packing, Shape};
use serde_json::json;

use crate::peer_decoders::{self, PeerRates};
use crate::tiles::Tiles;
use crate::timing::{Contender, cell, measured, medians, round};
use crate::{peer_encoders, real_blocks};

/// In texels. A tile's output fits a second-level cache.
const TILE_SIDE: u32 = 256;
/// These have 65,536 blocks, which are too many for a branch predictor to learn.
const TILE_COUNT: usize = 16;

/// In Mtexel/s.
struct Rates {
    ours: f64,
    decoders: PeerRates,
    encoder: Option<f64>,
    /// The fastest decoder, or for a target a decoder and then the encoder.
    peer: Option<f64>,
}

pub fn report(formats: &[Format], rounds: usize, is_json: bool) {
    if cfg!(debug_assertions) {
        eprintln!("warning: this profile does not optimise the peers");
    }
    if !is_json {
        let decoders = peer_decoders::NAMES.join(" | ");
        println!("| from | to | ours | {decoders} | encoder | peer | ours / peer |\n|{}", "---|".repeat(10));
    }
    for &format in formats {
        let blocks = real_blocks::tiles(format, TILE_SIDE, TILE_COUNT);
        let exact = [Output::Default, Output::Rgba8].into_iter().filter(|&output| format.has_output(output));
        for output in exact.chain(format.targets().iter().copied()) {
            let rates = measure(Tiles { format, blocks: &blocks, side: TILE_SIDE }, output, rounds);
            if is_json { print_json(format, output, rates) } else { print_row(format, output, rates) }
        }
    }
}

fn measure(tiles: Tiles<'_>, output: Output, rounds: usize) -> Rates {
    peer_decoders::check(tiles, output);
    let mut contenders = vec![tiles.reference(DecodeOptions::new().output(output)), encoder(tiles, output)];
    contenders.extend(peer_decoders::contenders(tiles, output));
    let texels = f64::from(tiles.side.pow(2)) * tiles.count() as f64;
    let times: [f64; 6] = medians(&mut contenders, rounds).try_into().unwrap();
    let [ours, encoder, decoders @ ..] = times.map(|seconds| texels / seconds / 1e6);
    let decoders = PeerRates(decoders.map(measured));
    let peer = match tiles.format.targets().contains(&output) {
        true => decoders.with_encoder(output, encoder),
        false => Some(decoders.fastest()),
    };
    Rates { ours, decoders, encoder: measured(encoder), peer }
}

/// astcenc is so slow that it gets only the first tile.
fn encoder(tiles: Tiles<'_>, output: Output) -> Contender<'static> {
    let count = if matches!(output, Output::Astc | Output::AstcHdr) { 1 } else { tiles.count() };
    let layout = Layout::new(tiles.format, tiles.side, tiles.side * count as u32, Shape::D2, 1).unwrap();
    let column = Image::from_blocks(tiles.blocks, layout, Packing::new()).unwrap();
    let (mut encoder, scale) = (peer_encoders::contender(&column, output), (tiles.count() / count) as f64);
    Box::new(move || encoder() * scale)
}

fn print_row(format: Format, output: Output, Rates { ours, decoders, encoder, peer }: Rates) {
    let ratio = cell(peer.map(|peer| ours / peer), 2);
    let decoders = decoders.0.map(|rate| cell(rate, 0)).join(" | ");
    let [encoder, peer] = [encoder, peer].map(|rate| cell(rate, 1));
    println!("| {format} | {output} | {ours:.0} | {decoders} | {encoder} | {peer} | {ratio} |");
}

fn print_json(format: Format, output: Output, Rates { ours, decoders, encoder, peer }: Rates) {
    let mut object = json!({
        "format": format.to_string(),
        "output": output.to_string(),
        "reference": round(ours),
        "encoder": encoder.map(round),
        "cpu_peer": peer.map(round),
    });
    decoders.add_to(&mut object);
    println!("{object}");
}
