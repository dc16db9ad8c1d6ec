//! BC2 and BC3 to ASTC.

use std::array;

use glam::IVec4;

use super::endpoints::{FormErrors, form_errors};
use super::four_colors::{LOW_BITS, is_one_index, pack_line, to_texel_bits, to_weights};
use super::lines::{Line, Split, kind_of, pack, part_of, unpack};
use super::pack::{Symbolic, pack_block, pack_flat, pack_nibbles};
use super::partition_search::{next_partition, pattern_of, search_for};
use super::points::{Direction, Points, byte_range, point_energies, spread};
use super::range_options::{Choice, best_choice, loss_of, to_symbolic};
use super::regress::{explained, regress};
use crate::decode::color::ColorBlock;
use crate::tables::astc::RANGE_OPTIONS;

/// Range options: 4 or 16 weights on one line, 4 or 6 on two planes, and 4 or 8 in two partitions.
const FOUR_ON_ONE_LINE: usize = 0;
const FOUR_ON_TWO_PLANES: usize = 2;
const FOUR_IN_PARTITIONS: usize = 1;
const MOST_WEIGHTS: usize = 3;

const WORTH_SIXTEEN: u32 = 800;
const WORTH_SIX: u32 = 10000;
const WORTH_PARTITIONS: u32 = 5000;

pub(super) fn transcode(block: &[u8; 16], alphas: [i16; 16]) -> u128 {
    let colors = ColorBlock::read(&block.as_chunks().0[1]);
    let palette = colors.four_colors().map(|color| u32::from_le_bytes(color) & 0xFF_FFFF);
    let line = Line { start: palette[0], end: palette[1] };
    let thirds = to_weights(colors.indices, true);
    let [least, most] = byte_range(&alphas, 0xFFFF).map(|alpha| alpha as u32);
    let with_alphas = line.merged(Line { start: least << 24, end: most << 24 });
    if least == most {
        let is_flat = is_one_index(thirds);
        return if is_flat {
            pack_flat(palette[colors.index(0)] | least << 24)
        } else {
            pack_line(with_alphas, thirds, true)
        };
    }

    let points = Points { thirds: array::from_fn(|texel| (thirds >> (2 * texel) & 3) as i16), alphas };
    pack_block(&trial_to_symbolic(&search(&points, thirds, with_alphas), line, &points))
}

/// `line` has the least and the most alpha.
fn search(points: &Points, thirds: u32, line: Line) -> Trial {
    let along = line.along();
    let squared_length = along.with_w(0).length_squared() as u32;
    let facts = Facts {
        energies: point_energies(points),
        points,
        thirds,
        squared_length,
        form_errors: form_errors(line),
    };
    best_trial(&facts, along.w.pow(2) as u32 > squared_length)
}

/// How far a line between points goes along the colour line.
fn color_change(line: Line) -> i32 {
    line.along().x
}

/// What all trials of a block share.
struct Facts<'a> {
    points: &'a Points,
    /// As in `points`, in two bits per texel.
    thirds: u32,
    energies: IVec4,
    /// Of the colour line.
    squared_length: u32,
    form_errors: FormErrors,
}

struct Trial {
    choice: Choice,
    split: Split,
    /// Between points.
    lines: [Line; 2],
    /// With two planes, those of alpha.
    weights: u64,
}

struct Outcome {
    trial: Trial,
    alpha_loss: u32,
}

fn run_trial(facts: &Facts<'_>, split: Split, option: usize, is_falling: bool) -> Outcome {
    let options = &RANGE_OPTIONS[kind_of(split)];
    let (steps, is_dual, is_whole) =
        (options.weights[option].steps(), split.own_channel != 0, split == Split::NONE);
    let direction = Direction {
        squared_length: if is_whole { facts.squared_length } else { 0 },
        is_falling: is_falling && is_whole,
    };

    let mut errors = facts.energies * (steps * steps) as i32;
    let (mut lines, mut weights) = ([Line::default(); 2], 0);
    for (index, line) in lines.iter_mut().enumerate().take(if split.pattern == 0 { 1 } else { 2 }) {
        let (nibbles, sums) = spread(facts.points, part_of(split, index).texels, direction, steps);
        *line = regress(&sums, steps);
        errors -= explained(&sums, *line, steps);
        weights |= nibbles;
    }

    // A part of the colour line is nearer to a ray than the whole.
    let change = if is_dual { 255 } else { color_change(lines[0]).abs().max(color_change(lines[1]).abs()) };
    let FormErrors { grey, opaque, scaled, scale } = facts.form_errors;
    let scaled = ((scaled >> 4) * (change.pow(2) >> 4)) >> 8;
    let class_losses = 16
        * FormErrors { grey: grey.min(0xFFFF), opaque: opaque.min(0xFFFF), scaled, scale }.losses_by_class();

    let losses = ((errors.as_uvec4() >> 4u32) * options.step_shares[option]) >> 8u32;
    let color_loss = match (is_dual, steps) {
        (false, _) => ((losses.x >> 10) * facts.squared_length) >> 6,
        (true, 3) => 0,
        // Of six weights, the nearest to a third is a fifteenth of the line away.
        (true, _) => {
            (((facts.thirds ^ facts.thirds >> 1) & LOW_BITS).count_ones() * facts.squared_length * 18) >> 8
        }
    };
    let choice = best_choice(options, option, color_loss + losses.y, class_losses);
    Outcome { trial: Trial { choice, split, lines, weights }, alpha_loss: losses.y }
}

fn best_trial(facts: &Facts<'_>, is_alpha_longer: bool) -> Trial {
    // The first trial shows what else is worth one.
    let Outcome { trial: mut best, alpha_loss } =
        run_trial(facts, Split::by_channel(3), FOUR_ON_TWO_PLANES, false);
    let is_falling = color_change(best.lines[0]) < 0;
    let consider = |best: &mut Trial, split, option| {
        let trial = run_trial(facts, split, option, is_falling).trial;
        if trial.choice < best.choice {
            *best = trial;
        }
    };
    consider(
        &mut best,
        Split::NONE,
        if is_alpha_longer && alpha_loss > WORTH_SIXTEEN { MOST_WEIGHTS } else { FOUR_ON_ONE_LINE },
    );
    if alpha_loss > WORTH_SIX {
        consider(&mut best, Split::by_channel(3), MOST_WEIGHTS);
    }

    // An edge in the colour is often one in alpha too.
    let second_half = to_texel_bits(facts.thirds >> 1);
    if loss_of(best.choice) > WORTH_PARTITIONS && ![0, 0xFFFF].contains(&second_half) {
        let pattern = pattern_of(next_partition(search_for(second_half)));
        consider(&mut best, Split::by_pattern(pattern), FOUR_IN_PARTITIONS);
        consider(&mut best, Split::by_pattern(pattern), MOST_WEIGHTS);
    }
    best
}

fn to_color(colors: Line, point: u32) -> u32 {
    let point = unpack(point);
    pack((unpack(colors.start) + ((colors.along() * point.x * 257 + 0x8000) >> 16u32)).with_w(point.y))
}

fn to_line(colors: Line, points: Line) -> Line {
    Line { start: to_color(colors, points.start), end: to_color(colors, points.end) }
}

fn trial_to_symbolic(trial: &Trial, colors: Line, points: &Points) -> Symbolic {
    let mut lines = trial.lines;
    // On a plane of its own, the colour keeps its whole line.
    if trial.split.own_channel != 0 {
        lines[0] = Line { start: lines[0].start & 0xFF00, end: lines[0].end | 0xFF };
    }
    let lines = lines.map(|line| to_line(colors, line));
    // Thirds as they are, or as 0, 2, 3 and 5 of six.
    let has_six = trial.choice.option() == MOST_WEIGHTS;
    let own_plane =
        || pack_nibbles(&points.thirds.map(|third| if has_six { 2 * third - (third >> 1) } else { third }));
    let first_plane = if trial.split.own_channel == 0 { trial.weights } else { own_plane() };
    to_symbolic(trial.choice, trial.split, lines, [first_plane, trial.weights])
}
