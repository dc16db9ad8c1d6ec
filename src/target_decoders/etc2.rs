//! Reading ETC2.

use std::array;

use wgpu::TextureFormat;

use super::eac;
use crate::decode::color::widen;
use crate::tables::etc2::{DISTANCES, LARGE_MODIFIERS, SMALL_MODIFIERS};

type Rgb = [i32; 3];

/// One block of RGB8, RGB8A1 or RGBA8, row by row.
pub fn decode(block: &[u8], format: TextureFormat) -> [[u8; 4]; 16] {
    let (alpha, colors) = block.split_last_chunk().expect("a block ends in its colours");
    let mut texels = decode_colors(*colors, format.remove_srgb_suffix() == TextureFormat::Etc2Rgb8A1Unorm);
    if let Some(&alpha) = alpha.first_chunk() {
        texels.iter_mut().zip(eac::decode_alpha(alpha)).for_each(|(texel, alpha)| texel[3] = alpha);
    }
    texels
}

/// `has_alpha` says that the format is RGB8A1.
fn decode_colors(block: [u8; 8], has_alpha: bool) -> [[u8; 4]; 16] {
    let bits = u64::from_be_bytes(block);
    // Joins fields, each of which is given by its highest and its lowest bit.
    let read = |fields: &[(u32, u32)]| {
        let join = |value, &(top, bottom): &(u32, u32)| {
            value << (top + 1 - bottom) | (bits >> bottom) as i32 & ((1 << (top + 1 - bottom)) - 1)
        };
        fields.iter().fold(0, join)
    };
    let field = |top: u32, width: u32| read(&[(top, top + 1 - width)]);
    let (is_individual, has_holes) = (!has_alpha && field(33, 1) == 0, has_alpha && field(33, 1) == 0);
    let first = [63, 55, 47].map(|top| field(top, 5));
    let second: Rgb = array::from_fn(|at| first[at] + (field(58 - 8 * at as u32, 3) << 29 >> 29));
    let overflow = second.iter().position(|sum| !(0..32).contains(sum)).filter(|_| !is_individual);

    // The four colours of each half.
    let paints: [[Rgb; 4]; 2] = match overflow {
        None => {
            let bases = match is_individual {
                true => {
                    [63, 59].map(|top| widened([top, top - 8, top - 16].map(|top| field(top, 4)), [4; 3]))
                }
                false => [first, second].map(|base| widened(base, [5; 3])),
            };
            [(bases[0], field(39, 3)), (bases[1], field(36, 3))].map(|(base, table)| {
                let small = if has_holes { 0 } else { SMALL_MODIFIERS[table as usize] };
                let large = LARGE_MODIFIERS[table as usize];
                [small, large, -small, -large].map(|modifier| moved(base, modifier))
            })
        }
        Some(0) => {
            let first = widened([read(&[(60, 59), (57, 56)]), field(55, 4), field(51, 4)], [4; 3]);
            let second = widened([47, 43, 39].map(|top| field(top, 4)), [4; 3]);
            let distance = DISTANCES[read(&[(35, 34), (32, 32)]) as usize];
            [[first, moved(second, distance), second, moved(second, -distance)]; 2]
        }
        Some(1) => {
            let first = [field(62, 4), read(&[(58, 56), (52, 52)]), read(&[(51, 51), (49, 47)])];
            let second = [46, 42, 38].map(|top| field(top, 4));
            let distance = DISTANCES[2 * read(&[(34, 34), (32, 32)]) as usize + usize::from(first >= second)];
            let paints = [(first, 1), (first, -1), (second, 1), (second, -1)];
            [paints.map(|(base, sign)| moved(widened(base, [4; 3]), sign * distance)); 2]
        }
        Some(_) => {
            let origin = [field(62, 6), read(&[(56, 56), (54, 49)]), read(&[(48, 48), (44, 43), (41, 39)])];
            let right = [read(&[(38, 34), (32, 32)]), field(31, 7), field(24, 6)];
            return planar([origin, right, [field(18, 6), field(12, 7), field(5, 6)]]);
        }
    };
    array::from_fn(|texel| {
        let (x, y) = (texel as u32 % 4, texel as u32 / 4);
        let index = 2 * field(16 + 4 * x + y, 1) + field(4 * x + y, 1);
        let half = if field(32, 1) == 1 { y / 2 } else { x / 2 };
        if has_holes && index == 2 { [0; 4] } else { opaque(paints[half as usize][index as usize]) }
    })
}

fn planar(corners: [Rgb; 3]) -> [[u8; 4]; 16] {
    let [origin, right, below] = corners.map(|corner| widened(corner, [6, 7, 6]));
    array::from_fn(|texel| {
        let (x, y) = (texel as i32 % 4, texel as i32 / 4);
        opaque(array::from_fn(|at| {
            (x * (right[at] - origin[at]) + y * (below[at] - origin[at]) + 4 * origin[at] + 2) >> 2
        }))
    })
}

fn widened(stored: Rgb, bits: [u32; 3]) -> Rgb {
    array::from_fn(|at| widen(stored[at] as u32, bits[at]) as i32)
}

fn moved(color: Rgb, by: i16) -> Rgb {
    color.map(|value| value + i32::from(by))
}

fn opaque(color: Rgb) -> [u8; 4] {
    let [red, green, blue] = color.map(|value| value.clamp(0, 255) as u8);
    [red, green, blue, 255]
}
