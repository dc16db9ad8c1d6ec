// Finding the ASTC patterns that have some texels all on one side ("Partition Pattern Generation").
//
// The table lists both partitions of every pattern from the smallest up, in pages of 32. For each row of the block
// and each set of texels in that row, a page has a word with a bit for every partition that holds them.
//
// 1. Start at the first page whose partitions are large enough.
// 2. Join the words of the four rows by `&`. The bits that are left are the partitions that hold all the texels.
// 3. Take those bits from the lowest up, and then go on to the next page.
//
// Needs: astc_tables.

const PAGES = 28u;

// Twin of `PartitionIndex` in src/tables/astc/patterns.rs.
struct Tables {
    astc: AstcTables,
    // By page, row, and the texels wanted in that row: a word with a bit for each partition that has them.
    pages: array<vec4<u32>, 16u * PAGES>,
    // A word for each partition: its pattern. Last comes one that stands for the whole block.
    patterns: array<vec4<u32>, 219>,
    // A word for each count of texels: the first page with a partition so large.
    first_pages: array<vec4<u32>, 5>,
}

@group(0) @binding(3) var<uniform> tables: Tables;

fn row_holders(page: u32, row: u32, texels: u32) -> u32 {
    let wanted = (texels >> (4u * row)) & 15u;
    return tables.pages[16u * page + 4u * row + (wanted >> 2u)][wanted & 3u];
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
    return PartitionSearch(texels, tables.first_pages[count >> 2u][count & 3u], 0u);
}

// Moves on to the next larger partition. There is always one, and past the last, `holders` is 0.
fn next_partition(last: PartitionSearch) -> PartitionSearch {
    // Subtracting 1 and masking clears the lowest bit.
    var found = PartitionSearch(last.texels, last.page, last.holders & (last.holders - 1u));
    for (; (found.holders == 0u) & (found.page < PAGES); found.page++) {
        found.holders = row_holders(found.page, 0u, found.texels) & row_holders(found.page, 1u, found.texels)
            & row_holders(found.page, 2u, found.texels) & row_holders(found.page, 3u, found.texels);
    }
    return found;
}

fn pattern_of(found: PartitionSearch) -> u32 {
    let number = 32u * (found.page - 1u) + firstTrailingBit(found.holders);
    return tables.patterns[number >> 2u][number & 3u];
}
