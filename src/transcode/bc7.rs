//! BC7. Its mode says which split its encoder found.

use super::lines::Split;
use super::pack::{pack_block, pack_flat};
use super::search::{energies, estimate, fit};
use super::texels::Texels;
use crate::decode;
use crate::tables::astc::NEAREST_PATTERNS;
use crate::tables::{BC7_MODES, Bc7Mode};

/// Up to this cost, no further split is tried.
const GOOD_ENOUGH: u32 = 300;

pub(crate) fn bc7(block: &[u8; 16]) -> u128 {
    let texels = Texels::new(decode::bc7::decode(block));
    let is_flat = texels.colors.iter().all(|&color| color == texels.colors[0]);
    let Some(number) = Bc7Mode::index_of(block[0]).filter(|_| !is_flat) else {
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

    let energies = energies(&texels);
    let mut best = estimate(&texels, energies, Split::NONE);
    for split in splits {
        if split != Split::NONE && best.choice.cost() > GOOD_ENOUGH {
            best = best.or_better(estimate(&texels, energies, split));
        }
    }
    pack_block(&fit(&texels, best))
}
