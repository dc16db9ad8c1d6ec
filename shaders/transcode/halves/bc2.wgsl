// BC2 to ETC2 RGBA8.

#import transcode/eac/fit
#import transcode/etc2/choose
#import transcode/etc2/palette
#import transcode/halves/one_block
#import transcode/halves/words
#import transcode/store_block
#import vectors

// The low four nibbles, a byte each. An alpha is 17 times its nibble.
fn widened(nibbles: u32) -> u32 {
    return 17u * dot(four_fields(nibbles, 4u, 15u), BYTE_PLACES);
}

fn transcode(invocation: vec2<u32>, place: u32) {
    let words = load_halves(invocation);
    let alphas = vec4(widened(words.x), widened(words.x >> 16u), widened(words.y), widened(words.y >> 16u));
    store_block(place, vec4(to_eac(alphas), to_etc2(read_palette(words.zw))));
}
