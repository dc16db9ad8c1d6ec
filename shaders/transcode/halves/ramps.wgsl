// BC4 to EAC R11, and BC5 to EAC RG11.
//
// Each kernel supplies `load_halves`.

#import grid
#import transcode/eac/fit
#import transcode/eac/ramp
#import transcode/store_block

fn transcode(invocation: vec2<u32>, place: u32) {
    // Each half makes way for its result.
    var words = load_halves(invocation);
    for (var part = 0u; ; part++) {
        words = vec4(words.zw, to_eac(read_source(words.xy)));
        if is_last(part, 2u) {
            break;
        }
    }
    store_block(place, words);
}
