//! BC7 to ASTC.

use super::lines::Split;
use super::pack::{pack_block, pack_flat};
use super::range_options::loss_of;
use super::search::{energies_of, estimate, fit};
use super::texels::{decode_texels, is_flat};
use crate::tables::astc::NEAREST_PATTERNS;
use crate::tables::{BC7_MODES, Bc7Mode};

const GOOD_ENOUGH: u32 = 300;

pub(crate) fn transcode(block: &[u8; 16]) -> u128 {
    let texels = decode_texels(block);
    let Some(number) = Bc7Mode::index_of(block[0]).filter(|_| !is_flat(&texels)) else {
        return pack_flat(texels.colors[0]);
    };
    let mode = &BC7_MODES[number];
    // The shape, or the rotation.
    let after_mode = u32::from(u16::from_le_bytes([block[0], block[1]])) >> (number + 1);
    let splits = if mode.subsets > 1 {
        let shape = (after_mode & ((1 << mode.partition_bits) - 1)) + 64 * (mode.subsets - 2);
        NEAREST_PATTERNS[shape as usize].map(Split::by_pattern)
    } else if mode.rotation_bits > 0 {
        [Split::by_channel((after_mode + 3) & 3), Split::NONE, Split::NONE]
    } else {
        [Split::NONE; 3]
    };

    let energies = energies_of(&texels);
    let mut best = estimate(&texels, energies, Split::NONE);
    for split in splits {
        if split != Split::NONE && loss_of(best.choice) > GOOD_ENOUGH {
            let candidate = estimate(&texels, energies, split);
            if loss_of(candidate.choice) < loss_of(best.choice) {
                best = candidate;
            }
        }
    }
    pack_block(&fit(&texels, best))
}
