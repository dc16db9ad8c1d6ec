//! A BC7 block whose shape has no mirror image is encoded anew.
//!
//! 1. Its texels are decoded and turned.
//! 2. In each mode that could hold them, the shapes nearest to the mirror image are tried.
//! 3. Each subset starts with its two most distant texels as endpoints. Then indices and endpoints are improved
//!    in turns, the endpoints by least squares.

use std::array;

use arrayvec::ArrayVec;

use super::bc7::{Parts, mode_and_shape, write};
use super::mirror::{Mirror, Visible};
use crate::decode::bc7::decode;
use crate::decode::color::widen;
use crate::decode::indices::{Indices, weight_of};
use crate::decode::scalar::bc7::interpolate;
use crate::tables::{BC7_MODES, Bc7Mode, Partition};

type Rgba = [u8; 4];

/// The shapes tried in each mode. Each costs the same time again, and gains less than the one before.
const SHAPES: usize = 3;
/// The times that a subset's indices are chosen.
const ROUNDS: usize = 3;

#[derive(Clone, Copy)]
struct Fit {
    endpoints: [Rgba; 2],
    /// Only those of the subset's texels mean anything.
    indices: [u8; 16],
    squared_error: u32,
}

pub(super) fn refit(block: &[u8; 16], visible: Visible) -> [u8; 16] {
    let Some((old_number, old_shape)) = mode_and_shape(block) else { return *block };
    let old = Partition::get(BC7_MODES[old_number].subsets, old_shape);
    let texels = visible.turn(decode(block));
    // Of the modes with shapes, only 7 has alpha.
    let numbers: &[usize] = if old_number == 7 { &[7, 6] } else { &[0, 1, 2, 3] };

    let mut best = (u32::MAX, *block);
    for &number in numbers {
        let mode = &BC7_MODES[number];
        let shapes = 0..1 << mode.partition_bits;
        let mut mirrors: ArrayVec<_, 64> =
            shapes.map(|shape| Mirror::compare(old, mode.subsets, shape, visible)).collect();
        for _ in 0..SHAPES {
            let Some(nearest) = (0..mirrors.len()).min_by_key(|&at| mirrors[at].strays) else { break };
            best = best.min(encode(&texels, visible, number, mirrors.swap_remove(nearest).shape));
        }
    }
    best.1
}

/// The squared error, and the block.
fn encode(texels: &[Rgba; 16], visible: Visible, number: usize, shape: u32) -> (u32, [u8; 16]) {
    let mode = &BC7_MODES[number];
    let subsets = Partition::get(mode.subsets, shape).subsets.map(usize::from);
    let fits: [Fit; 3] = array::from_fn(|subset| {
        let members = (0..16).filter(|&texel| visible.has(texel) && subsets[texel] == subset);
        fit_subset(&members.map(|texel| (texel, texels[texel])).collect::<ArrayVec<_, 16>>(), mode)
    });
    let endpoints = array::from_fn(|end| narrow(fits[end / 2].endpoints[end % 2], mode));
    let index =
        |texel: usize| u64::from(fits[subsets[texel]].indices[texel]) << (texel as u32 * mode.index_bits);
    let indices = [Indices { packed: (0..16).map(index).sum(), width: mode.index_bits }; 2];
    let block = write(Parts { number, shape, rotation: 0, selector: 0, endpoints, indices });
    (fits.iter().map(|fit| fit.squared_error).sum(), block)
}

/// A widened value has the stored one in its top bits, and any p-bit just below those.
fn narrow(color: Rgba, mode: &Bc7Mode) -> [u8; 5] {
    let stored = |channel: usize| (u32::from(color[channel]) >> (8 - mode.channel_bits()[channel])) as u8;
    let has_pbit = mode.pbit_width() > 0;
    [stored(0), stored(1), stored(2), stored(3), color[0] >> (7 - mode.color_bits) & u8::from(has_pbit)]
}

/// `members` has each texel's number and colour.
fn fit_subset(members: &[(usize, Rgba)], mode: &Bc7Mode) -> Fit {
    let pairs = members.iter().flat_map(|&(_, a)| members.iter().map(move |&(_, b)| [a, b]));
    let farthest = pairs.max_by_key(|&[a, b]| distance(a, b)).unwrap_or_default();
    let mut best = choose_indices(members, quantize(farthest, mode), mode);
    for _ in 1..ROUNDS {
        let next = choose_indices(members, quantize(least_squares(members, &best, mode), mode), mode);
        if next.squared_error >= best.squared_error {
            break;
        }
        best = next;
    }
    best
}

fn distance(a: Rgba, b: Rgba) -> u32 {
    a.into_iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
}

#[inline(never)]
fn choose_indices(members: &[(usize, Rgba)], endpoints @ [a, b]: [Rgba; 2], mode: &Bc7Mode) -> Fit {
    let mut fit = Fit { endpoints, indices: [0; 16], squared_error: 0 };
    for &(texel, color) in members {
        let weights = (0..1 << mode.index_bits).map(|index| weight_of(index, mode.index_bits));
        let errors = weights.map(|weight| distance(color, interpolate(a, b, weight)));
        let (error, index) = errors.zip(0..).min().unwrap_or_default();
        fit.indices[texel] = index;
        fit.squared_error += error;
    }
    fit
}

/// The best endpoints for the indices of `fit`.
fn least_squares(members: &[(usize, Rgba)], fit: &Fit, mode: &Bc7Mode) -> [Rgba; 2] {
    let sum = |term: &dyn Fn(f32, Rgba) -> f32| -> f32 {
        let share = |texel: usize| f32::from(weight_of(fit.indices[texel].into(), mode.index_bits)) / 64.0;
        members.iter().map(|&(texel, color)| term(share(texel), color)).sum()
    };
    let (count, shares, squares) =
        (members.len() as f32, sum(&|share, _| share), sum(&|share, _| share * share));
    let determinant = count * squares - shares * shares;
    let mut endpoints = [[0; 4]; 2];
    for channel in 0..4 {
        let values = sum(&|_, color| color[channel].into());
        let moments = sum(&|share, color| share * f32::from(color[channel]));
        // With all texels at one index, their mean is best.
        let slope = if determinant > 0.0 { (count * moments - shares * values) / determinant } else { 0.0 };
        let start = (values - slope * shares) / count;
        for (endpoint, value) in endpoints.iter_mut().zip([start, start + slope]) {
            endpoint[channel] = (value + 0.5) as u8;
        }
    }
    endpoints
}

/// The nearest endpoints that the mode can hold, widened to 8 bits.
#[inline(never)]
fn quantize([a, b]: [Rgba; 2], mode: &Bc7Mode) -> [Rgba; 2] {
    let choices: &[[u32; 2]] = match (mode.endpoint_pbits, mode.shared_pbits) {
        (true, _) => &[[0, 0], [0, 1], [1, 0], [1, 1]],
        (_, true) => &[[0, 0], [1, 1]],
        _ => &[[0, 0]],
    };
    let candidates = choices.iter().map(|&[p, q]| [with_pbit(a, p, mode), with_pbit(b, q, mode)]);
    candidates.min_by_key(|&[x, y]| distance(a, x) + distance(b, y)).unwrap_or_default()
}

#[inline(never)]
fn with_pbit(color: Rgba, pbit: u32, mode: &Bc7Mode) -> Rgba {
    let pbit_width = mode.pbit_width();
    array::from_fn(|channel| {
        let (value, width) = (color[channel], mode.channel_bits()[channel]);
        if width == 0 {
            return 255;
        }
        let cut = u32::from(value) >> (8 - width);
        let near = cut.saturating_sub(1)..=(cut + 1).min((1 << width) - 1);
        let widened = near.map(|stored| widen(stored << pbit_width | pbit, width + pbit_width) as u8);
        widened.min_by_key(|widened| widened.abs_diff(value)).unwrap_or(value)
    })
}
