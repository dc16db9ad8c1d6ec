// The tables of the kernels that decode BC6H.

// Twin of `bc6h` in src/shader/tables.rs.
struct Tables {
    // x: subsets; y: the anchors after texel 0, a byte each.
    shapes: array<vec4<u32>, 32>,
    // By the block's low five bits. Each word holds four bytes, the lowest first.
    // x: base width, and the widths of the other endpoints in red, green and blue.
    // y: where gy4, gy5, gz4, gz5 are. z: by4, by5, bz4, bz5. w: bz0, bz1, bz2, bz3.
    modes: array<vec4<u32>, 32>,
}

@group(0) @binding(3) var<uniform> tables: Tables;
