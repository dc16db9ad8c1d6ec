//! The longest frame while 100 BC7 textures of 1024x1024 load, natively and through the plugin.

#[path = "../tests/rendering/files.rs"]
#[allow(dead_code, reason = "shared with the tests, which use all of it")]
mod files;
#[path = "../tests/rendering/game.rs"]
#[allow(dead_code, reason = "shared with the tests, which use all of it")]
mod game;

use std::path::Path;
use std::time::Instant;

use bevy::prelude::*;
use bevy::render::render_asset::RenderAssetBytesPerFrame;
use bevy::render::settings::WgpuSettings;
use bevy_bcn::BcnPlugin;

use crate::game::{Game, without_bc};

const COUNT: usize = 100;
const ROUNDS: usize = 5;

/// In milliseconds: the longest frame, and all frames. A frame ends when the GPU has finished it.
fn load_all(folder: &Path, settings: WgpuSettings, budget: Option<usize>) -> [f64; 2] {
    let mut game = Game::new(folder, settings, BcnPlugin::default());
    game.app.insert_resource(RenderAssetBytesPerFrame { max_bytes: budget });
    let camera = (Camera2d, game.camera());
    game.app.world_mut().spawn(camera);
    let frame = |game: &mut Game| {
        let start = Instant::now();
        game.update();
        game.device().poll(wgpu::PollType::wait_indefinitely()).unwrap();
        start.elapsed().as_secs_f64() * 1000.0
    };
    (0..20).for_each(|_| _ = frame(&mut game));

    let images: Vec<Handle<Image>> =
        (0..COUNT).map(|index| game.assets().load(format!("{index}.dds"))).collect();
    let mut frames = Vec::new();
    while images.iter().any(|image| game.on_gpu(image).is_none()) {
        frames.push(frame(&mut game));
    }
    [frames.iter().copied().fold(0.0, f64::max), frames.iter().sum()]
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let emblem = files::sample("emblem_bc7.dds");
    let blocks: Vec<u8> =
        emblem[148..][..512 * 512].iter().copied().cycle().take(1024 * 1024 * 3 / 2).collect();
    let file = files::dds(files::BC7, [1024, 1024], 11, &blocks);
    (0..COUNT).for_each(|index| std::fs::write(folder.path().join(format!("{index}.dds")), &file).unwrap());

    println!("{}", Game::new(folder.path(), default(), default()).device().adapter_info().name);
    println!("Milliseconds, median of {ROUNDS}\n");
    println!(
        "| Upload budget | Longest frame, native | Decoded | Ratio | All frames, native | Decoded |\n|---|---|---|---|---|---|"
    );
    for (name, budget) in [("None", None), ("8 MiB", Some(8 << 20))] {
        let rounds: Vec<_> = (0..ROUNDS)
            .map(|_| [default(), without_bc()].map(|settings| load_all(folder.path(), settings, budget)))
            .collect();
        let median = |route: usize, figure: usize| {
            let mut values: Vec<f64> = rounds.iter().map(|round| round[route][figure]).collect();
            *values.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1
        };
        let (native, decoded) = (median(0, 0), median(1, 0));
        println!(
            "| {name} | {native:.0} | {decoded:.0} | {:.1} | {:.0} | {:.0} |",
            decoded / native,
            median(0, 1),
            median(1, 1)
        );
    }
}
