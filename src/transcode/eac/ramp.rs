//! A ramp of BC3, BC4 or BC5 as an EAC block.

use bytemuck::cast;
use wide::i16x8;

use super::fit::{Channel, best_palette, nearest_entry, pack_eac};
use crate::decode::ramp::Ramp;

/// The eight values of a ramp.
#[cfg_attr(has_vectors, inline(always))]
fn values_of(ramp: &Ramp, channel: Channel) -> i16x8 {
    let (a, b) = (ramp.a as i16, ramp.b as i16);
    let in_35ths = if a > b {
        35 * a + i16x8::from_array([0, 35, 5, 10, 15, 20, 25, 30]) * (b - a)
    } else {
        let limits = i16x8::from_array([0, 0, 0, 0, 0, 0, 35 * ramp.minimum as i16, 35 * ramp.one as i16]);
        i16x8::from_array([35, 0, 28, 21, 14, 7, 0, 0]) * a
            + i16x8::from_array([0, 35, 7, 14, 21, 28, 0, 0]) * b
            + limits
    };
    let per_35th = match channel {
        Channel::Unsigned => 30062,
        Channel::Signed => 30166,
        Channel::Alpha => return ((in_35ths + 17).mul_keep_high(i16x8::splat(1873)) << 4u32) + 8,
    };
    ((in_35ths + in_35ths).mul_keep_high(i16x8::splat(per_35th)) + 1) >> 1u32
}

/// A byte for each index, in each of two texels.
const TALLIES: [u64; 64] = {
    let mut tallies = [0; 64];
    let mut pair = 0;
    while pair < 64 {
        tallies[pair] = (1 << (8 * (pair & 7))) + (1 << (8 * (pair >> 3)));
        pair += 1;
    }
    tallies
};

#[cfg_attr(has_vectors, inline(always))]
fn count_indices(indices: u64) -> i16x8 {
    let counts: u64 = (0..8).map(|pair| TALLIES[(indices >> (6 * pair)) as usize & 63]).sum();
    i16x8::from_u8x16_low(cast([counts.to_le(), 0]))
}

#[cfg_attr(has_vectors, inline(always))]
pub(crate) fn to_eac(block: &[u8; 8], channel: Channel) -> u64 {
    let ramp = Ramp::read(block, channel == Channel::Signed);
    let values = values_of(&ramp, channel);
    let palette = best_palette(&[(values, count_indices(u64::from_le_bytes(*block) >> 16))], channel);
    let entries = nearest_entry(values, palette, channel);
    pack_eac(palette, |texel| entries[ramp.index(texel)])
}
