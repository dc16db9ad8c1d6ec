//! Estimating what a split would lose, and which ranges would suit it, and then fitting the best.
//!
//! A cost is 16 times a sum of squared errors.

use std::array;

use glam::{IVec3, IVec4, UVec4};

use super::endpoints::form_errors;
use super::lines::{Line, Split};
use super::menus::Choice;
use super::pack::{Symbolic, to_nibbles};
use super::regress::{dot, explained, regress};
use super::texels::{Texels, extremes, positions, sums, to_levels};
use crate::tables::astc::MENUS;

/// An estimate measures positions in 64ths.
const FINE_STEPS: u32 = 64;

/// A way to encode a block.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub choice: Choice,
    split: Split,
    lines: [Line; 2],
}

impl Plan {
    pub fn or_better(self, other: Self) -> Self {
        if other.choice.cost() < self.choice.cost() { other } else { self }
    }
}

/// By channel: the sum of squares.
pub(super) fn energies(texels: &Texels) -> IVec4 {
    IVec4::from_array(texels.channels.each_ref().map(|values| dot(values, values)))
}

pub(super) fn estimate(texels: &Texels, energies: IVec4, split: Split) -> Plan {
    let menu = &MENUS[split.kind()];
    let mut lines = [Line::default(); 2];
    let mut residuals = energies.as_uvec4() * FINE_STEPS.pow(2);
    let (mut weight_costs, mut class_costs) = (UVec4::ZERO, IVec3::ZERO);
    for index in 0..split.line_count() {
        let part = split.part(index);
        let positions = positions(texels, part, extremes(texels, part));
        let sums = sums(texels, part, &to_levels(positions, FINE_STEPS));
        let line = regress(&sums, FINE_STEPS);
        lines[index] = line;
        residuals = residuals.wrapping_sub(explained(&sums, line, FINE_STEPS).as_uvec4());

        let misses =
            UVec4::from_array(array::from_fn(|column| misses(positions, menu.weights[column].steps())));
        let shares = UVec4::from_array(menu.step_shares);
        weight_costs += rounding_costs(misses, line.along().length_squared() as u32, shares);
        if split.own_channel == 0 {
            class_costs += sums.count * form_errors(line).by_class();
        } else if index == 1 {
            class_costs += sums.count * form_errors(line.merged(lines[0])).by_class();
        }
    }

    let residual = (residuals >> 8u32).element_sum();
    let best = (0..4).map(|column| Choice::best(menu, column, residual + weight_costs[column], class_costs));
    Plan { choice: best.min().unwrap_or(Choice::NONE), split, lines }
}

/// The sum of squared distances to the nearest weight, in 256ths of a step.
#[inline(always)]
fn misses(positions: [u16; 16], steps: u32) -> u32 {
    // Whole steps overflow, and leave the signed fraction.
    let fractions = array::from_fn(|texel| positions[texel].wrapping_mul(8 * steps as u16) as i16 >> 8);
    dot(&fractions, &fractions) as u32
}

/// Five eighths of what the misses cost: fitting the line to the weights wins the rest back.
fn rounding_costs(misses: UVec4, squared_length: u32, step_shares: UVec4) -> UVec4 {
    let squared_steps = (squared_length * (step_shares >> 2u32)) >> 12u32;
    (((misses >> 6u32) * squared_steps) >> 11u32) * 5
}

/// Gives each texel its weight, and moves the lines to suit those.
pub(super) fn fit(texels: &Texels, Plan { choice, split, mut lines }: Plan) -> Symbolic {
    let steps = MENUS[split.kind()].weights[choice.column()].steps();
    let mut weights = [0; 2];
    for (index, line) in lines.iter_mut().enumerate().take(split.line_count()) {
        let part = split.part(index);
        let levels = to_levels(positions(texels, part, *line), steps);
        *line = regress(&sums(texels, part, &levels), steps);
        weights[if split.own_channel == 0 { 0 } else { index }] |= to_nibbles(&levels);
    }
    if split.own_channel != 0 {
        lines[0] = lines[0].merged(lines[1]);
    }
    choice.symbolic(split, lines, weights)
}
