// What the transcoders to EAC and to ETC2 both use.

#import vectors

// A dot product with these makes a word of four bytes.
const BYTE_PLACES = vec4(1u, 0x100u, 0x10000u, 0x1000000u);

// The least of `lows`, and the most of `highs`.
fn extremes(lows: vec4<i32>, highs: vec4<i32>) -> vec2<i32> {
    return vec2(min(min(lows.x, lows.y), min(lows.z, lows.w)), max(max(highs.x, highs.y), max(highs.z, highs.w)));
}

// The halves of the word change places, and then the bytes of each half.
fn to_big_endian(word: u32) -> u32 {
    let turned = (word << 16u) | (word >> 16u);
    return ((turned & 0x00FF00FFu) << 8u) | ((turned >> 8u) & 0x00FF00FFu);
}

// One channel of four colours of RGBA8.
fn channel_of(colors: vec4<u32>, channel: u32) -> vec4<i32> {
    return vec4<i32>(and4(shr4(colors, 8u * channel), 0xFFu));
}
