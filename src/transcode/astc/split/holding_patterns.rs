//! Finding the ASTC patterns that have some texels all on one side.

use crate::tables::astc::PARTITION_INDEX;

/// A search for the partitions that have all of some texels.
#[derive(Clone, Copy)]
pub(crate) struct PartitionSearch {
    texels: u32,
    /// The next page to read, and what is left of the one before it.
    page: usize,
    pub holders: u32,
}

fn row_holders(page: &[[u32; 16]; 4], row: usize, texels: u32) -> u32 {
    page[row][(texels >> (4 * row) & 15) as usize]
}

pub(crate) fn search_for(texels: u32) -> PartitionSearch {
    PartitionSearch {
        texels,
        page: PARTITION_INDEX.first_pages[texels.count_ones() as usize] as usize,
        holders: 0,
    }
}

/// Moves on to the next larger partition. A new search always finds one. Past the last, `holders` is 0.
pub(crate) fn next_partition(last: PartitionSearch) -> PartitionSearch {
    let mut found = PartitionSearch { holders: last.holders & last.holders.wrapping_sub(1), ..last };
    let mut pages = PARTITION_INDEX.pages[found.page..].iter();
    while found.holders == 0
        && let Some(page) = pages.next()
    {
        found.holders = (0..4).fold(!0, |holders, row| holders & row_holders(page, row, found.texels));
        found.page += 1;
    }
    found
}

pub(crate) fn pattern_of(found: PartitionSearch) -> u32 {
    PARTITION_INDEX.patterns[32 * (found.page - 1) + found.holders.trailing_zeros() as usize]
}
