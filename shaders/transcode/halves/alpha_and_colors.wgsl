// BC2 and BC3 to ETC2 RGBA8.
//
// Each kernel supplies `to_eac`.

#import transcode/etc2/choose
#import transcode/halves/one_block
#import transcode/store_block

fn transcode(invocation: vec2<u32>, place: u32) {
    let words = load_halves(invocation);
    store_block(place, vec4(to_eac(words.xy), to_etc2(words.zw)));
}
