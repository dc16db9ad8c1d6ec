//! BC2 and BC3 to ASTC.

use std::array;

use wide::{i16x16, i32x4, u8x16};

use super::fit::color_and_alpha::{
    CUTS, Points, bounds_of, cut_leanings, point_energies, spread, squared_run,
};
use super::fit::exact_alpha::{AlphaRange, pinned};
use super::fit::least_squares::{explained, regress};
use super::fit::weights::{Weights, position_scale, to_position, weigh};
use super::lines::{ALPHA_BYTE, Line, Split, kind_of, pack, part_of, unpack};
use super::pack::block::{Symbolic, pack_block, pack_flat};
use super::pack::four_colors::{LOW_BITS, is_one_index, pack_line, to_weights};
use super::quantize::endpoints::{FormErrors, form_errors, inner_values, opaque_loss};
use super::quantize::range_options::{Choice, best_choice, class_choices, loss_of, to_symbolic};
use super::split::nearest_pattern::nearest_pattern;
use crate::decode::color::ColorBlock;
use crate::tables::astc::RANGE_OPTIONS;
use crate::vectors::{narrow, products, total, widen};

/// Options among the ranges of each kind of split.
const FOUR_ON_ONE_LINE: usize = 0;
const EIGHT_ON_ONE_LINE: usize = 1;
const TWELVE_ON_ONE_LINE: usize = 2;
const FOUR_ON_TWO_PLANES: usize = 1;
const SIX_ON_TWO_PLANES: usize = 2;
const EIGHT_ON_TWO_PLANES: usize = 3;
const THREE_IN_PARTITIONS: usize = 0;
const FOUR_IN_PARTITIONS: usize = 1;
const EIGHT_IN_PARTITIONS: usize = 2;
const TWELVE_IN_PARTITIONS: usize = 3;

const WORTH_MORE_WEIGHTS: u32 = 800;
const WORTH_SIX: u32 = 10000;
const WORTH_CUT: u32 = 2500;
const PER_CUT: u32 = 1000;
const AWAY_FROM_LIMITS: u32 = 4;
const WORTH_LONG_LINE: u32 = 300;
const HOPELESS: u32 = 8;
const NEARLY_GREY: i32 = 200;
const LEAST_SCALED: i32 = 24;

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
            pack_palette(palette.map(|color| color | alpha), thirds)
        };
    }

    let by_texel = i16x16::from_array(array::from_fn(|texel| (thirds >> (2 * texel) & 3) as i16));
    let points = Points { thirds: by_texel, rising_thirds: by_texel, alphas: widen(alphas) };
    let mut facts = gather_facts(points, thirds, line);
    let best = best_trial(&mut facts);
    pack_block(&trial_to_symbolic(&along_alpha(&facts, best), line, &facts.points))
}

/// A line that leaves out an end has three colours, which halves hold more exactly than thirds.
fn pack_palette([start, end, first_third, second_third]: [u32; 4], thirds: u32) -> u128 {
    let (start, end, weights, has_thirds) = if thirds & thirds >> 1 & LOW_BITS == 0 {
        (start, second_third, thirds, false)
    } else if (thirds | thirds >> 1) & LOW_BITS == LOW_BITS {
        (first_third, end, thirds - LOW_BITS, false)
    } else {
        (start, end, thirds, true)
    };
    pack_line(Line { start, end }, weights, has_thirds)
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
    /// How many values at its ends are neither 0 nor 255.
    inner_colors: u32,
    /// For one line, if alpha needs more than four weights.
    line_option: usize,
    is_alpha_alone: bool,
}

fn gather_facts(points: Points, thirds: u32, colors: Line) -> Facts {
    let bounds = bounds_of(&points, 0xFFFF);
    let squared_length = total(colors.along() * colors.along()) as u32;
    let (rise, run) =
        ((bounds.alphas.most - bounds.alphas.least).pow(2), squared_run(bounds, squared_length));
    let are_nibbles = points.alphas >> 4u32 == points.alphas & 15;
    let finer = if are_nibbles { TWELVE_ON_ONE_LINE } else { EIGHT_ON_ONE_LINE };
    Facts {
        energies: point_energies(&points),
        points,
        thirds,
        alphas: bounds.alphas,
        squared_length,
        form_errors: form_errors(colors),
        inner_colors: inner_values(colors),
        line_option: if rise > run { finer } else { FOUR_ON_ONE_LINE },
        is_alpha_alone: rise > 64 * run,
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
    let scaled = scaled.max(LEAST_SCALED);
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
        // Of six or eight weights, the nearest to a third is about a fifteenth of the line away.
        (true, _) => {
            (((facts.thirds ^ facts.thirds >> 1) & LOW_BITS).count_ones() * facts.squared_length * 18) >> 8
        }
    };
    let alphas = |line: Line| line.start >> 8 | line.end & 0xFF00;
    let inner = facts.inner_colors + inner_values(Line { start: alphas(lines[0]), end: alphas(second) });
    let inexact = (2 * inner).min(16);
    let choice = best_choice(options, option, color_loss + alpha_loss, classes, inexact);
    Trial { choice, split, lines, weights, fit_loss: color_loss + alpha_loss }
}

/// For partitions that have had their trial with `option`, and lost `loss`.
fn next_option(option: usize, fit_loss: u32, loss: u32, is_grey: bool) -> Option<usize> {
    match option {
        FOUR_IN_PARTITIONS if is_grey || 16 * fit_loss >= 13 * loss => Some(EIGHT_IN_PARTITIONS),
        FOUR_IN_PARTITIONS => Some(THREE_IN_PARTITIONS),
        EIGHT_IN_PARTITIONS if is_grey => Some(TWELVE_IN_PARTITIONS),
        _ => None,
    }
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
    let option = if alpha_loss > WORTH_MORE_WEIGHTS { facts.line_option } else { FOUR_ON_ONE_LINE };
    consider(&mut best, Split::NONE, option);
    if facts.is_alpha_alone {
        return best;
    }
    for option in [SIX_ON_TWO_PLANES, EIGHT_ON_TWO_PLANES] {
        let has_room = option == SIX_ON_TWO_PLANES || facts.inner_colors == 0;
        if has_room && alpha_loss > WORTH_SIX && loss_of(best.choice) > WORTH_SIX {
            consider(&mut best, Split::by_channel(3), option);
        }
    }

    let times = if facts.alphas.least == 0 || facts.alphas.most == 255 { 1 } else { AWAY_FROM_LIMITS };
    for cut in 0..CUTS {
        if loss_of(best.choice) <= (WORTH_CUT + cut * PER_CUT) * times {
            break;
        }
        let split = Split::by_pattern(nearest_pattern(cut_leanings(&facts.points, facts.alphas, cut)));
        let mut next = Some(FOUR_IN_PARTITIONS);
        while let Some(option) = next {
            let (fit_loss, loss) = consider(&mut best, split, option);
            next = next_option(option, fit_loss, loss, facts.form_errors.grey < NEARLY_GREY)
                .filter(|_| loss <= HOPELESS * loss_of(best.choice));
        }
    }
    best
}

/// Where only alpha varies: `best`, or a long line of the mean colour if that loses less.
fn along_alpha(facts: &Facts, mut best: Trial) -> Trial {
    if !facts.is_alpha_alone {
        return best;
    }
    let AlphaRange { least, most } = facts.alphas;
    let sum = (facts.thirds & LOW_BITS).count_ones() + 2 * (facts.thirds & !LOW_BITS).count_ones();
    let squares = facts.energies.to_array()[0] as u32 / (85 * 85);
    let color_loss = ((16 * squares - sum * sum) * facts.squared_length * 57) >> 9;
    let mean = (85 * sum + 8) >> 4;
    let line = Line { start: mean | least << 8, end: mean | most << 8 };
    let losses = class_losses(facts, line, false);
    let (split, rises) = (Split::LONG_LINE, facts.points.alphas - least as i16);
    let options = &RANGE_OPTIONS[kind_of(split)];
    let positions = to_position(rises, position_scale(most - least));
    for option in 0..4 {
        if loss_of(best.choice) <= WORTH_LONG_LINE {
            break;
        }
        let Weights { ranks, shares } = weigh(positions, options.weights[option]);
        let misses = ((shares * (most - least) as i16 + 32) >> 6u32) - rises;
        let fit_loss = color_loss + 16 * total(products(misses, misses)) as u32;
        let choice = best_choice(options, option, fit_loss, class_choices(losses, losses), 16);
        if choice < best.choice {
            best = Trial { choice, split, lines: [line; 2], weights: ranks, fit_loss };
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

fn trial_to_symbolic(trial: &Trial, colors: Line, Points { thirds, .. }: &Points) -> Symbolic {
    let &Trial { choice, split, mut lines, mut weights, .. } = trial;
    if split.own_channel != 0 {
        // On a plane of its own, the colour keeps its whole line, and each third takes the nearest rank.
        lines[0] = Line { start: lines[0].start & 0xFF00, end: lines[0].end | 0xFF };
        let steps = RANGE_OPTIONS[kind_of(split)].weights[choice.option()].steps() as i16;
        weights = weights << 4u32 | (*thirds * steps * 11 + 12) >> 5u32;
    }
    to_symbolic(choice, split, [to_line(colors, lines[0]), to_line(colors, lines[1])], narrow(weights))
}
