// Reading words and their fields.

// Samsung's Xclipse miscompiles a test of an unsigned value for equality with 0.
fn is_zero(word: u32) -> bool {
    return word < 1u;
}

// Adreno can misread one lane of a vector in a large uniform table. As an argument, the vector is loaded whole.
fn whole_vector(words: vec4<u32>) -> vec4<u32> {
    return words;
}

// `words[lane & 3]`, which is loaded whole for the same reason.
fn lane_of(words: vec4<u32>, lane: u32) -> u32 {
    let pair = select(words.xy, words.zw, (lane & 2u) != 0u);
    return select(pair.x, pair.y, (lane & 1u) != 0u);
}

fn byte_of(word: u32, byte: u32) -> u32 {
    return (word >> (8u * (byte & 3u))) & 0xFFu;
}

// The 32 bits of two words from `position` on, which is from 1 to 31.
fn bits_across(words: vec2<u32>, position: u32) -> u32 {
    return (words.x >> position) + (words.y << (32u - position));
}

// The 32 bits from `position` on, which is below 128. Past the end they are 0.
fn bits_at(words: vec4<u32>, position: u32) -> u32 {
    let three = select(words.xyz, vec3(words.zw, 0u), position >= 64u);
    let pair = select(three.xy, three.yz, position >= select(32u, 96u, position >= 64u));
    let shift = position & 31u;
    // The upper word moves up by `32 - shift` in two steps, because a shift by 32 is not portable.
    return (pair.x >> shift) + ((pair.y + pair.y) << (31u - shift));
}
