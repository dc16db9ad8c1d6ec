// BC3 to ETC2 RGBA8.

#import transcode/eac/fit
#import transcode/eac/ramp
#import transcode/etc2/choose
#import transcode/etc2/palette
#import transcode/halves/one_block
#import transcode/store_block

fn transcode(invocation: vec2<u32>, place: u32) {
    let words = load_halves(invocation);
    store_block(place, vec4(to_eac(read_source(words.xy)), to_etc2(read_palette(words.zw))));
}
