//! Estimating what a split of a BC7 block would lose, and then fitting the best.

use wide::{i16x16, i32x4, u32x4};

use crate::tables::astc::RANGE_OPTIONS;
use crate::transcode::astc::fit::exact_alpha::{pinned, pins_texels};
use crate::transcode::astc::fit::least_squares::{explained, regress};
use crate::transcode::astc::fit::texels::{
    Extremes, Texels, extremes, positions_of, projection_onto, to_sums,
};
use crate::transcode::astc::fit::weights::{LINE_END, WEIGHT_STEPS, Weights, folded, nearest_shares, weigh};
use crate::transcode::astc::lines::{ALPHA_BYTE, Line, Part, Split, kind_of, part_of, unpack};
use crate::transcode::astc::pack::block::Symbolic;
use crate::transcode::astc::quantize::endpoints::{form_errors, inner_values};
use crate::transcode::astc::quantize::range_options::{
    Choice, best_choice, class_choices, loss_of, to_symbolic,
};
use crate::vectors::{four, narrow, products, texel_mask, total, totals};

const LONG: i32 = 180;

/// The sum of all squares, in units of `explained`.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn energy_of(texels: &Texels) -> u32 {
    let [red, green, blue, alpha] =
        four(|channel| products(texels.channels[channel], texels.channels[channel]));
    (total(red + green + blue + alpha) as u32) << 12
}

/// A part's texels on the line between its extremes. A kernel has no registers to keep this, and makes it again.
#[derive(Clone, Copy, Default)]
struct Placed {
    extremes: Extremes,
    positions: i16x16,
}

/// A way to encode a block.
#[derive(Default)]
pub(crate) struct Candidate {
    pub choice: Choice,
    split: Split,
    parts: [Placed; 2],
}

impl Candidate {
    /// Of its first part.
    pub fn extremes(&self) -> Extremes {
        self.parts[0].extremes
    }
}

#[cfg_attr(inlines_vectors, inline(always))]
fn place_texels(texels: &Texels, part: Part) -> Placed {
    let extremes @ Extremes { line, alphas } = extremes(texels, part);
    let projection = projection_onto(unpack(line.start), line.along());
    let mut positions = positions_of(texels, part, projection);
    if pins_texels(alphas) {
        let (alphas, at_end) = (texels.channels[3], texel_mask(part.texels) & LINE_END);
        positions = positions & alphas.simd_gt(0) | at_end & alphas.simd_eq(255);
    }
    Placed { extremes, positions }
}

/// In four sums: the squared distances to the nearest weight, in 64ths of a step.
#[cfg_attr(inlines_vectors, inline(always))]
fn squared_miss(folded: i16x16, density: u32) -> i32x4 {
    // Whole steps overflow, and leave the signed fraction.
    let fractions = (folded * (32 * density) as i16) >> 10u32;
    products(fractions, fractions)
}

/// Five eighths of what the misses lose: fitting the line to the weights wins the rest back.
#[cfg_attr(inlines_vectors, inline(always))]
fn rounding_losses(misses: u32x4, squared_length: u32, step_shares: u32x4) -> u32x4 {
    let squared_steps = (squared_length * (step_shares >> 2u32)) >> 12u32;
    (((misses >> 2u32) * squared_steps) >> 11u32) * 5
}

/// Replaces `best` if this split loses less.
pub(crate) fn estimate(texels: &Texels, energy: u32, mut split: Split, best: &mut Candidate) {
    let mut parts = [Placed::default(); 2];
    let (mut gains, mut weight_losses, mut class_losses) = (i32x4::ZERO, u32x4::ZERO, [[0; 2]; 2]);
    let (mut last_line, mut inner) = (Line::default(), 0);
    for (index, placed) in parts.iter_mut().enumerate().take(split.line_count()) {
        let part = part_of(split, index);
        *placed = place_texels(texels, part);
        let sums = to_sums(texels, part, nearest_shares(placed.positions));
        let line = pinned(regress(&sums, WEIGHT_STEPS), placed.extremes.alphas, part.channels & ALPHA_BYTE);
        let along = line.along();
        gains += explained(&sums, unpack(line.start), along, WEIGHT_STEPS);

        let chord = placed.extremes.line.along();
        if split == Split::NONE && total(chord * chord) > LONG * LONG {
            split = Split::LONG_LINE;
        }
        let options = &RANGE_OPTIONS[kind_of(split)];
        let folded = folded(placed.positions);
        let misses = totals(four(|option| squared_miss(folded, options.weights[option].density)));
        let squared_length = total(along * along) as u32;
        weight_losses += rounding_losses(misses.cast_unsigned(), squared_length, options.step_shares.into());
        // Two planes share their endpoints.
        if split.own_channel != 0 && index == 0 {
            last_line = line;
        } else {
            let line = line.merged(last_line);
            inner += sums.count as u32 * inner_values(line);
            let [in_1, in_2] = form_errors(line).losses_by_class();
            class_losses[index] = [sums.count * in_1, sums.count * in_2];
        }
    }

    let losses = (weight_losses + (energy.wrapping_sub(total(gains) as u32) >> 8)).to_array();
    let options = &RANGE_OPTIONS[kind_of(split)];
    let inexact = (inner >> 2).min(16);
    let classes = class_choices(class_losses[0], class_losses[1]);
    let [a, b, c, d] = four(|option| best_choice(options, option, losses[option], classes, inexact));
    let choice = a.min(b).min(c.min(d));
    if loss_of(choice) < loss_of(best.choice) {
        // One by one: wasm would copy the whole struct through a slow call.
        (best.choice, best.split, best.parts[0], best.parts[1]) = (choice, split, parts[0], parts[1]);
    }
}

/// Gives each texel its weight, and moves the lines to suit those.
pub(crate) fn fit(texels: &Texels, &Candidate { choice, split, ref parts }: &Candidate) -> Symbolic {
    let range = RANGE_OPTIONS[kind_of(split)].weights[choice.option()];
    let (mut lines, mut weights) = ([Line::default(); 2], i16x16::ZERO);
    for (index, line) in lines.iter_mut().enumerate().take(split.line_count()) {
        let (part, placed) = (part_of(split, index), &parts[index]);
        let Weights { ranks, shares } = weigh(placed.positions, range);
        let sums = to_sums(texels, part, shares);
        *line = pinned(regress(&sums, WEIGHT_STEPS), placed.extremes.alphas, part.channels & ALPHA_BYTE);
        weights |= ranks << if split.own_channel == 0 { 0 } else { 4 * index as u32 };
    }
    if split.own_channel != 0 {
        lines[0] = lines[0].merged(lines[1]);
    }
    to_symbolic(choice, split, lines, narrow(weights))
}
