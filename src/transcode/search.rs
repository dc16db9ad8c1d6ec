//! Estimating what a split of a BC7 block would lose, and then fitting the best.

use std::array;

use glam::{IVec3, IVec4, UVec4};

use super::endpoints::form_errors;
use super::lines::{Line, Split, kind_of, part_of};
use super::pack::{Symbolic, pack_nibbles};
use super::range_options::{Choice, best_choice, to_symbolic};
use super::regress::{dot, explained, regress};
use super::texels::{Texels, extremes, positions, projection_onto, to_ranks, to_sums};
use crate::tables::astc::RANGE_OPTIONS;

/// An estimate measures positions in 64ths.
const FINE_STEPS: u32 = 64;

/// A way to encode a block.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub choice: Choice,
    split: Split,
    lines: [Line; 2],
}

/// By channel: the sum of squares.
pub(super) fn energies_of(texels: &Texels) -> IVec4 {
    IVec4::from_array(texels.channels.each_ref().map(|values| dot(values, values)))
}

pub(super) fn estimate(texels: &Texels, energies: IVec4, split: Split) -> Candidate {
    let options = &RANGE_OPTIONS[kind_of(split)];
    let mut lines = [Line::default(); 2];
    let mut residuals = energies.as_uvec4() * FINE_STEPS.pow(2);
    let (mut weight_losses, mut class_losses) = (UVec4::ZERO, IVec3::ZERO);
    for index in 0..split.line_count() {
        let part = part_of(split, index);
        let positions = positions(texels, part, projection_onto(extremes(texels, part)));
        let sums = to_sums(texels, part, &to_ranks(positions, FINE_STEPS));
        let line = regress(&sums, FINE_STEPS);
        lines[index] = line;
        residuals = residuals.wrapping_sub(explained(&sums, line, FINE_STEPS).as_uvec4());

        let misses = UVec4::from_array(array::from_fn(|option| {
            squared_misses(positions, options.weights[option].steps())
        }));
        let shares = UVec4::from_array(options.step_shares);
        weight_losses += rounding_losses(misses, line.along().length_squared() as u32, shares);
        if split.own_channel == 0 {
            class_losses += sums.count * form_errors(line).losses_by_class();
        } else if index == 1 {
            class_losses += sums.count * form_errors(line.merged(lines[0])).losses_by_class();
        }
    }

    let residual = (residuals >> 8u32).element_sum();
    let best =
        (0..4).map(|option| best_choice(options, option, residual + weight_losses[option], class_losses));
    Candidate { choice: best.min().unwrap_or(Choice::NONE), split, lines }
}

/// The sum of squared distances to the nearest weight, in 256ths of a step.
#[inline(always)]
fn squared_misses(positions: [u16; 16], steps: u32) -> u32 {
    // Whole steps overflow, and leave the signed fraction.
    let fractions = array::from_fn(|texel| positions[texel].wrapping_mul(8 * steps as u16) as i16 >> 8);
    dot(&fractions, &fractions) as u32
}

/// Five eighths of what the misses lose: fitting the line to the weights wins the rest back.
fn rounding_losses(misses: UVec4, squared_length: u32, step_shares: UVec4) -> UVec4 {
    let squared_steps = (squared_length * (step_shares >> 2u32)) >> 12u32;
    (((misses >> 6u32) * squared_steps) >> 11u32) * 5
}

/// Gives each texel its weight, and moves the lines to suit those.
pub(super) fn fit(texels: &Texels, Candidate { choice, split, mut lines }: Candidate) -> Symbolic {
    let steps = RANGE_OPTIONS[kind_of(split)].weights[choice.option()].steps();
    let mut weights = [0; 2];
    for (index, line) in lines.iter_mut().enumerate().take(split.line_count()) {
        let part = part_of(split, index);
        let ranks = to_ranks(positions(texels, part, projection_onto(*line)), steps);
        *line = regress(&to_sums(texels, part, &ranks), steps);
        weights[if split.own_channel == 0 { 0 } else { index }] |= pack_nibbles(&ranks);
    }
    if split.own_channel != 0 {
        lines[0] = lines[0].merged(lines[1]);
    }
    to_symbolic(choice, split, lines, weights)
}
