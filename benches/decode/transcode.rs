//! Transcoding, against the same format's decoding kernel and against other encoders.

use std::hint::black_box;

use bcn_wgpu::{ColorSpace, DecodeOptions, Image, Layout, Output, Packing, Shape, Target, reference};
use wgpu::BufferUsages;

use crate::gpu::{EXTENT, Gpu};
use crate::input::{Input, into};
use crate::timing::{Contender, timed};
use crate::{SIDE, peer_encoders};

/// The CPU is so much slower that it gets only one in this many rows of blocks.
const THINNING: u32 = 16;
const THIN_SIZE: [u32; 2] = [SIDE, SIDE / THINNING];

/// In Mtexel/s.
pub struct Rates {
    pub target: Output,
    pub kernel: f64,
    pub cpu: f64,
    /// A peer's decoder, and then an encoder.
    pub peer: Option<f64>,
}

/// The kernel, our CPU code, and the peer's encoder.
pub fn contenders<'a>(gpu: &'a Gpu, input: &'a Input<'a>, target: Output) -> [Contender<'a>; 3] {
    let (format, options) = (input.image.layout().format(), DecodeOptions::new().output(target));
    let row_bytes = SIDE / 4 * format.block_bytes();
    let layout = Layout::new(format, THIN_SIZE[0], THIN_SIZE[1], Shape::D2, 1).unwrap();
    let thin =
        Image::from_blocks(input.blocks, layout, Packing::new().bytes_per_row(THINNING * row_bytes)).unwrap();
    let mut output = reference::decode(&thin, options).unwrap();

    let buffer =
        gpu.buffer(output.len() as u64 * u64::from(THINNING), BufferUsages::STORAGE | BufferUsages::COPY_SRC);
    gpu.run(|encoder| input.record(gpu, encoder, into(&buffer), options));
    let all = gpu.read(&buffer);
    let rows = all.chunks(all.len() / (SIDE / 4) as usize).step_by(THINNING as usize);
    assert!(rows.flatten().eq(&output), "the {format} to {target} kernel is wrong");

    // Where the device has no such texture, the blocks stay in the buffer.
    let texture_format = format.decoded_format(ColorSpace::Linear, options);
    let has_texture = gpu.device.features().contains(texture_format.required_features());
    let texture = has_texture.then(|| gpu.texture(texture_format, EXTENT, 1));
    let kernel = timed(move || {
        let target =
            texture.as_ref().map_or(into(&buffer), |texture| Target::Texture(texture.as_image_copy()));
        gpu.run(|encoder| input.record(gpu, encoder, target, options));
    });
    let encoder = peer_encoders::contender(&thin, target);
    let cpu = timed(move || reference::decode_into(&thin, options, black_box(&mut output)).unwrap());
    let for_all_rows =
        |mut thin: Contender<'a>| -> Contender<'a> { Box::new(move || thin() * f64::from(THINNING)) };
    [kernel, for_all_rows(cpu), for_all_rows(encoder)]
}
