// What every ASTC transcoder has in its tables. src/tables/astc works them out.

// Four options, which are ranges of weights, and what each leaves for endpoints: of class 1, 2 or 3, or with two
// partitions mixed, which is one of class 2 and one of class 3.
struct RangeOptions {
    // By option: a sixteenth of the loss of rounding endpoints of class 1, and in the upper half of class 2.
    losses: vec4<u32>,
    // The same of class 3, and of mixed classes.
    more_losses: vec4<u32>,
    // The squared share of a line that one step takes, out of 2^16.
    step_shares: vec4<u32>,
    // x: the steps of the weights, a byte per option. y, z: the densities of options 0 and 1, and in the upper halves
    // those of 2 and 3. w: the numbers of the weights' ranges, a byte per option.
    steps: vec4<u32>,
    // Each option alone, which spares picking lanes. x, y, z: its lane of the first three fields. w: the numbers of the
    // endpoints' ranges, a byte each for mixed endpoints and for classes 1 to 3.
    each: array<vec4<u32>, 4>,
}

// Twin of `common` in src/shader/astc_tables.rs.
struct AstcTables {
    // x: steps, radix, bits and its number, a byte each. y, z: `per_rank` and `per_coarse_rank`. w: `share_per_rank`, and from
    // bit 16 up `density`.
    ranges: array<vec4<u32>, 21>,
    // For one line, for two planes, for two partitions, and for a long line.
    options: array<RangeOptions, 4>,
}
