// BC7 to ASTC. The block's mode says which split its encoder found, so few need trying.
//
// 1. Decode all sixteen texels. A block of one colour becomes a flat block.
// 2. Estimate the loss of one line through all of them.
// 3. While the least loss is not good enough, estimate the block's own splits: the rotated channel on a second
//    plane, or the ASTC patterns that are nearest to its shape.
// 4. Fit the best candidate, and pack it.
//
// Needs: astc_tables, decode/bc7, transcode/lines, transcode/pack, transcode/range_options, transcode/search,
// transcode/texels.

// Up to this loss, an error of about 1, no further split is tried. A higher one is faster, and blurs faint edges.
const GOOD_ENOUGH = 300u;

struct Tables {
    astc: AstcTables,
    // As in decode/bc7_tables.wgsl.
    shapes: array<vec4<u32>, 128>,
    // Twin of `NEAREST_PATTERNS` in src/tables/astc/patterns.rs: up to three for each shape, then zeros.
    nearest_patterns: array<vec4<u32>, 128>,
}

@group(0) @binding(3) var<uniform> tables: Tables;

fn transcode(invocation: vec2<u32>) -> vec4<u32> {
    let header = read_header(invocation);
    let texels = decode_texels(header);
    if is_flat(texels) {
        return pack_flat(texels.row0.x);
    }

    let energies = energies_of(texels);
    var patterns = select(tables.nearest_patterns[header.shape].xyz, vec3(0u), header.subsets == 0u);
    var own_channel = header.scalar_channel;
    var best = Candidate(NO_CHOICE, Split(), vec4(0u));
    var split = Split();
    loop {
        let candidate = estimate(texels, energies, split);
        if loss_of(candidate.choice) < loss_of(best.choice) {
            best = candidate;
        }
        split = Split(patterns.x, own_channel);
        patterns = vec3(patterns.yz, 0u);
        own_channel = 0u;
        if (line_count(split) == 1u) | (loss_of(best.choice) <= GOOD_ENOUGH) {
            break;
        }
    }
    return pack_block(fit(texels, best));
}
