// Draws a decoded texture. renderer.rs supplies `Texture` and `sample`, which depend on its kind.

// Twin of `Uniforms` in uniforms.rs.
struct Uniforms {
    origin: vec2<f32>,
    scale: vec2<f32>,
    flip: vec2<f32>,
    gaze: vec2<f32>,
    swizzle: vec4<u32>,
    level_size: vec2<f32>,
    level: f32,
    slice: f32,
    face: u32,
    arrangement: u32,
    channels: u32,
    flags: u32,
    // 1 on the channels that are signed.
    signed_channels: vec2<f32>,
    gain: f32,
    amplification: f32,
    // In texels of the level.
    pointed: vec2<f32>,
    pointed_face: u32,
    pixels_per_point: f32,
    mode_colors: array<vec4<f32>, 16>,
}

const CROSS = 1u;
const LOOK_AROUND = 2u;
const RGB = 4u;

const HDR = 1u;
const SRGB = 2u;
const PREMULTIPLIED = 4u;
const DIFFERENCE = 8u;
const MODES = 16u;
const SRGB_TARGET = 32u;
const PINNED = 64u;

@group(0) @binding(0) var<uniform> view: Uniforms;
@group(0) @binding(1) var filtering: sampler;
@group(0) @binding(2) var shown: Texture;
@group(0) @binding(3) var compared: Texture;
// Each block's mode, with the faces in three columns and two rows.
@group(0) @binding(4) var modes: texture_2d<u32>;

struct Spot {
    is_inside: bool,
    face: u32,
    place: vec2<f32>,
}

fn has(flag: u32) -> bool {
    return (view.flags & flag) != 0u;
}

fn gaze_direction(at: vec2<f32>) -> vec3<f32> {
    let sine = sin(view.gaze);
    let cosine = cos(view.gaze);
    let ahead = cosine.y + at.y * sine.y;
    return vec3(at.x * cosine.x + ahead * sine.x, sine.y - at.y * cosine.y, ahead * cosine.x - at.x * sine.x);
}

fn face_in_direction(to: vec3<f32>) -> Spot {
    let size = abs(to);
    if size.x >= max(size.y, size.z) {
        return Spot(true, u32(to.x < 0.0), vec2(-to.z * sign(to.x), -to.y) / size.x * 0.5 + 0.5);
    }
    if size.y >= size.z {
        return Spot(true, 2u + u32(to.y < 0.0), vec2(to.x, to.z * sign(to.y)) / size.y * 0.5 + 0.5);
    }
    return Spot(true, 4u + u32(to.z < 0.0), vec2(to.x * sign(to.z), -to.y) / size.z * 0.5 + 0.5);
}

fn direction_of(spot: Spot) -> vec3<f32> {
    let at = spot.place * 2.0 - 1.0;
    let side = select(1.0, -1.0, (spot.face & 1u) == 1u);
    if spot.face < 2u {
        return vec3(side, -at.y, -at.x * side);
    }
    return select(vec3(at.x * side, -at.y, side), vec3(at.x, side, at.y * side), spot.face < 4u);
}

// Twin of `Projection::locate`.
fn locate(pixel: vec2<f32>) -> Spot {
    let at = (pixel - view.origin) / view.scale;
    let cell = vec2<i32>(floor(at));
    var spot = Spot(all(cell == vec2(0)), view.face, fract(at));
    if view.arrangement == LOOK_AROUND {
        spot = face_in_direction(gaze_direction(at));
    } else if view.arrangement == CROSS {
        spot.is_inside = all(cell >= vec2(0)) && all(cell < vec2(4, 3)) && any(cell == vec2(1));
        // -X, +Z, +X and -Z across, with +Y above and -Y below.
        spot.face = select((0x5041u >> (4u * u32(cell.x & 3))) & 7u, 2u + u32(cell.y > 1), cell.y != 1);
    }
    spot.place = abs(view.flip - spot.place);
    return spot;
}

fn encode_srgb(light: vec3<f32>) -> vec3<f32> {
    return select(1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, light * 12.92, light <= vec3(0.0031308));
}

fn decode_srgb(encoded: vec3<f32>) -> vec3<f32> {
    return select(pow((encoded + 0.055) / 1.055, vec3(2.4)), encoded / 12.92, encoded <= vec3(0.04045));
}

// 0 to 3 are the texel's channels, 4 is zero and 5 is one.
fn pick(texel: vec4<f32>, source: u32) -> f32 {
    return dot(texel, vec4<f32>(vec4(source) == vec4(0u, 1u, 2u, 3u))) + f32(source == 5u);
}

// The picture rules of docs/files.md, as `bcn decode` applies them to a PNG.
fn to_display(texel: vec4<f32>) -> vec4<f32> {
    var rgb = mix(texel.rgb, texel.rgb * 0.5 + 0.5, vec3(view.signed_channels, 0.0));
    if has(HDR) {
        rgb = encode_srgb(1.0 - exp(-max(texel.rgb, vec3(0.0)) * view.gain));
    } else if has(SRGB) {
        rgb = encode_srgb(rgb);
    }
    let stored = vec4(rgb, texel.a);
    let color = vec4(pick(stored, view.swizzle.r), pick(stored, view.swizzle.g), pick(stored, view.swizzle.b), pick(stored, view.swizzle.a));
    if has(PREMULTIPLIED) && color.a > 0.0 {
        // It is light that was multiplied, and not its sRGB code.
        let straight = select(color.rgb / color.a, encode_srgb(decode_srgb(color.rgb) / color.a), has(SRGB));
        return vec4(min(straight, vec3(1.0)), color.a);
    }
    return color;
}

fn with_modes(color: vec3<f32>, spot: Spot) -> vec3<f32> {
    let blocks = (vec2<u32>(view.level_size) + 3u) / 4u;
    let block = min(vec2<u32>(spot.place * view.level_size) / 4u, blocks - 1u);
    let mode = textureLoad(modes, block + blocks * vec2(spot.face % 3u, spot.face / 3u), 0).r;
    return mix(color, view.mode_colors[mode].rgb, 0.7);
}

// A line of one point round a square, and a black one round that. However small the square, it has `least` points.
fn outlined(color: vec3<f32>, spot: Spot, corner: vec2<f32>, side: f32, least: f32, ink: vec3<f32>) -> vec3<f32> {
    // A face that is looked at from inside is two focal lengths wide.
    let face_points = view.scale * select(1.0, 2.0, view.arrangement == LOOK_AROUND) / view.pixels_per_point;
    let texel_points = face_points / view.level_size;
    let from_centre = abs(spot.place * view.level_size - corner - side / 2.0) * texel_points;
    let outside = from_centre - max(texel_points * side, vec2(least)) / 2.0;
    let gap = max(outside.x, outside.y);
    return select(color, select(ink, vec3(0.0), gap > 1.0), spot.face == view.pointed_face && gap > 0.0 && gap <= 2.0);
}

@vertex
fn cover_canvas(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4<f32> {
    return vec4(f32(corner & 1u) * 4.0 - 1.0, f32(corner >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn draw(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let spot = locate(position.xy);
    if !spot.is_inside {
        discard;
    }
    let texel = sample(shown, spot);
    var color = to_display(texel);
    if has(DIFFERENCE) {
        let other = sample(compared, spot);
        // Equal infinities would give NaN.
        let difference = select(abs(texel - other), vec4(0.0), texel == other) * view.amplification;
        color = vec4(difference.rgb + select(0.0, difference.a, view.channels > RGB), 1.0);
        color.a = select(1.0, difference.a, view.channels < RGB);
    }

    var rgb = color.rgb;
    if view.channels < RGB {
        rgb = vec3(pick(color, view.channels));
    } else if view.channels > RGB {
        let square = vec2<u32>(position.xy) / 12u;
        rgb = mix(vec3(select(0.32, 0.42, ((square.x ^ square.y) & 1u) == 1u)), rgb, color.a);
    }
    if has(MODES) {
        rgb = with_modes(rgb, spot);
    }
    if has(PINNED) {
        rgb = outlined(rgb, spot, floor(view.pointed / 4.0) * 4.0, 4.0, 16.0, vec3(1.0, 1.0, 0.0));
        rgb = outlined(rgb, spot, view.pointed, 1.0, 3.0, vec3(1.0));
    }
    return vec4(select(rgb, decode_srgb(rgb), has(SRGB_TARGET)), 1.0);
}
