//! ASTC's ways to divide a 4x4 block in two.
//!
//! A pattern is a word: a bit for each texel of the second partition, and its seed from bit 16 up.

use std::array;
use std::sync::LazyLock;

use crate::tables::Partition;
use crate::targets::astc_hdr::is_in_second_partition;

/// Every pattern that has texels on both sides, once.
static PATTERNS: LazyLock<Vec<u32>> = LazyLock::new(|| {
    // A pattern and its complement split a block alike, and share a place here.
    let mut is_new = vec![true; 0x8000];
    is_new[0] = false;
    let place = |pattern: u32| (pattern & 0xFFFF).min(!pattern & 0xFFFF) as usize;
    let patterns = (0..1024).map(|seed| second_partition(seed) | seed << 16);
    patterns.filter(|&pattern| std::mem::take(&mut is_new[place(pattern)])).collect()
});

fn second_partition(seed: u32) -> u32 {
    (0..16).filter(|&texel| is_in_second_partition(seed, texel)).map(|texel| 1 << texel).sum()
}

/// For BC7's 64 shapes of two subsets, the nearest pattern and two zeros. Then for its 64 shapes of
/// three, the pattern that is nearest to setting each subset apart.
pub(crate) static NEAREST_PATTERNS: LazyLock<[[u32; 3]; 128]> = LazyLock::new(|| {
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
pub(crate) struct Covers {
    /// The pattern of each partition. Last comes one that stands for the whole block.
    pub patterns: Vec<u32>,
    /// By page, row, and the texels wanted in that row: a bit for each partition that has them.
    pub pages: Vec<[[u32; 16]; 4]>,
    /// By a count of texels: the first page with a partition so large.
    pub first_pages: [u32; 17],
}

pub(crate) static COVERS: LazyLock<Covers> = LazyLock::new(|| {
    let sides =
        PATTERNS.iter().flat_map(|&pattern| [(pattern & 0xFFFF, pattern), (!pattern & 0xFFFF, pattern)]);
    let of_size = |count| sides.clone().filter(move |(texels, _)| texels.count_ones() == count);
    let sides: Vec<(u32, u32)> = (1..16).flat_map(of_size).chain([(0xFFFF, PATTERNS[0])]).collect();

    let page = |sides: &[(u32, u32)]| {
        let holders = |wanted: u32| {
            (0..).zip(sides).map(|(bit, (texels, _))| u32::from(texels & wanted == wanted) << bit).sum()
        };
        array::from_fn(|row| array::from_fn(|wanted| holders((wanted as u32) << (4 * row))))
    };
    let first_page = |count| sides.partition_point(|(texels, _)| (texels.count_ones() as usize) < count) / 32;
    Covers {
        patterns: sides.iter().map(|&(_, pattern)| pattern).collect(),
        pages: sides.chunks(32).map(page).collect(),
        first_pages: array::from_fn(|count| first_page(count) as u32),
    }
});

/// The patterns with a partition that has all these texels, from the smallest partition up. The last is
/// any pattern. Twin of `next_cover` in shaders/transcode/covers.wgsl.
pub(crate) fn covers(texels: u32) -> impl Iterator<Item = u32> {
    let Covers { patterns, pages, first_pages } = &*COVERS;
    let first_page = first_pages[texels.count_ones() as usize] as usize;
    pages.iter().zip(patterns.chunks(32)).skip(first_page).flat_map(move |(page, patterns)| {
        let holders =
            (0..4).fold(!0, |holders, row| holders & page[row][(texels >> (4 * row) & 15) as usize]);
        let rests = std::iter::successors(Some(holders), |&rest: &u32| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(|rest| patterns[rest.trailing_zeros() as usize])
    })
}
