//! A ramp of BC3, BC4 or BC5 as the source of an EAC block.

use fearless_simd::Simd;

use super::fit::{Channel, Source};
use crate::simd::lanes::Lanes;
use crate::simd::two;

/// The eight values of a ramp, and as many places that are left over.
#[cfg_attr(inlines_vectors, inline(always))]
fn values_of<S: Simd>(ends: Lanes<S>, channel: Channel) -> [Lanes<S>; 16] {
    let ([least, one], is_signed) = (channel.bases(), channel == Channel::Signed);
    let [a, b] = two!(|end| {
        let at_top = ends << (8 - 8 * end as u32);
        if is_signed { (at_top >> 8).max(least) } else { at_top.shift_down(8) }
    });
    let has_sevenths = a.gt(b);
    let (start, stride) = (a * 35, (b - a) * has_sevenths.select(5, 7));
    let mut values = [start; 16];
    for (index, value) in (0..8).zip(&mut values) {
        let in_35ths = match index {
            0 => start,
            1 => b * 35,
            2..6 => start + stride * (index - 1),
            _ => has_sevenths.select(start + stride * (index - 1), 35 * if index == 6 { least } else { one }),
        };
        *value = match channel {
            Channel::Alpha => ((in_35ths + 17).scaled(1873) << 4) + 8,
            _ => ((in_35ths << 1).scaled(if is_signed { 30166 } else { 30062 }) + 1) >> 1,
        };
    }
    values
}

#[cfg_attr(inlines_vectors, inline(always))]
fn read_indices<S: Simd>([ends, a, b, c]: [Lanes<S>; 4]) -> [Lanes<S>; 16] {
    let rows = [a, a.shift_down(12) | b << 4, b.shift_down(8) | c << 8, c >> 4];
    let mut indices = [ends; 16];
    for (texel, index) in indices.iter_mut().enumerate() {
        *index = rows[texel / 4] >> (3 * (texel as u32 % 4)) & 7;
    }
    indices
}

#[cfg_attr(inlines_vectors, inline(always))]
fn count_indices<S: Simd>(indices: &[Lanes<S>; 16]) -> [Lanes<S>; 16] {
    let mut counts = [indices[0].filled(0); 16];
    for (value, count) in (0..8).zip(&mut counts) {
        for index in indices {
            *count = *count - index.eq(value);
        }
    }
    counts
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn read_source<S: Simd>(words: [Lanes<S>; 4], channel: Channel) -> Source<S> {
    let indices = read_indices(words);
    Source { values: values_of(words[0], channel), counts: count_indices(&indices), indices: Some(indices) }
}
