// The tables of the kernels from BC2 and BC3 to ASTC.

#import transcode/astc/split/nearest_pattern
#import transcode/astc/tables/common

struct Tables {
    astc: AstcTables,
    likely: LikelyPatterns,
}

@group(0) @binding(3) var<uniform> tables: Tables;
