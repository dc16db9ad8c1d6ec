//! BC7 to ASTC.

use bytemuck::cast;
use wide::u32x4;

use super::fit::exact_alpha::{AlphaRange, pins_texels};
use super::fit::texels::{Extremes, Texels};
use super::lines::Split;
use super::pack::block::{pack_block, pack_flat};
use super::quantize::range_options::loss_of;
use super::split::at_bends::{Cut, chord_of, leanings_of};
use super::split::estimate::{Candidate, energy_of, estimate, fit};
use super::split::nearest_pattern::nearest_pattern;
use crate::tables::astc::NEAREST_PATTERNS;
use crate::tables::{BC7_MODES, Bc7Mode};

const WORTH_OWN_SPLIT: u32 = 300;
const WORTH_CUT_AT_EDGE: u32 = 3000;
const WORTH_MORE_SPLITS: u32 = 16000;
const STEEP_ALPHA: u32 = 64;

/// Whether the block is on the outline of a shape.
fn is_at_edge(alphas @ AlphaRange { least, most }: AlphaRange) -> bool {
    most - least > STEEP_ALPHA || pins_texels(alphas) && (least == 0 || most == 255)
}

fn decode_texels(block: &[u8; 16]) -> [u32x4; 4] {
    cast(crate::decode::bc7::decode(block))
}

/// The splits that the block's encoder found. Splits into one line fill the rest.
fn own_splits(block: &[u8; 16], number: usize) -> [Split; 2] {
    let mode = &BC7_MODES[number];
    // The shape, or the rotation.
    let after_mode = u32::from(u16::from_le_bytes([block[0], block[1]])) >> (number + 1);
    if mode.subsets > 1 {
        let shape = (after_mode & ((1 << mode.partition_bits) - 1)) + 64 * (mode.subsets - 2);
        NEAREST_PATTERNS[shape as usize].map(Split::by_pattern)
    } else if mode.rotation_bits > 0 {
        [Split::by_channel((after_mode + 3) & 3), Split::NONE]
    } else {
        [Split::NONE; 2]
    }
}

fn find_best(texels: &Texels, own_splits: [Split; 2], best: &mut Candidate) {
    let energy = energy_of(texels);
    let consider = |best: &mut Candidate, split| estimate(texels, energy, split, best);
    consider(best, Split::NONE);
    let Extremes { line, alphas } = best.extremes();
    for split in own_splits {
        if split.line_count() == 2 && loss_of(best.choice) > WORTH_OWN_SPLIT {
            consider(best, split);
        }
    }
    let is_edge = is_at_edge(alphas);
    if loss_of(best.choice) > if is_edge { WORTH_CUT_AT_EDGE } else { WORTH_MORE_SPLITS } {
        let chord = chord_of(texels, line);
        consider(best, Split::by_pattern(nearest_pattern(leanings_of(&chord, Cut::AtCorner))));
        for cut in [Cut::InHalves, Cut::AlongChord] {
            if is_edge && loss_of(best.choice) > WORTH_MORE_SPLITS {
                consider(best, Split::by_pattern(nearest_pattern(leanings_of(&chord, cut))));
            }
        }
    }
}

pub(crate) fn transcode(block: &[u8; 16]) -> u128 {
    let rows @ [a, b, c, d] = decode_texels(block);
    let first = a.to_array()[0];
    let is_flat = ((a ^ first) | (b ^ first) | (c ^ first) | (d ^ first)) == u32x4::ZERO;
    let Some(number) = Bc7Mode::index_of(block[0]).filter(|_| !is_flat) else {
        return pack_flat(first);
    };
    let texels = Texels::from_rows(rows);
    let mut best = Candidate::default();
    find_best(&texels, own_splits(block, number), &mut best);
    pack_block(&fit(&texels, &best))
}
