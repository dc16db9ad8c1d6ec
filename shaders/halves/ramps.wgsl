// BC4 to EAC R11, and BC5 to EAC RG11.
//
// Needs: grid, store_block, transcode/eac/ramp. Each kernel supplies `load_halves`.

fn transcode(invocation: vec2<u32>, place: u32) {
    // Each half makes way for its result.
    var words = load_halves(invocation);
    let count = rolled(2u);
    for (var part = 0u; part != count; part++) {
        words = vec4(words.zw, to_eac(words.xy));
    }
    store_block(place, words);
}
