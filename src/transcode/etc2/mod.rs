//! BC1, BC2, BC3 and BC7 to ETC2.

mod choose;
mod groups;
mod measures;
mod pack;
mod palette;
mod planar;
mod source;
mod texels;

use bytemuck::cast;
use fearless_simd::Simd;

use super::eac::{self, Channel};
use super::queue::{Batch, Half, Queue};
use crate::decode::bc7;
use crate::decode::scalar::bc1_to_bc5::alphas;
use crate::destination::RowsMut;
use crate::format::Format;
use crate::plane::Plane;
use crate::simd::lanes::{Lanes, MOST_LANES};
use crate::simd::with_vectors;
use palette::Black;
use source::ColorSource;

#[derive(Clone, Copy)]
enum Input<'a> {
    Palettes(&'a Batch, Black),
    /// Two texels of RGBA8 in each batch, row by row.
    Texels(&'a [Batch; 8]),
}

pub(crate) fn to_etc2(plane: Plane<'_>, rows: RowsMut<'_>) {
    let format = plane.format();
    let black = match format {
        Format::Bc1 => Black::Transparent,
        Format::Bc1Rgb => Black::Opaque,
        _ => Black::Never,
    };
    let of_palettes = |[palettes]: &[Batch; 1]| transcode(Input::Palettes(palettes, black));
    let of_texels = |texels: &[Batch; 8]| transcode(Input::Texels(texels));
    let of_ramps = |[ramps]: &[Batch; 1]| eac::transcode(eac::Input::Ramps(ramps), Channel::Alpha);
    let of_alphas = |alphas: &[Batch; 2]| eac::transcode(eac::Input::Alphas(alphas), Channel::Alpha);
    let (mut palettes, mut texels) = (Queue::new(&of_palettes), Queue::new(&of_texels));
    let (mut ramps, mut any_alphas) = (Queue::new(&of_ramps), Queue::new(&of_alphas));
    for (blocks, row) in plane.block_rows().zip(rows) {
        let places = row.as_chunks_mut().0;
        if format.block_bytes() == 8 {
            blocks.as_chunks().0.iter().zip(places).for_each(|(&block, place)| palettes.push([block], place));
            continue;
        }
        // Alpha is the first half of a block, in BC2 and BC3 as in ETC2.
        for (block, [alpha_place, color_place]) in blocks.as_chunks().0.iter().zip(places.as_chunks_mut().0) {
            let [first_half, second_half]: [Half; 2] = cast(*block);
            if format == Format::Bc7 {
                let decoded = bc7::decode(block);
                any_alphas.push(cast(decoded.map(|texel| texel[3])), alpha_place);
                texels.push(cast(decoded), color_place);
                continue;
            }
            if format == Format::Bc3 {
                ramps.push([first_half], alpha_place);
            } else {
                any_alphas.push(cast(alphas(block, false)), alpha_place);
            }
            palettes.push([second_half], color_place);
        }
    }
    palettes.flush();
    texels.flush();
    ramps.flush();
    any_alphas.flush();
}

#[inline(never)]
fn transcode(input: Input<'_>) -> Batch {
    with_vectors!(simd => transcode_with(simd, input))
}

#[inline(always)]
fn transcode_with<S: Simd>(simd: S, input: Input<'_>) -> Batch {
    let mut blocks = Batch::default();
    for first in (0..MOST_LANES).step_by(Lanes::<S>::COUNT) {
        let colors = match input {
            Input::Palettes(batch, black) => {
                ColorSource::Four(palette::read_palette(Lanes::load(simd, &batch[first..]), black))
            }
            Input::Texels(batches) => ColorSource::Any(texels::read_texels(simd, batches, first)),
        };
        Lanes::store_big_endian(choose::to_etc2(&colors), &mut blocks[first..]);
    }
    blocks
}
