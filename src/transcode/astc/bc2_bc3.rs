//! BC2 and BC3 to ASTC.

use std::array;

use wide::{i16x16, i32x4, u8x16};

use super::fit::color_and_alpha::{CUTS, Points, bounds_of, cut_side, point_energies, spread, squared_run};
use super::fit::exact_alpha::{AlphaRange, is_at_edge, pinned};
use super::fit::least_squares::{explained, regress};
use super::fit::weights::{position_scale, to_position, weigh};
use super::lines::{ALPHA_BYTE, Line, Split, kind_of, pack, part_of, unpack};
use super::pack::block::{Symbolic, pack_block, pack_flat};
use super::pack::four_colors::{LOW_BITS, is_one_index, pack_line, to_weights};
use super::quantize::endpoints::{FormErrors, form_errors, opaque_loss};
use super::quantize::range_options::{Choice, best_choice, class_choices, loss_of, to_symbolic};
use super::split::nearest_pattern::{Leanings, nearest_pattern};
use crate::decode::color::ColorBlock;
use crate::tables::astc::RANGE_OPTIONS;
use crate::vectors::{narrow, total, widen};

/// Options among the ranges of each kind of split.
const FOUR_ON_ONE_LINE: usize = 0;
const SIXTEEN_ON_ONE_LINE: usize = 2;
const THIRTY_TWO_ON_ONE_LINE: usize = 3;
const FOUR_ON_TWO_PLANES: usize = 2;
const SIX_ON_TWO_PLANES: usize = 3;
const THREE_IN_PARTITIONS: usize = 0;
const FOUR_IN_PARTITIONS: usize = 1;
const EIGHT_IN_PARTITIONS: usize = 2;

const WORTH_SIXTEEN: u32 = 800;
const WORTH_SIX: u32 = 10000;
const WORTH_CUT: u32 = 2500;
const HOPELESS: u32 = 6;

pub(super) fn transcode(block: &[u8; 16], alphas: u8x16) -> u128 {
    let colors = ColorBlock::read(&block.as_chunks().0[1]);
    let palette = colors.four_colors().map(|color| u32::from_le_bytes(color) & !ALPHA_BYTE);
    let line = Line { start: palette[0], end: palette[1] };
    let thirds = to_weights(colors.indices, true);
    let first_alpha = alphas.to_array()[0];
    if alphas == u8x16::splat(first_alpha) {
        let alpha = u32::from(first_alpha) << 24;
        return if is_one_index(thirds) {
            pack_flat(palette[colors.index(0)] | alpha)
        } else {
            pack_line(line.merged(Line { start: alpha, end: alpha }), thirds, true)
        };
    }

    let by_texel = i16x16::from_array(array::from_fn(|texel| (thirds >> (2 * texel) & 3) as i16));
    let points = Points { thirds: by_texel, rising_thirds: by_texel, alphas: widen(alphas) };
    let mut facts = gather_facts(points, thirds, line);
    let best = best_trial(&mut facts);
    pack_block(&trial_to_symbolic(&best, line, &facts))
}

/// What all trials of a block share.
struct Facts {
    points: Points,
    /// As in `points`, in two bits per texel.
    thirds: u32,
    alphas: AlphaRange,
    energies: i32x4,
    /// Of the colour line.
    squared_length: u32,
    form_errors: FormErrors,
    /// Of the sides of the rectangle round all points.
    squared_run: u32,
    squared_rise: u32,
}

fn gather_facts(points: Points, thirds: u32, colors: Line) -> Facts {
    let bounds = bounds_of(&points, 0xFFFF);
    let squared_length = total(colors.along() * colors.along()) as u32;
    Facts {
        energies: point_energies(&points),
        points,
        thirds,
        alphas: bounds.alphas,
        squared_length,
        form_errors: form_errors(colors),
        squared_run: squared_run(bounds, squared_length),
        squared_rise: (bounds.alphas.most - bounds.alphas.least).pow(2),
    }
}

/// How far a line between points goes along the colour line.
fn color_change(line: Line) -> i32 {
    i32::from(line.end as u8) - i32::from(line.start as u8)
}

/// In classes 1 and 2, of half a block on a line between points.
fn class_losses(facts: &Facts, line: Line, is_dual: bool) -> [i32; 2] {
    // A part of the colour line is nearer to a ray than the whole.
    let change = if is_dual { 255 } else { color_change(line) };
    let scaled = ((facts.form_errors.scaled >> 4) * (change.pow(2) >> 4)) >> 8;
    let opaque = opaque_loss([line.start >> 8, line.end >> 8].map(|alpha| alpha as i32));
    FormErrors { grey: facts.form_errors.grey.min(0xFFFF), opaque, scaled, scale: 0 }
        .losses_by_class()
        .map(|loss| 8 * loss)
}

struct Trial {
    choice: Choice,
    split: Split,
    /// Between points.
    lines: [Line; 2],
    /// With two planes, those of alpha.
    weights: i16x16,
    /// What its texels lose on lines with exact endpoints.
    fit_loss: u32,
}

fn run_trial(facts: &Facts, split: Split, option: usize) -> Trial {
    let options = &RANGE_OPTIONS[kind_of(split)];
    let (steps, is_dual) = (options.weights[option].steps(), split.own_channel != 0);
    let mut errors = facts.energies * (steps * steps) as i32;
    let (mut lines, mut weights) = ([Line::default(); 2], i16x16::ZERO);
    for (index, line) in lines.iter_mut().enumerate().take(if split.pattern == 0 { 1 } else { 2 }) {
        let texels = part_of(split, index).texels;
        let bounds = bounds_of(&facts.points, texels);
        let (ranks, sums) =
            spread(&facts.points, texels, bounds, if is_dual { 0 } else { facts.squared_length }, steps);
        let fitted = regress(&sums, steps);
        *line =
            pinned(Line { start: fitted.start & 0xFFFF, end: fitted.end & 0xFFFF }, bounds.alphas, 0xFF00);
        errors -= explained(&sums, unpack(line.start), line.along(), steps);
        weights |= ranks;
    }

    let second = if split.pattern == 0 { lines[0] } else { lines[1] };
    let classes = class_choices(class_losses(facts, lines[0], is_dual), class_losses(facts, second, is_dual));

    let [along_colors, alpha_loss, ..] =
        (((errors.cast_unsigned() >> 4u32) * options.step_shares[option]) >> 8u32).to_array();
    let color_loss = match (is_dual, steps) {
        (false, _) => ((along_colors >> 10) * facts.squared_length) >> 6,
        (true, 3) => 0,
        // Of six weights, the nearest to a third is a fifteenth of the line away.
        (true, _) => {
            (((facts.thirds ^ facts.thirds >> 1) & LOW_BITS).count_ones() * facts.squared_length * 18) >> 8
        }
    };
    let mut choice = best_choice(options, option, color_loss + alpha_loss, classes, 16);
    if split == Split::NONE && facts.squared_rise > 64 * facts.squared_run {
        let alpha_loss = (facts.squared_rise * 3) >> 8;
        choice =
            choice.min(best_choice(options, THIRTY_TWO_ON_ONE_LINE, color_loss + alpha_loss, classes, 16));
    }
    Trial { choice, split, lines, weights, fit_loss: color_loss + alpha_loss }
}

/// For partitions that have had their trial with 4 weights.
fn option_after_four(fit_loss: u32, loss: u32) -> usize {
    if 16 * fit_loss < 13 * loss { THREE_IN_PARTITIONS } else { EIGHT_IN_PARTITIONS }
}

fn best_trial(facts: &mut Facts) -> Trial {
    // The first trial shows what else is worth one.
    let mut best = run_trial(facts, Split::by_channel(3), FOUR_ON_TWO_PLANES);
    if color_change(best.lines[0]) < 0 {
        facts.points.rising_thirds ^= i16x16::splat(3);
    }
    let facts = &*facts;
    let consider = |best: &mut Trial, split, option| {
        let trial = run_trial(facts, split, option);
        let losses = (trial.fit_loss, loss_of(trial.choice));
        if trial.choice < best.choice {
            *best = trial;
        }
        losses
    };
    let alpha_loss = best.fit_loss;
    let is_fine = facts.squared_rise > facts.squared_run && alpha_loss > WORTH_SIXTEEN;
    consider(&mut best, Split::NONE, if is_fine { SIXTEEN_ON_ONE_LINE } else { FOUR_ON_ONE_LINE });
    if alpha_loss > WORTH_SIX && loss_of(best.choice) > WORTH_SIX {
        consider(&mut best, Split::by_channel(3), SIX_ON_TWO_PLANES);
    }

    for cut in 0..CUTS {
        if !is_at_edge(facts.alphas) || loss_of(best.choice) <= WORTH_CUT {
            break;
        }
        let leanings = Leanings { beyond: cut_side(&facts.points, cut), not_near: 0xFFFF, far: 0xFFFF };
        let split = Split::by_pattern(nearest_pattern(leanings));
        let (fit_loss, loss) = consider(&mut best, split, FOUR_IN_PARTITIONS);
        if loss <= HOPELESS * loss_of(best.choice) {
            consider(&mut best, split, option_after_four(fit_loss, loss));
        }
    }
    best
}

fn to_color(colors: Line, point: u32) -> u32 {
    let color = unpack(colors.start) + ((colors.along() * (i32::from(point as u8) * 257) + 0x8000) >> 16u32);
    pack(color) | point >> 8 << 24
}

fn to_line(colors: Line, points: Line) -> Line {
    Line { start: to_color(colors, points.start), end: to_color(colors, points.end) }
}

/// Ranks that follow alpha alone, from its least to its most.
fn fine_ranks(alphas: i16x16, AlphaRange { least, most }: AlphaRange) -> i16x16 {
    let positions = to_position(alphas - least as i16, position_scale(most - least));
    weigh(positions, RANGE_OPTIONS[0].weights[THIRTY_TWO_ON_ONE_LINE]).ranks
}

fn trial_to_symbolic(trial: &Trial, colors: Line, Facts { points, alphas, .. }: &Facts) -> Symbolic {
    let &Trial { choice, split, mut lines, mut weights, .. } = trial;
    let Line { start, end } = lines[0];
    if split.own_channel != 0 {
        // On a plane of its own, the colour keeps its whole line: in thirds, or as 0, 2, 3 and 5 of six.
        lines[0] = Line { start: start & 0xFF00, end: end | 0xFF };
        let to_six =
            if choice.option() == SIX_ON_TWO_PLANES { (points.thirds + 1) >> 1u32 } else { i16x16::ZERO };
        weights = weights << 4u32 | (points.thirds + to_six);
    } else if split == Split::NONE && choice.option() == THIRTY_TWO_ON_ONE_LINE {
        lines[0] = Line { start: start & 0xFF | alphas.least << 8, end: end & 0xFF | alphas.most << 8 };
        weights = fine_ranks(points.alphas, *alphas);
    }
    to_symbolic(choice, split, [to_line(colors, lines[0]), to_line(colors, lines[1])], narrow(weights))
}
