// Finding the ASTC patterns that have some texels all on one side ("Partition Pattern Generation").
//
// The table lists both partitions of every pattern from the smallest up, in pages of 32. For each row of the block
// and each set of texels in that row, a page has a word with a bit for every partition that holds them.
//
// 1. Start at the first page whose partitions are large enough.
// 2. Join the words of the four rows by `&`. The bits that are left are the partitions that hold all the texels.
// 3. Take those bits from the lowest up, and then go on to the next page.

#import bits
#import grid
#import transcode/astc/tables/bc1

fn row_holders(page: u32, row: u32, texels: u32) -> u32 {
    let wanted = (texels >> (4u * row)) & 15u;
    return lane_of(tables.pages[16u * page + 4u * row + (wanted >> 2u)], wanted);
}

// A search for the partitions that have all of some texels.
struct PartitionSearch {
    texels: u32,
    // The next page to read, and what is left of the one before it.
    page: u32,
    holders: u32,
}

fn search_for(texels: u32) -> PartitionSearch {
    let count = countOneBits(texels);
    return PartitionSearch(texels, whole_vector(tables.first_pages[count]).x, 0u);
}

// Moves on to the next larger partition. A new search always finds one. Past the last, `holders` is 0.
fn next_partition(last: PartitionSearch) -> PartitionSearch {
    // Subtracting 1 and masking clears the lowest bit.
    var found = PartitionSearch(last.texels, last.page, last.holders & (last.holders - 1u));
    let rows = rolled(4u);
    for (; is_zero(found.holders) & (found.page < PAGES); found.page++) {
        found.holders = 0xFFFFFFFFu;
        // A loop, since lavapipe makes a search's loads once even where no block needs it.
        for (var row = 0u; (row < rows) & (found.holders != 0u); row++) {
            found.holders &= row_holders(found.page, row, found.texels);
        }
    }
    return found;
}

fn pattern_of(found: PartitionSearch) -> u32 {
    let number = 32u * (found.page - 1u) + firstTrailingBit(found.holders);
    return lane_of(tables.patterns[number >> 2u], number);
}
