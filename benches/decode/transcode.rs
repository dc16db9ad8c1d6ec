//! Transcoding to ASTC, against the same format's decoding kernel and against Arm's encoder.

use std::hint::black_box;

use bcn_wgpu::{ColorSpace, DecodeOptions, Output, Target, reference};
use ctt_astcenc::{Preset, Profile};
use wgpu::BufferUsages;

use crate::SIDE;
use crate::astcenc::Astcenc;
use crate::gpu::{EXTENT, Gpu};
use crate::input::{Input, into};
use crate::timing::{Contender, absent, timed};

pub const ASTC: DecodeOptions = DecodeOptions::new().output(Output::Astc);

/// In Mtexel/s.
pub struct Rates {
    pub kernel: f64,
    pub cpu: f64,
    pub astcenc: f64,
}

/// In the order of [`Rates`].
pub fn contenders<'a>(gpu: &'a Gpu, input: &'a Input<'a>) -> [Contender<'a>; 3] {
    let format = input.image.layout().format();
    if !format.has_output(Output::Astc) {
        return [absent(), absent(), absent()];
    }
    let mut blocks = reference::decode(&input.image, ASTC).unwrap();
    let buffer = gpu.buffer(blocks.len() as u64, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
    gpu.run(|encoder| input.record(gpu, encoder, into(&buffer), ASTC));
    assert!(gpu.read(&buffer) == blocks, "the {format} transcoder is wrong");

    // Where the device has no such texture, the blocks stay in the buffer.
    let has_astc = gpu.device.features().contains(wgpu::Features::TEXTURE_COMPRESSION_ASTC);
    let texture = has_astc.then(|| gpu.texture(format.decoded_format(ColorSpace::Linear, ASTC), EXTENT, 1));
    let (mut peer, mut texels) = (Astcenc::new(Profile::Ldr, Preset::Fastest), input.expected.clone());
    [
        timed(move || {
            let target =
                texture.as_ref().map_or(into(&buffer), |texture| Target::Texture(texture.as_image_copy()));
            gpu.run(|encoder| input.record(gpu, encoder, target, ASTC));
        }),
        timed(move || reference::decode_into(&input.image, ASTC, black_box(&mut blocks)).unwrap()),
        timed(move || drop(black_box(peer.encode(&mut texels, [SIDE; 2])))),
    ]
}
