// BC1 to ETC2 RGB8 or RGB8A1.
//
// Needs: halves/two_blocks, halves/words, store_block, transcode/etc2.

fn transcode(invocation: vec2<u32>, place: u32) {
    // Each half makes way for its result.
    var words = load_halves(invocation);
    for (var part = 0u; ; part++) {
        words = vec4(words.zw, to_etc2(words.xy));
        if is_last(part, 2u) {
            break;
        }
    }
    store_block(place, words);
}
