//! BC2's alpha as an EAC block.

use wide::i16x8;

use super::fit::{Channel, best_palette, nearest_entry, pack_eac};

pub(crate) fn to_eac(block: &[u8; 8]) -> u64 {
    let nibbles = u64::from_le_bytes(*block);
    let values = [0, 32].map(|first| {
        i16x8::from_array(std::array::from_fn(|at| (nibbles >> (first + 4 * at) & 15) as i16)) * (16 * 17) + 8
    });
    let palette = best_palette(&values.map(|values| (values, i16x8::ONE)), Channel::Alpha);
    let entries = values.map(|values| nearest_entry(values, palette, Channel::Alpha));
    pack_eac(palette, |texel| entries.as_flattened()[texel])
}
