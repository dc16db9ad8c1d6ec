//! What a game feels: many small textures, and the first use of a format.

use std::process::Command;

use bcn_wgpu::{ColorSpace, DecodeOptions, Format, Image, Output, Route, TextureOptions};

use crate::blocks;
use crate::gpu::Gpu;
use crate::timing::{Contender, medians, seconds};

/// The name of an output follows.
pub const CHILD_FLAG: &str = "--first-use=";
/// Before that name, it turns the self-check off.
const UNCHECKED: &str = "unchecked-";

const SMALL_TEXTURES: usize = 1000;
/// 2336 x 2336 is 1,000 chains of 5,461 texels, to within 0.1%.
const EQUAL_SIDE: u32 = 2336;

pub fn report(gpu: &Gpu, formats: &[Format], rounds: usize) {
    println!("\n| format | 1,000 small, ms | their copies alone, ms | one large, ms | small / large |");
    println!("|{}", "---|".repeat(5));
    for &format in formats {
        let blocks = blocks::real(format).repeat(2);
        let chain_bytes = blocks::image(format, &blocks, 64, 7).layout().compressed_bytes() as usize;
        let small: Vec<_> = blocks
            .chunks(chain_bytes)
            .take(SMALL_TEXTURES)
            .map(|chain| blocks::image(format, chain, 64, 7))
            .collect();
        let large = [blocks::image(format, &blocks, EQUAL_SIDE, 1)];

        let mut contenders: [Contender<'_>; 3] = [
            Box::new(|| load(gpu, &small)),
            Box::new(|| copies_alone(gpu, format)),
            Box::new(|| load(gpu, &large)),
        ];
        let times = medians(&mut contenders, rounds);
        let [small, copies, large] = [0, 1, 2].map(|contender| times[contender] * 1e3);
        println!("| {format} | {small:.1} | {copies:.1} | {large:.1} | {:.2} |", small / large);
    }
}

pub fn report_first_use(formats: &[Format], rounds: usize) {
    println!("\n| format | output | first use, ms | without the self-check | ratio |\n|{}", "---|".repeat(5));
    for &format in formats {
        for &output in [Output::Default].iter().chain(format.targets()) {
            let mut contenders = ["", UNCHECKED].map(|prefix| -> Contender<'_> {
                Box::new(move || run_child(format, &format!("{prefix}{output}")))
            });
            let times = medians(&mut contenders, rounds);
            println!(
                "| {format} | {output} | {:.0} | {:.0} | {:.2} |",
                times[0],
                times[1],
                times[0] / times[1]
            );
        }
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

/// What wgpu and the driver take to make the small textures and fill each level from one small
/// buffer, with no upload and no decoding.
fn copies_alone(gpu: &Gpu, format: Format) -> f64 {
    let square = |side| wgpu::Extent3d { width: side, height: side, depth_or_array_layers: 1 };
    let buffer = gpu.buffer(64 * 512, wgpu::BufferUsages::COPY_SRC);
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(512), rows_per_image: None };
    let source = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
    let texel_format = format.decoded_format(ColorSpace::Linear, DecodeOptions::new());
    let mut textures = Vec::new();
    seconds(|| {
        textures.extend((0..SMALL_TEXTURES).map(|_| gpu.texture(texel_format, square(64), 7)));
        gpu.run(|encoder| {
            for (texture, mip_level) in
                textures.iter().flat_map(|texture| (0..7).map(move |level| (texture, level)))
            {
                let target = wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() };
                encoder.copy_buffer_to_texture(source, target, square(64 >> mip_level));
            }
        });
    })
}

/// In milliseconds.
pub fn first_use(format: Format, output: Output) -> f64 {
    run_child(format, &output.to_string())
}

/// It takes a new process, because drivers read these variables once.
fn run_child(format: Format, output: &str) -> f64 {
    let mut child = Command::new(std::env::current_exe().unwrap());
    child
        .args([format!("{CHILD_FLAG}{output}"), format.to_string()])
        .env("MESA_SHADER_CACHE_DISABLE", "true")
        .env("__GL_SHADER_DISK_CACHE", "0");
    String::from_utf8(child.output().unwrap().stdout).unwrap().parse().unwrap()
}

pub fn first_use_child(mut gpu: Gpu, format: Format, output: &str) {
    if output.starts_with(UNCHECKED) {
        gpu.decoder = gpu.decoder.without_self_check();
    }
    let output = output.trim_start_matches(UNCHECKED);
    let blocks = blocks::random(format);
    let image = blocks::image(format, &blocks, 64, 7);
    let time = match format.targets().iter().find(|target| target.to_string() == output) {
        // Not every device can make such a texture.
        Some(&target) => seconds(|| {
            drop(gpu.decoder.read_texels_blocking(&image, DecodeOptions::new().output(target)).unwrap())
        }),
        None => load(&gpu, std::slice::from_ref(&image)),
    };
    print!("{:.1}", time * 1e3);
}
