// BC7. Its mode says which split its encoder found.

// Up to this cost, no further split is tried.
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
    var best = Plan(NO_CHOICE, Split(), vec4(0u));
    var split = Split();
    loop {
        let plan = estimate(texels, energies, split);
        if cost_of(plan.choice) < cost_of(best.choice) {
            best = plan;
        }
        split = Split(patterns.x, own_channel);
        patterns = vec3(patterns.yz, 0u);
        own_channel = 0u;
        if (line_count(split) == 1u) | (cost_of(best.choice) <= GOOD_ENOUGH) {
            break;
        }
    }
    return pack_block(fit(texels, best));
}
