// The tables of the kernels from BC6H to ASTC HDR.

#import transcode/astc/tables/common

// Twin of `hdr_layouts` in src/shader/astc_tables.rs.
struct HdrLayout {
    // For a, c, b and B: three places in the pool of 5 bits each, then from bit 16 the count of the bits
    // that rounding may change, and from bit 24 the width.
    fields: vec4<u32>,
    // x, y: the same for d and D. z, a byte each: the selector, and how far up the major channel goes in it.
    more: vec4<u32>,
}

struct Tables {
    astc: AstcTables,
    // As in decode/bc6h_tables.wgsl.
    shapes: array<vec4<u32>, 32>,
    modes: array<vec4<u32>, 32>,
    // x: the pattern that is nearest to each shape.
    nearest_patterns: array<vec4<u32>, 32>,
    layouts: array<HdrLayout, 13>,
    // By the count of bits in a size: the layouts that can hold it as c, as b, and as twice d.
    holders: array<vec4<u32>, 17>,
}

@group(0) @binding(3) var<uniform> tables: Tables;
