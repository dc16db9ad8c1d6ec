// The tables of the kernel from BC7 to ASTC.

#import transcode/astc/split/nearest_pattern
#import transcode/astc/tables/common

struct Tables {
    astc: AstcTables,
    likely: LikelyPatterns,
    // As in decode/bc7_tables.wgsl.
    shapes: array<vec4<u32>, 128>,
    // Twin of `NEAREST_PATTERNS` in src/tables/astc/patterns.rs: one or two for each shape, then zeros.
    nearest_patterns: array<vec4<u32>, 128>,
}

@group(0) @binding(3) var<uniform> tables: Tables;
