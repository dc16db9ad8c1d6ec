// Shifts and masks of integer vectors, a component at a time.
//
// Arm's Mali drivers r18 to r53 miscompile `&`, `|`, `^`, `~`, `<<` and `>>` on such vectors (erratum 3843237).
// Phones and software drivers work on components anyway, so these cost nothing.

// Times this, a byte stands four times in a word.
const EACH_BYTE = 0x01010101u;

fn and2(v: vec2<u32>, mask: u32) -> vec2<u32> {
    return vec2(v.x & mask, v.y & mask);
}

fn and4(v: vec4<u32>, mask: u32) -> vec4<u32> {
    return vec4(and2(v.xy, mask), and2(v.zw, mask));
}

// Shifts right.
fn shr2(v: vec2<u32>, by: u32) -> vec2<u32> {
    return vec2(v.x >> by, v.y >> by);
}

fn shr3(v: vec3<u32>, by: u32) -> vec3<u32> {
    return vec3(v.x >> by, v.y >> by, v.z >> by);
}

fn shr4(v: vec4<u32>, by: u32) -> vec4<u32> {
    return vec4(v.x >> by, v.y >> by, v.z >> by, v.w >> by);
}

// Shifts right, and keeps the sign.
fn sar3(v: vec3<i32>, by: u32) -> vec3<i32> {
    return vec3(v.x >> by, v.y >> by, v.z >> by);
}

fn sar4(v: vec4<i32>, by: u32) -> vec4<i32> {
    return vec4(v.x >> by, v.y >> by, v.z >> by, v.w >> by);
}

// Shifts left.
fn shl4(v: vec4<u32>, by: u32) -> vec4<u32> {
    return vec4(v.x << by, v.y << by, v.z << by, v.w << by);
}

// Four fields of a word, from its lowest bit up, and `stride` bits apart.
fn four_fields(word: u32, stride: u32, mask: u32) -> vec4<u32> {
    return vec4(word & mask, (word >> stride) & mask, (word >> (2u * stride)) & mask, (word >> (3u * stride)) & mask);
}
