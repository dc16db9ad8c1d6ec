// The tables of BC7's decoding kernel. Its transcoder has more.

// Twin of `bc7` in src/shader/tables.rs.
struct Tables {
    // 64 shapes of two subsets, then 64 of three. x: subsets; y: the anchors after texel 0, a byte each.
    shapes: array<vec4<u32>, 128>,
}

@group(0) @binding(3) var<uniform> tables: Tables;
