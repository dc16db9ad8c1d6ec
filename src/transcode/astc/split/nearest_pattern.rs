//! Finding the ASTC pattern that is nearest to a cut through a block.

use crate::tables::astc::{LIKELY_PATTERNS, pattern_key};

/// Bits for texels: those beyond a cut, those that are not near it, and those that are far from it.
#[derive(Clone, Copy)]
pub(crate) struct Leanings {
    pub beyond: u32,
    pub not_near: u32,
    pub far: u32,
}

pub(crate) fn nearest_pattern(Leanings { beyond, not_near, far }: Leanings) -> u32 {
    let most = not_near.count_ones() + far.count_ones();
    let with_count = |&pattern: &u32| {
        let wrong = (pattern ^ beyond) & 0xFFFF;
        let count = (wrong & not_near | (wrong & far) << 16).count_ones();
        count.min(most - count) << 26 | pattern
    };
    LIKELY_PATTERNS[pattern_key(beyond)].iter().map(with_count).fold(u32::MAX, u32::min) & 0x3FF_FFFF
}
