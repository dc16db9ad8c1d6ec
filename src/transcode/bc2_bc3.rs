//! BC2 and BC3. Their texels lie in a plane, so it is cheap to try each way of encoding them.

use std::array;

use glam::IVec4;

use super::endpoints::{FormErrors, form_errors};
use super::four_colors::{LOW_BITS, is_one_index, pack_line, to_texel_bits, to_weights};
use super::lines::{Line, Split, pack, unpack};
use super::menus::Choice;
use super::pack::{Symbolic, pack_block, pack_flat, to_nibbles};
use super::points::{Direction, Points, byte_range, point_energies, spread};
use super::regress::{explained, regress};
use crate::decode::bc1_to_bc5;
use crate::decode::color::ColorBlock;
use crate::tables::astc::{MENUS, covers};

/// Columns of the menus: 4 or 16 weights on one line, 4 or 6 on two planes, and 4 or 8 in two partitions.
const FOUR_ON_ONE_LINE: usize = 0;
const FOUR_ON_TWO_PLANES: usize = 2;
const FOUR_IN_PARTITIONS: usize = 1;
const MOST_WEIGHTS: usize = 3;

/// What alpha must cost with four weights for more to be tried: on one line, and on two planes.
const WORTH_SIXTEEN: u32 = 800;
const WORTH_SIX: u32 = 10000;
/// What the best trial so far must cost for partitions to be tried.
const WORTH_PARTITIONS: u32 = 5000;

pub(crate) fn bc2(block: &[u8; 16]) -> u128 {
    let texel = bc1_to_bc5::bc2(*block);
    with_alpha(block, array::from_fn(|at| texel(at)[3].into()))
}

pub(crate) fn bc3(block: &[u8; 16]) -> u128 {
    let texel = bc1_to_bc5::bc3(*block);
    with_alpha(block, array::from_fn(|at| texel(at)[3].into()))
}

fn with_alpha(block: &[u8; 16], alphas: [i16; 16]) -> u128 {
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
    let squared_length = line.along().length_squared() as u32;
    let source = Source {
        energies: point_energies(&points),
        points,
        thirds,
        squared_length,
        form_errors: form_errors(with_alphas),
    };
    let best = best_trial(&source, (most - least).pow(2) > squared_length);
    pack_block(&trial_to_symbolic(&best, line, &source.points))
}

/// What all trials of a block share.
struct Source {
    points: Points,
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
    /// In the plane of points.
    lines: [Line; 2],
    /// With two planes, those of alpha.
    weights: u64,
}

struct Outcome {
    trial: Trial,
    alpha_cost: u32,
}

fn run_trial(source: &Source, split: Split, column: usize, is_falling: bool) -> Outcome {
    let menu = &MENUS[split.kind()];
    let (steps, is_dual, is_whole) =
        (menu.weights[column].steps(), split.own_channel != 0, split == Split::NONE);
    let direction = Direction {
        squared_length: if is_whole { source.squared_length } else { 0 },
        is_falling: is_falling && is_whole,
    };

    let mut errors = source.energies * (steps * steps) as i32;
    let (mut lines, mut weights) = ([Line::default(); 2], 0);
    for (index, line) in lines.iter_mut().enumerate().take(if split.pattern == 0 { 1 } else { 2 }) {
        let (nibbles, sums) = spread(&source.points, split.part(index).texels, direction, steps);
        *line = regress(&sums, steps);
        errors -= explained(&sums, *line, steps);
        weights |= nibbles;
    }

    // A part of the colour line is nearer to a ray than the whole.
    let change = if is_dual { 255 } else { lines[0].along().x.abs().max(lines[1].along().x.abs()) };
    let FormErrors { grey, opaque, scaled, scale } = source.form_errors;
    let scaled = ((scaled >> 4) * (change.pow(2) >> 4)) >> 8;
    let class_costs =
        16 * FormErrors { grey: grey.min(0xFFFF), opaque: opaque.min(0xFFFF), scaled, scale }.by_class();

    let costs = ((errors.as_uvec4() >> 4u32) * menu.step_shares[column]) >> 8u32;
    let color_cost = match (is_dual, steps) {
        (false, _) => ((costs.x >> 10) * source.squared_length) >> 6,
        (true, 3) => 0,
        // Of six weights, the nearest to a third is a fifteenth of the line away.
        (true, _) => {
            (((source.thirds ^ source.thirds >> 1) & LOW_BITS).count_ones() * source.squared_length * 18) >> 8
        }
    };
    let choice = Choice::best(menu, column, color_cost + costs.y, class_costs);
    Outcome { trial: Trial { choice, split, lines, weights }, alpha_cost: costs.y }
}

fn best_trial(source: &Source, is_alpha_longer: bool) -> Trial {
    // The first trial shows what else is worth one.
    let Outcome { trial: mut best, alpha_cost } =
        run_trial(source, Split::by_channel(3), FOUR_ON_TWO_PLANES, false);
    let is_falling = best.lines[0].along().x < 0;
    let consider = |best: &mut Trial, split, column| {
        let trial = run_trial(source, split, column, is_falling).trial;
        if trial.choice < best.choice {
            *best = trial;
        }
    };
    consider(
        &mut best,
        Split::NONE,
        if is_alpha_longer && alpha_cost > WORTH_SIXTEEN { MOST_WEIGHTS } else { FOUR_ON_ONE_LINE },
    );
    if alpha_cost > WORTH_SIX {
        consider(&mut best, Split::by_channel(3), MOST_WEIGHTS);
    }

    // An edge in the colour is often one in alpha too.
    let second_half = to_texel_bits(source.thirds >> 1);
    if best.choice.cost() > WORTH_PARTITIONS
        && ![0, 0xFFFF].contains(&second_half)
        && let Some(pattern) = covers(second_half).next()
    {
        consider(&mut best, Split::by_pattern(pattern), FOUR_IN_PARTITIONS);
        consider(&mut best, Split::by_pattern(pattern), MOST_WEIGHTS);
    }
    best
}

fn trial_to_symbolic(trial: &Trial, colors: Line, points: &Points) -> Symbolic {
    let to_color = |point: u32| {
        let point = unpack(point);
        pack((unpack(colors.start) + ((colors.along() * point.x * 257 + 0x8000) >> 16u32)).with_w(point.y))
    };
    let mut lines = trial.lines;
    // On a plane of its own, the colour keeps its whole line.
    if trial.split.own_channel != 0 {
        lines[0] = Line { start: lines[0].start & 0xFF00, end: lines[0].end | 0xFF };
    }
    let lines = lines.map(|line| Line { start: to_color(line.start), end: to_color(line.end) });
    // Thirds as they are, or as 0, 2, 3 and 5 of six.
    let has_six = trial.choice.column() == MOST_WEIGHTS;
    let own_plane =
        || to_nibbles(&points.thirds.map(|third| if has_six { 2 * third - (third >> 1) } else { third }));
    let first_plane = if trial.split.own_channel == 0 { trial.weights } else { own_plane() };
    trial.choice.symbolic(trial.split, lines, [first_plane, trial.weights])
}
