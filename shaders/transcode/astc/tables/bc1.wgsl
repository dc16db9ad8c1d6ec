// The tables of the kernels from BC1 to ASTC.

#import transcode/astc/tables/common

const PAGES = 28u;

// Twin of `PartitionIndex` in src/tables/astc/patterns.rs.
struct Tables {
    astc: AstcTables,
    // By page, row, and the texels wanted in that row: a word with a bit for each partition that has them.
    pages: array<vec4<u32>, 16u * PAGES>,
    // A word for each partition: its pattern. Last comes one that stands for the whole block.
    patterns: array<vec4<u32>, 219>,
    // By a count of texels, in x: the first page with a partition so large.
    first_pages: array<vec4<u32>, 17>,
}

@group(0) @binding(3) var<uniform> tables: Tables;
