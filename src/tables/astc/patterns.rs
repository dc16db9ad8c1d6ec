//! ASTC's ways to divide a 4x4 block in two.
//!
//! A pattern is a word: a bit for each texel of the second partition, and its seed from bit 16 up.

use std::array;
use std::sync::LazyLock;

use arrayvec::ArrayVec;

use crate::tables::Partition;

/// The tables stay off the heap, so that transcoding allocates nothing. This is room for all different patterns.
const MOST_PATTERNS: usize = 448;

/// Every pattern that has texels on both sides, once.
static PATTERNS: LazyLock<ArrayVec<u32, MOST_PATTERNS>> = LazyLock::new(|| {
    // A pattern and its complement split a block alike.
    let split = |pattern: u32| (pattern & 0xFFFF).min(!pattern & 0xFFFF);
    let mut patterns = ArrayVec::new();
    for pattern in (0..1024).map(|seed| second_partition(seed) | seed << 16) {
        if split(pattern) != 0 && patterns.iter().all(|&known| split(known) != split(pattern)) {
            patterns.push(pattern);
        }
    }
    patterns
});

/// The sides that eight texels spread over a block are on, as a number below 128. Both ways round give the same.
pub(crate) fn pattern_key(side: u32) -> usize {
    let texels = (side & 0x96 | side >> 8 & 0x69) as u8;
    texels.min(!texels).into()
}

/// For each such key, the patterns that differ least from it. Of equals, those with the shortest border between their
/// partitions come first, since they suit the edges in pictures.
pub(crate) static LIKELY_PATTERNS: LazyLock<[[u32; 16]; 128]> = LazyLock::new(|| {
    let border = |pattern: u32| {
        ((pattern ^ pattern >> 1) & 0x7777).count_ones() + ((pattern ^ pattern >> 4) & 0x0FFF).count_ones()
    };
    let with_border = |length| PATTERNS.iter().copied().filter(move |&pattern| border(pattern) == length);
    let in_order: ArrayVec<u32, MOST_PATTERNS> = (1..=24).flat_map(with_border).collect();
    let likely = |key: usize| {
        let differences = |pattern: u32| (pattern_key(pattern) ^ key).count_ones();
        let at_distance = |distance| {
            in_order
                .iter()
                .copied()
                .filter(move |&pattern| [distance, 8 - distance].contains(&differences(pattern)))
        };
        let mut nearest = (0..=4).flat_map(at_distance);
        array::from_fn(|_| nearest.next().unwrap_or(PATTERNS[0]))
    };
    array::from_fn(likely)
});

fn second_partition(seed: u32) -> u32 {
    (0..16).filter(|&texel| is_in_second_partition(seed, texel)).map(|texel| 1 << texel).sum()
}

/// The specification's `select_partition`, for two partitions in a small 2D block.
pub(crate) fn is_in_second_partition(seed: u32, texel: u32) -> bool {
    let random = hash52(seed + 1024);
    let by_bit_1 = if seed & 2 != 0 { 4 } else { 5 };
    let shifts = if seed & 1 != 0 { [by_bit_1, 5] } else { [5, by_bit_1] };
    let slopes: [u32; 4] = array::from_fn(|at| (random >> (4 * at) & 15).pow(2) >> shifts[at % 2]);
    let (x, y) = (2 * (texel % 4), 2 * (texel / 4));
    let a = slopes[0] * x + slopes[1] * y + (random >> 14);
    let b = slopes[2] * x + slopes[3] * y + (random >> 10);
    a & 63 < b & 63
}

fn hash52(mut p: u32) -> u32 {
    p ^= p >> 15;
    p = p.wrapping_sub(p << 17);
    p = p.wrapping_add(p << 7);
    p = p.wrapping_add(p << 4);
    p ^= p >> 5;
    p = p.wrapping_add(p << 16);
    p ^= p >> 7;
    p ^= p >> 3;
    p ^= p << 6;
    p ^ p >> 17
}

/// For BC7's 64 shapes of two subsets, the nearest pattern and a zero. Then for its 64 shapes of
/// three, the patterns that are nearest to setting the first subset apart, and the second.
pub(crate) static NEAREST_PATTERNS: LazyLock<[[u32; 2]; 128]> = LazyLock::new(|| {
    array::from_fn(|shape| {
        let subsets = Partition::get(2 + shape as u32 / 64, shape as u32 % 64).subsets;
        let nearest = |subset: usize| {
            let wanted: u32 =
                (0..16).map(|texel| u32::from(usize::from(subsets[texel]) == subset) << texel).sum();
            let distance = |pattern: &u32| ((pattern ^ wanted) & 0xFFFF).count_ones();
            PATTERNS.iter().copied().min_by_key(|pattern| distance(pattern).min(16 - distance(pattern)))
        };
        array::from_fn(|subset| if shape < 64 && subset > 0 { 0 } else { nearest(subset).unwrap_or(0) })
    })
});

/// An index of every partition of every pattern, from the smallest up, in pages of 32.
pub(crate) struct PartitionIndex {
    /// The pattern of each partition. Last comes one that stands for the whole block.
    pub patterns: ArrayVec<u32, { 2 * MOST_PATTERNS }>,
    /// By page, row, and the texels wanted in that row: a bit for each partition that has them.
    pub pages: ArrayVec<[[u32; 16]; 4], { 2 * MOST_PATTERNS / 32 }>,
    /// By a count of texels: the first page with a partition so large.
    pub first_pages: [u32; 17],
}

pub(crate) static PARTITION_INDEX: LazyLock<PartitionIndex> = LazyLock::new(|| {
    let sides =
        PATTERNS.iter().flat_map(|&pattern| [(pattern & 0xFFFF, pattern), (!pattern & 0xFFFF, pattern)]);
    let of_size = |count| sides.clone().filter(move |(texels, _)| texels.count_ones() == count);
    let sides: ArrayVec<(u32, u32), { 2 * MOST_PATTERNS }> =
        (1..16).flat_map(of_size).chain([(0xFFFF, PATTERNS[0])]).collect();

    let page = |sides: &[(u32, u32)]| {
        let holders = |wanted: u32| {
            (0..).zip(sides).map(|(bit, (texels, _))| u32::from(texels & wanted == wanted) << bit).sum()
        };
        array::from_fn(|row| array::from_fn(|wanted| holders((wanted as u32) << (4 * row))))
    };
    let first_page = |count| sides.partition_point(|(texels, _)| (texels.count_ones() as usize) < count) / 32;
    PartitionIndex {
        patterns: sides.iter().map(|&(_, pattern)| pattern).collect(),
        pages: sides.chunks(32).map(page).collect(),
        first_pages: array::from_fn(|count| first_page(count) as u32),
    }
});
