// What every ASTC transcoder has in its tables. src/tables/astc works them out.
//
// Needs: no other file.

// Four options, which are ranges of weights, and what each leaves for endpoints of classes 1, 2 and 3.
struct RangeOptions {
    // The numbers of ranges, a byte per option. x: the weights; y, z, w: the endpoints of each class.
    ranges: vec4<u32>,
    // By option: a quarter of the loss of rounding endpoints of class 1, and in the upper half of class 2.
    losses: vec4<u32>,
    // The same of class 3, and the squared share of a line that one step takes, out of 2^16.
    more_losses: vec4<u32>,
    // x: the steps of the weights, a byte per option.
    steps: vec4<u32>,
}

// Twin of `common` in src/shader/astc_tables.rs.
struct AstcTables {
    // x: steps, radix and bits, a byte each. y, z: `per_rank` and `per_coarse_rank`.
    ranges: array<vec4<u32>, 21>,
    // For one line, for two planes, and for two partitions.
    options: array<RangeOptions, 3>,
}
