//! BC2 and BC3. Their texels lie in a plane, so it is cheap to try each way of encoding them.

use std::array;

use glam::IVec3;

use super::endpoints::{FormErrors, form_errors};
use super::four_colors::{LOW_BITS, is_one_index, pack_line, to_texel_bits, to_weights};
use super::lines::{Line, Split, pack, unpack};
use super::menus::Choice;
use super::pack::{pack_block, pack_flat, to_nibbles};
use super::points::{Direction, Points, levels_along, point_energies, point_sums};
use super::regress::{dot, explained, regress};
use crate::decode::bc1_to_bc5;
use crate::decode::color::ColorBlock;
use crate::tables::astc::{MENUS, covers};

/// The columns that are tried in each menu: 4 or 16 weights on one line, 4 or 6 on two planes, and 4 or 8 in two partitions.
const COLUMNS: [[usize; 2]; 3] = [[0, 3], [2, 3], [1, 3]];
/// Up to this cost, partitions are not tried.
const GOOD_ENOUGH: u32 = 5000;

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
    let (least, most) = alphas.iter().fold((255, 0), |(least, most), &alpha| (alpha.min(least), alpha.max(most)));
    let mut line = Line { start: palette[0], end: palette[1] };
    let mut weights = to_weights(colors.indices, true);
    if least == most {
        let alpha = (least as u32) << 24;
        if is_one_index(colors.indices) {
            return pack_flat(palette[colors.index(0)] | alpha);
        }
        return pack_line(Line { start: line.start | alpha, end: line.end | alpha }, weights, true);
    }

    // The line is turned so that alpha tends to rise along it.
    let mut points = Points { thirds: array::from_fn(|texel| (weights >> (2 * texel) & 3) as i16), alphas };
    if 16 * dot(&points.thirds, &alphas) < dot(&points.thirds, &[1; 16]) * dot(&alphas, &[1; 16]) {
        (line, weights) = (Line { start: line.end, end: line.start }, !weights);
        points.thirds = points.thirds.map(|third| 3 - third);
    }
    let source = Source::new(points, line, weights, [least, most]);

    let mut best = Trial { choice: Choice::NONE, split: Split::NONE, lines: [Line::default(); 2], weights: 0 };
    let try_split = |best: &mut Trial, split: Split| {
        for column in COLUMNS[split.kind()] {
            let trial = source.trial(split, column);
            if trial.choice < best.choice {
                *best = trial;
            }
        }
    };
    try_split(&mut best, Split::NONE);
    try_split(&mut best, Split::by_channel(3));
    // An edge in the colour is often one in alpha too.
    let second_half = to_texel_bits(weights >> 1);
    if best.choice.cost() > GOOD_ENOUGH && second_half != 0 && second_half != 0xFFFF {
        covers(second_half).take(1).for_each(|pattern| try_split(&mut best, Split::by_pattern(pattern)));
    }
    source.pack(&best)
}

/// What all trials of a block share.
struct Source {
    points: Points,
    /// With alpha 0.
    colors: Line,
    squared_length: u32,
    /// The texels that are not at an end of the colour line.
    inner_count: u32,
    diagonal: Direction,
    forms: FormErrors,
}

struct Trial {
    choice: Choice,
    split: Split,
    /// In the plane of points.
    lines: [Line; 2],
    /// With two planes, those of alpha.
    weights: u64,
}

impl Source {
    fn new(points: Points, colors: Line, weights: u32, [least, most]: [i16; 2]) -> Self {
        let (squared_length, rise) = (colors.along().length_squared() as u32, (most - least) as u32);
        let exponent = (squared_length + rise * rise).ilog2();
        let diagonal = Direction {
            per_third: ((squared_length * 1365) >> exponent) as i16,
            per_alpha: ((rise << 12) >> exponent) as i16,
            least_alpha: least,
        };
        Self {
            points,
            colors,
            squared_length,
            inner_count: ((weights ^ weights >> 1) & LOW_BITS).count_ones(),
            diagonal,
            forms: form_errors(colors.merged(Line { start: (least as u32) << 24, end: (most as u32) << 24 })),
        }
    }

    fn trial(&self, split: Split, column: usize) -> Trial {
        let menu = &MENUS[split.kind()];
        let (steps, is_dual) = (menu.weights[column].steps(), split.own_channel != 0);
        let direction = if is_dual { Direction { per_third: 0, per_alpha: 16, ..self.diagonal } } else { self.diagonal };

        let mut errors = point_energies(&self.points) * (steps * steps) as i32;
        let (mut lines, mut weights, mut class_costs) = ([Line::default(); 2], 0, IVec3::ZERO);
        for (index, line) in lines.iter_mut().enumerate().take(if split.pattern == 0 { 1 } else { 2 }) {
            let texels = split.part(index).texels;
            let levels = levels_along(&self.points, texels, direction, steps);
            let sums = point_sums(&self.points, texels, &levels);
            *line = regress(&sums, steps);
            errors -= explained(&sums, *line, steps);
            weights |= to_nibbles(&levels);
            if is_dual {
                *line = Line { start: line.start & 0xFF00, end: line.end | 0xFF };
            }
            // A part of the colour line is nearer to a ray than the whole.
            let share = line.along().x.pow(2) >> 4;
            let scaled = ((self.forms.scaled >> 4) * share) >> 8;
            class_costs += sums.count * FormErrors { scaled, ..self.forms }.by_class();
        }

        let costs = ((errors.as_uvec4() >> 4u32) * menu.step_shares[column]) >> 8u32;
        let color_cost = if is_dual {
            // Of six weights, the nearest to a third is a fifteenth of the line away.
            if steps == 3 { 0 } else { (self.inner_count * self.squared_length * 18) >> 8 }
        } else {
            ((costs.x >> 10) * self.squared_length) >> 6
        };
        Trial { choice: Choice::best(menu, column, color_cost + costs.y, class_costs), split, lines, weights }
    }

    fn pack(&self, trial: &Trial) -> u128 {
        let to_color = |point: u32| {
            let point = unpack(point);
            pack((unpack(self.colors.start) + ((self.colors.along() * point.x * 257 + 0x8000) >> 16u32)).with_w(point.y))
        };
        let lines = trial.lines.map(|line| Line { start: to_color(line.start), end: to_color(line.end) });
        let weights = if trial.split.own_channel == 0 {
            [trial.weights, 0]
        } else {
            // Thirds as they are, or as 0, 2, 3 and 5 of six.
            let has_six = trial.choice.column() == 3;
            [to_nibbles(&self.points.thirds.map(|third| if has_six { 2 * third - (third >> 1) } else { third })), trial.weights]
        };
        pack_block(&trial.choice.symbolic(trial.split, lines, weights))
    }
}
