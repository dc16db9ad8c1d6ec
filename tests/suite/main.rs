//! All integration tests, in one binary because each costs a link of wgpu.
//!
//! Those under `gpu` run once per driver. Those that are ignored need `BCN_CORPUS`. All but the tool's
//! are also built against wgpu 31.

#[path = "../support/astcenc.rs"]
mod astcenc;
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "the tool's tests use the rest"))]
mod builders;
#[cfg(feature = "cli")]
mod cli;
#[path = "../../src/compat.rs"]
#[allow(dead_code, reason = "shared with the library, which uses all of it")]
mod compat;
mod corpus;
#[path = "../support/device.rs"]
mod device;
mod files;
#[path = "../support/full_screen.rs"]
mod full_screen;
mod gpu;
#[path = "../support/peer.rs"]
mod peer;
#[cfg(feature = "image")]
mod picture;
mod properties;
mod reference;
#[cfg(feature = "cli")]
mod shaders;
mod specification;
#[cfg(feature = "cli")]
mod structure;
mod transcode;

use bcn_wgpu::{DecodeOptions, Format, Image, Layout, Output, Packing, Shape};

const DEFAULT: DecodeOptions = DecodeOptions::new();
const ASTC: DecodeOptions = DEFAULT.output(Output::Astc);

/// Every format with every decoded output that it has.
fn codecs() -> Vec<(Format, DecodeOptions)> {
    let outputs = [Output::Default, Output::Norm16, Output::Float16, Output::Rgba8]
        .map(|output| DEFAULT.output(output));
    let all = Format::ALL.iter().flat_map(|&format| outputs.map(|options| (format, options)));
    all.filter(|&(format, options)| options == DEFAULT || texel_bytes(format, DEFAULT) < 4).collect()
}

/// Every format with every output that it has: one for each kernel.
#[cfg(feature = "cli")]
fn kernels() -> impl Iterator<Item = (Format, Output)> {
    let all = Format::ALL.iter().flat_map(|&format| Output::ALL.iter().map(move |&output| (format, output)));
    all.filter(|&(format, output)| format.has_output(output))
}

fn texel_bytes(format: Format, options: DecodeOptions) -> u32 {
    flat(format, 1, 1).decoded_bytes(options) as u32
}

fn noise(length: u64, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; length as usize];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

fn full_chain(format: Format, [width, height]: [u32; 2], shape: Shape) -> Layout {
    let depth = Layout::new(format, width, height, shape, 1).unwrap().depth();
    Layout::new(format, width, height, shape, width.max(height).max(depth).ilog2() + 1).unwrap()
}

fn flat(format: Format, width: u32, height: u32) -> Layout {
    Layout::new(format, width, height, Shape::D2, 1).unwrap()
}

fn from_blocks(layout: Layout, blocks: &[u8]) -> Image<'_> {
    Image::from_blocks(blocks, layout, Packing::new()).unwrap()
}

fn noise_image(layout: Layout, seed: u64) -> Image<'static> {
    from_blocks(layout, &noise(layout.compressed_bytes(), seed)).into_owned()
}

fn decode(image: &Image<'_>) -> Vec<u8> {
    bcn_wgpu::reference::decode(image, DEFAULT).unwrap()
}

/// The blocks of every plane, in the order of decoded texels.
fn blocks(image: &Image<'_>) -> Vec<u8> {
    image.planes().flat_map(|(_, plane)| plane.block_rows()).flatten().copied().collect()
}

fn upside_down<T: Copy>(texels: &[T], height: u32) -> Vec<T> {
    texels.rchunks(texels.len() / height as usize).flatten().copied().collect()
}

fn sample(name: &str) -> String {
    let root = if cfg!(wgpu_31) { "/../.." } else { "" };
    format!("{}{root}/examples/assets/{name}", env!("CARGO_MANIFEST_DIR"))
}
