//! Transcoding, against the same format's decoding kernel and against an encoder that is given the texels.

use std::hint::black_box;

use bcn_wgpu::{ColorSpace, DecodeOptions, Format, Image, Layout, Output, Packing, Shape, Target, reference};
use ctt_astcenc::{Preset, Profile};
use wgpu::BufferUsages;

use crate::SIDE;
use crate::astcenc::Astcenc;
use crate::gpu::{EXTENT, Gpu};
use crate::input::{Input, into};
use crate::timing::{Contender, absent, timed};

/// The CPU is so much slower that it gets only one in this many rows of blocks.
const THINNING: u32 = 16;
const THIN_SIZE: [u32; 2] = [SIDE, SIDE / THINNING];

/// In Mtexel/s.
pub struct Rates {
    pub target: Output,
    pub kernel: f64,
    pub cpu: f64,
    pub peer: Option<f64>,
}

/// In the order of [`Rates`].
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
    let peer = peer(format, target, reference::decode(&thin, DecodeOptions::new()).unwrap());
    let cpu = timed(move || reference::decode_into(&thin, options, black_box(&mut output)).unwrap());
    let for_all_rows =
        |mut thin: Contender<'a>| -> Contender<'a> { Box::new(move || thin() * f64::from(THINNING)) };
    [kernel, for_all_rows(cpu), for_all_rows(peer)]
}

/// astcenc's fastest preset, or etcpak.
fn peer<'a>(format: Format, target: Output, mut texels: Vec<u8>) -> Contender<'a> {
    match target {
        Output::Astc | Output::AstcHdr => {
            let profile = if target == Output::Astc { Profile::Ldr } else { Profile::HdrRgbLdrA };
            let mut peer = Astcenc::new(profile, Preset::Fastest);
            timed(move || drop(black_box(peer.encode(&mut texels, THIN_SIZE))))
        }
        Output::Eac => {
            let channels = format.block_bytes() as usize / 8;
            let bgra: Vec<u8> =
                texels.chunks(channels).flat_map(|texel| [0, texel[channels - 1], texel[0], 255]).collect();
            let encode = if channels == 1 {
                ctt_etcpak::eac_r::compress_blocks
            } else {
                ctt_etcpak::eac_rg::compress_blocks
            };
            timed(move || {
                drop(black_box(encode(&ctt_etcpak::Surface::new(&bgra, THIN_SIZE[0], THIN_SIZE[1]))))
            })
        }
        Output::Etc2 => {
            texels.chunks_mut(4).for_each(|texel| texel.swap(0, 2));
            let encode = if format.block_bytes() == 8 {
                ctt_etcpak::etc2_rgb::compress_blocks
            } else {
                ctt_etcpak::etc2_rgba::compress_blocks
            };
            timed(move || {
                drop(black_box(encode(&ctt_etcpak::Surface::new(&texels, THIN_SIZE[0], THIN_SIZE[1]), true)))
            })
        }
        _ => absent(),
    }
}
