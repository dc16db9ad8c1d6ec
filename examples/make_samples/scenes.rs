//! The procedural pictures. Each takes a point of the unit square, from the top left.

use std::array;
use std::f32::consts::TAU;

type Vec3 = [f32; 3];

const SUN: Vec3 = [0.816, 0.408, 0.408];
const GROUND: f32 = -1.0;

/// Centre, radius, colour and how much it mirrors.
const SPHERES: [(Vec3, f32, Vec3, f32); 7] = [
    ([3.2, 0.0, -0.5], 1.0, [0.9, 0.9, 0.9], 0.85),
    ([2.3, -0.55, 1.1], 0.45, [0.9, 0.04, 0.02], 0.15),
    ([2.0, -0.7, -1.3], 0.3, [0.02, 0.2, 0.9], 0.15),
    ([0.4, -0.2, 3.0], 0.8, [1.0, 0.7, 0.2], 0.6),
    ([-3.0, -0.1, 0.8], 0.9, [0.15, 0.7, 0.3], 0.15),
    ([-2.4, -0.6, -1.0], 0.4, [0.9, 0.9, 0.9], 0.85),
    ([-0.5, -0.3, -2.8], 0.7, [0.6, 0.2, 0.8], 0.15),
];

/// Spheres on a chequered plain under a bright sun, in linear light, on one face of a cube.
pub fn sky(face: usize, u: f32, v: f32) -> [f32; 4] {
    let (s, t) = (2.0 * u - 1.0, 2.0 * v - 1.0);
    let directions = [[1.0, -t, -s], [-1.0, -t, s], [s, 1.0, t], [s, -1.0, -t], [s, -t, 1.0], [-s, -t, -1.0]];
    let [red, green, blue] = trace([0.0; 3], normalize(directions[face]), 3);
    [red, green, blue, 1.0]
}

/// The same place in 8 bits, with edges that fade out.
pub fn postcard(u: f32, v: f32) -> [f32; 4] {
    let light = trace([0.0; 3], normalize([1.0, 0.5 - 1.1 * v, 0.86 - 1.72 * u]), 3);
    let [red, green, blue] = light.map(|light| (1.0 - (-light).exp()).powf(1.0 / 2.2));
    let edge = (u.min(1.0 - u) * 1.56).min(v.min(1.0 - v));
    [red, green, blue, smoothstep(0.0, 0.1, edge)]
}

/// A rosette of coloured petals, with a soft glow around it.
pub fn emblem(u: f32, v: f32) -> [f32; 4] {
    let (x, y) = (2.0 * u - 1.0, 2.0 * v - 1.0);
    let (radius, angle) = (x.hypot(y), y.atan2(x));
    let hue = |turn: f32| [0.0, 0.33, 0.67].map(|phase: f32| 0.55 + 0.42 * (TAU * (turn + phase)).cos());
    let mut color = hue(angle / TAU);
    let mut alpha = 0.6 * smoothstep(1.0, 0.6, radius);
    for ring in 0..5 {
        let ring = ring as f32;
        let reach = (0.86 - 0.17 * ring) * (0.8 + 0.2 * (6.0 * angle + ring * TAU / 4.0).cos().abs());
        if radius < reach {
            let shade = if reach - radius < 0.012 { 0.15 } else { 0.35 + 0.65 * (radius / reach).powi(3) };
            color = hue(angle / TAU + 0.13 * ring).map(|value| value * shade);
            alpha = 1.0;
        }
    }
    [color[0], color[1], color[2], alpha]
}

/// The normals of bevelled tiles, every other one with a dome.
pub fn tiles(u: f32, v: f32) -> [f32; 4] {
    let height = |u: f32, v: f32| {
        let [x, y] = [u, v].map(|along| (4.0 * along).rem_euclid(1.0) - 0.5);
        let has_dome = ((4.0 * u).floor() + (4.0 * v).floor()).rem_euclid(2.0) == 0.0;
        let relief = if has_dome {
            0.5 * (0.09 - x * x - y * y).max(0.0).sqrt()
        } else {
            0.008 * (40.0 * x.hypot(y)).cos()
        };
        (0.07 * smoothstep(0.5, 0.4, x.abs().max(y.abs())) + relief) / 4.0
    };
    let step = 1e-3;
    let [x, y, _] = normalize([
        height(u - step, v) - height(u + step, v),
        height(u, v + step) - height(u, v - step),
        2.0 * step,
    ]);
    [0.5 + 0.5 * x, 0.5 + 0.5 * y, 0.0, 1.0]
}

fn trace(origin: Vec3, direction: Vec3, bounces: u32) -> Vec3 {
    let to_ground = (direction[1] < 0.0).then(|| (GROUND - origin[1]) / direction[1]);
    let (distance, normal, color, mirror) = match (nearest_sphere(origin, direction), to_ground) {
        (Some((distance, (centre, _, color, mirror))), _) => {
            (distance, normalize(along(along(origin, direction, distance), centre, -1.0)), color, mirror)
        }
        (None, Some(distance)) => {
            let [x, _, z] = along(origin, direction, distance);
            let is_light = (x.floor() + z.floor()).rem_euclid(2.0) == 0.0;
            (distance, [0.0, 1.0, 0.0], if is_light { [0.75, 0.68, 0.55] } else { [0.04, 0.04, 0.05] }, 0.0)
        }
        (None, None) => return sky_light(direction),
    };
    let point = along(along(origin, direction, distance), normal, 1e-3);
    let sunlight = if nearest_sphere(point, SUN).is_some() { 0.0 } else { dot(normal, SUN).max(0.0) };
    let light = along([0.16, 0.22, 0.34], [3.0, 2.6, 2.0], sunlight);
    let mut shade = array::from_fn(|channel| color[channel] * light[channel]);
    if mirror > 0.0 && bounces > 0 {
        let reflected = trace(point, along(direction, normal, -2.0 * dot(direction, normal)), bounces - 1);
        shade = mix(shade, array::from_fn(|channel| reflected[channel] * color[channel].max(0.4)), mirror);
    }
    mix(sky_light([direction[0], 0.0, direction[2]]), shade, (-0.012 * distance).exp())
}

fn sky_light(direction: Vec3) -> Vec3 {
    let toward_sun = dot(direction, SUN).max(0.0);
    let sky = mix([0.95, 0.62, 0.36], [0.015, 0.09, 0.42], direction[1].max(0.0).powf(0.35));
    along(sky, [1.0, 0.8, 0.5], 1.5 * toward_sun.powi(48) + 60.0 * smoothstep(0.9975, 0.9985, toward_sun))
}

fn nearest_sphere(origin: Vec3, direction: Vec3) -> Option<(f32, (Vec3, f32, Vec3, f32))> {
    let hits = SPHERES.into_iter().filter_map(|sphere @ (centre, radius, ..)| {
        let offset = along(centre, origin, -1.0);
        let closest = dot(offset, direction);
        // A miss takes the root of a negative number, and NaN is not above 0.
        let distance = closest - (radius * radius - dot(offset, offset) + closest * closest).sqrt();
        (distance > 0.0).then_some((distance, sphere))
    });
    hits.min_by(|a, b| a.0.total_cmp(&b.0))
}

fn along(from: Vec3, direction: Vec3, distance: f32) -> Vec3 {
    array::from_fn(|axis| from[axis] + direction[axis] * distance)
}

fn mix(a: Vec3, b: Vec3, share_of_b: f32) -> Vec3 {
    along(a, along(b, a, -1.0), share_of_b)
}

fn dot(a: Vec3, b: Vec3) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn normalize(vector: Vec3) -> Vec3 {
    vector.map(|value| value / dot(vector, vector).sqrt())
}

fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
