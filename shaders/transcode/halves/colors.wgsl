// BC1 to ETC2 RGB8 or RGB8A1.

#import grid
#import transcode/etc2/choose
#import transcode/etc2/palette
#import transcode/halves/two_blocks
#import transcode/store_block

fn transcode(invocation: vec2<u32>, place: u32) {
    // Each half makes way for its result.
    var words = load_halves(invocation);
    let count = rolled(2u);
    for (var part = 0u; part != count; part++) {
        words = vec4(words.zw, to_etc2(read_palette(words.xy)));
    }
    store_block(place, words);
}
