// Finding a pattern for any set of texels. Twin of `Covers` in src/tables/astc/patterns.rs.

const PAGES = 28u;

// An index of every partition of every pattern, from the smallest up, in pages of 32.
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
struct Covers {
    texels: u32,
    // The next page to read, and what is left of the one before it.
    page: u32,
    holders: u32,
}

fn covers_of(texels: u32) -> Covers {
    let count = countOneBits(texels);
    return Covers(texels, tables.first_pages[count >> 2u][count & 3u], 0u);
}

// Moves on to the next larger partition. There is always one, and past the last, `holders` is 0.
fn next_cover(last: Covers) -> Covers {
    var covers = Covers(last.texels, last.page, last.holders & (last.holders - 1u));
    for (; (covers.holders == 0u) & (covers.page < PAGES); covers.page++) {
        covers.holders = row_holders(covers.page, 0u, covers.texels) & row_holders(covers.page, 1u, covers.texels)
            & row_holders(covers.page, 2u, covers.texels) & row_holders(covers.page, 3u, covers.texels);
    }
    return covers;
}

fn pattern_of(covers: Covers) -> u32 {
    let found = 32u * (covers.page - 1u) + firstTrailingBit(covers.holders);
    return tables.patterns[found >> 2u][found & 3u];
}
