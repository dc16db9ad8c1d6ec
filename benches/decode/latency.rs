//! What a game feels: many small textures, and the first use of a format.

use std::process::Command;

use bcn_wgpu::{Format, Image, Route, TextureOptions};

use crate::blocks;
use crate::gpu::Gpu;
use crate::timing::{medians, seconds};

pub const CHILD_FLAG: &str = "--first-use";

const SMALL_TEXTURES: usize = 1000;
/// 2336 x 2336 is 1,000 chains of 5,461 texels, to within 0.1%.
const EQUAL_SIDE: u32 = 2336;

pub fn report(gpu: &Gpu, formats: &[Format], rounds: usize) {
    println!(
        "\n| format | 1,000 small, ms | one large, ms | small / large | first use, ms |\n|---|---|---|---|---|"
    );
    for &format in formats {
        let blocks = blocks::real(format).repeat(2);
        let chain_bytes = blocks::image(format, &blocks, 64, 7).layout().compressed_bytes() as usize;
        let small: Vec<_> = blocks
            .chunks(chain_bytes)
            .take(SMALL_TEXTURES)
            .map(|chain| blocks::image(format, chain, 64, 7))
            .collect();
        let large = [blocks::image(format, &blocks, EQUAL_SIDE, 1)];

        let times = medians(&mut [Box::new(|| load(gpu, &small)), Box::new(|| load(gpu, &large))], rounds);
        let (small, large) = (times[0] * 1e3, times[1] * 1e3);
        println!("| {format} | {small:.1} | {large:.1} | {:.2} | {} |", small / large, first_use(format));
    }
}

/// The time from blocks on the host to finished textures.
fn load(gpu: &Gpu, images: &[Image<'_>]) -> f64 {
    let options = TextureOptions::new().route(Route::Kernels);
    let mut textures = Vec::new();
    seconds(|| {
        textures = gpu.decoder.create_textures(images.iter().map(|image| (image, options))).unwrap();
        gpu.wait();
    })
}

/// In a new process, because drivers read these variables once.
fn first_use(format: Format) -> String {
    let mut child = Command::new(std::env::current_exe().unwrap());
    child
        .args([CHILD_FLAG, &format.to_string()])
        .env("MESA_SHADER_CACHE_DISABLE", "true")
        .env("__GL_SHADER_DISK_CACHE", "0");
    String::from_utf8(child.output().unwrap().stdout).unwrap()
}

pub fn first_use_child(gpu: &Gpu, format: Format) {
    let blocks = blocks::random(format);
    print!("{:.0}", load(gpu, &[blocks::image(format, &blocks, 64, 7)]) * 1e3);
}
