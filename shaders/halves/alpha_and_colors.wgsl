// BC2 and BC3 to ETC2 RGBA8.
//
// Needs: halves/one_block, store_block, transcode/etc2. Each kernel supplies `to_eac`.

fn transcode(invocation: vec2<u32>, place: u32) {
    let words = load_halves(invocation);
    store_block(place, vec4(to_eac(words.xy), to_etc2(words.zw)));
}
