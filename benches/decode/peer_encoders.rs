//! Other projects' encoders: astcenc's fastest preset, and etcpak. Each runs on one thread.

use std::hint::black_box;

use bcn_wgpu::{DecodeOptions, Image, Output, reference};
use ctt_astcenc::{Preset, Profile};
use ctt_etcpak::{Surface, eac_r, eac_rg, etc2_rgb, etc2_rgba};

use crate::astcenc::Astcenc;
use crate::timing::{Contender, absent, timed};

/// Encodes the image's texels, which are ready in the layout that the encoder takes.
pub fn contender(image: &Image<'_>, target: Output) -> Contender<'static> {
    let layout = image.layout();
    let (width, height, block_bytes) = (layout.width(), layout.height(), layout.format().block_bytes());
    let mut texels = reference::decode(image, DecodeOptions::new()).unwrap();
    let encode: fn(&Surface<'_>, &mut [u8]) = match (target, block_bytes) {
        (Output::Astc | Output::AstcHdr, _) => {
            let profile = if target == Output::Astc { Profile::Ldr } else { Profile::HdrRgbLdrA };
            let mut astcenc = Astcenc::new(profile, Preset::Fastest);
            return timed(move || drop(black_box(astcenc.encode(&mut texels, [width, height]))));
        }
        (Output::Eac, 8) => eac_r::compress_blocks_into,
        (Output::Eac, _) => eac_rg::compress_blocks_into,
        (Output::Etc2, 8) => |surface, blocks| etc2_rgb::compress_blocks_into(surface, true, blocks),
        (Output::Etc2, _) => |surface, blocks| etc2_rgba::compress_blocks_into(surface, true, blocks),
        _ => return absent(),
    };
    let bgra: Vec<u8> = texels.chunks(texels.len() / (width * height) as usize).flat_map(to_bgra).collect();
    let mut blocks = vec![0; layout.decoded_bytes(DecodeOptions::new().output(target)) as usize];
    timed(move || encode(&Surface::new(&bgra, width, height), black_box(&mut blocks)))
}

fn to_bgra(texel: &[u8]) -> [u8; 4] {
    let mut rgba = [0, 0, 0, 255];
    rgba[..texel.len()].copy_from_slice(texel);
    let [red, green, blue, alpha] = rgba;
    [blue, green, red, alpha]
}
