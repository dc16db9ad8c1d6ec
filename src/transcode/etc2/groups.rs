//! Fitting a base colour and a table of modifiers to a group of texels.

use wide::{f32x8, i16x8, i32x8};

use super::palette::{FourColors, count_in, weighted_sum, widen_rank};
use crate::tables::etc2::{DISTANCES, LARGE_MODIFIERS, SMALL_MODIFIERS};
use crate::vectors::{four, is_less, three, two_products};

pub(super) const MODE_T: i16 = 2;
pub(super) const MODE_H: i16 = 3;

type Modifiers = [i16; 8];
const NO_MODIFIERS: &Modifiers = &[0; 8];

pub(super) struct Group {
    counts: [i16x8; 4],
    size: i16x8,
    sums: [i16x8; 3],
    bounds: [i16x8; 2],
}

pub(super) struct Rules {
    outer: &'static Modifiers,
    /// Unless it is the outer one, or 0.
    inner: &'static Modifiers,
    inner_is_outer: i16x8,
    inner_is_zero: i16x8,
    bits: u32,
    least_ranks: [i16x8; 3],
    most_ranks: [i16x8; 3],
    table: Option<i16x8>,
    trials: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Fit {
    pub ranks: [i16x8; 3],
    pub table: i16x8,
    pub modifiers: [i16x8; 2],
    pub is_empty: i16x8,
    pub loss: i32x8,
}

#[derive(Default)]
pub(super) struct Split {
    pub mode: i16x8,
    pub texels: i16x8,
    pub fits: [Fit; 2],
}

impl Fit {
    /// In some lanes, takes all but the other's loss.
    #[cfg_attr(has_vectors, inline(always))]
    fn take(&mut self, other: &Self, lanes: i16x8) {
        self.ranks = three(|channel| lanes.select(other.ranks[channel], self.ranks[channel]));
        self.table = lanes.select(other.table, self.table);
        self.modifiers = [0, 1].map(|at| lanes.select(other.modifiers[at], self.modifiers[at]));
        self.is_empty = lanes.select(other.is_empty, self.is_empty);
    }
}

impl Split {
    #[cfg_attr(has_vectors, inline(always))]
    pub fn take(&mut self, other: &Self, lanes: i16x8) {
        self.mode = lanes.select(other.mode, self.mode);
        self.texels = lanes.select(other.texels, self.texels);
        self.fits.iter_mut().zip(&other.fits).for_each(|(fit, other)| fit.take(other, lanes));
    }
}

#[cfg_attr(has_vectors, inline(always))]
pub(super) fn group_of(colors: &FourColors, texels: i16x8) -> Group {
    let counts = count_in(colors, texels);
    let [a, b, c, d] = four(|at| counts[at].simd_eq(0).select(i16x8::splat(765), colors.brightness[at]));
    let low = a.min(b).min(c.min(d));
    let [a, b, c, d] = four(|at| counts[at].simd_gt(0) & colors.brightness[at]);
    let bounds = [low, a.max(b).max(c.max(d))].map(|sum| sum.mul_keep_high(i16x8::splat(21846)));
    let size = counts[0] + counts[1] + counts[2] + counts[3];
    Group { counts, size, sums: weighted_sum(colors, counts), bounds }
}

#[cfg_attr(has_vectors, inline(always))]
pub(super) fn rules_of(mode: i16, is_second: bool, has_holes: i16x8, first: &Fit) -> Rules {
    let (none, all) = (i16x8::ZERO, i16x8::splat(-1));
    if mode < MODE_T {
        let is_near = if is_second { !first.is_empty } else { none };
        let most = i16x8::splat(31);
        return Rules {
            outer: &LARGE_MODIFIERS,
            inner: &SMALL_MODIFIERS,
            inner_is_outer: none,
            inner_is_zero: has_holes,
            bits: 5,
            least_ranks: three(|channel| is_near & (first.ranks[channel] - 4).max(none)),
            most_ranks: three(|channel| is_near.select((first.ranks[channel] + 3).min(most), most)),
            table: None,
            trials: 4,
        };
    }
    let is_alone = mode == MODE_T && !is_second;
    Rules {
        outer: if is_alone { NO_MODIFIERS } else { &DISTANCES },
        inner: NO_MODIFIERS,
        inner_is_outer: if mode == MODE_H { all } else { has_holes },
        inner_is_zero: none,
        bits: 4,
        least_ranks: [none; 3],
        most_ranks: [i16x8::splat(15); 3],
        table: (mode == MODE_H && is_second).then_some(first.table),
        trials: if is_alone { 1 } else { 2 },
    }
}

#[cfg_attr(has_vectors, inline(always))]
pub(super) fn to_rank(value: i16x8, scale: i16x8) -> i16x8 {
    (value.mul_keep_high(scale) + 2) >> 2u32
}

#[cfg_attr(has_vectors, inline(always))]
pub(super) fn base_of(ranks: [i16x8; 3], bits: u32) -> [i16x8; 3] {
    three(|channel| widen_rank(ranks[channel], bits))
}

#[cfg_attr(has_vectors, inline(always))]
pub(super) fn is_outer(offsets: [i16x8; 4], [inner, outer]: [i16x8; 2]) -> [i16x8; 4] {
    let halfway = ((inner + outer) * 3) >> 1u32;
    four(|at| offsets[at].abs().simd_gt(halfway))
}

#[cfg_attr(has_vectors, inline(always))]
fn nearest_modifiers(offsets: [i16x8; 4], modifiers: [i16x8; 2], [r, g, b]: [i16x8; 3]) -> [i16x8; 4] {
    let (to_black, to_white) = (-r.max(g).max(b), 255 - r.min(g).min(b));
    let (is_far, [inner, outer]) = (is_outer(offsets, modifiers), modifiers);
    four(|at| {
        let (size, sign) = (inner + (is_far[at] & (outer - inner)), offsets[at] >> 15u32);
        ((size ^ sign) - sign).max(to_black).min(to_white)
    })
}

#[cfg_attr(has_vectors, inline(always))]
fn smaller_table(group: &Group, rules: &Rules) -> i16x8 {
    let reach = ((group.bounds[1] - group.bounds[0]) * 37) >> 6u32;
    rules.outer[1..7].iter().fold(i16x8::ZERO, |table, &modifier| table - reach.simd_gt(modifier - 1))
}

#[cfg_attr(has_vectors, inline(always))]
pub(super) fn fit_group(colors: &FourColors, group: &Group, rules: &Rules) -> Fit {
    // No CPU divides vectors of integers. Floats give the same for numbers so small.
    let sizes = f32x8::from_i32x8(i32x8::from_i16x8(group.size.max(i16x8::ONE)));
    let scale = (f32x8::splat(if rules.bits == 5 { 31868.0 } else { 15420.0 }) / sizes).fast_trunc_int();
    let scale = i16x8::from_i32x8_saturate(scale);
    let smaller = smaller_table(group, rules);
    let mut best = Fit { is_empty: group.size.simd_eq(0), loss: i32x8::MAX, ..Fit::default() };
    let (mut tables, mut modifiers) = ([i16x8::ZERO; 2], [[i16x8::ZERO; 2]; 2]);
    for trial in 0..rules.trials {
        if trial < 2 {
            let table = rules.table.unwrap_or(smaller + trial as i16);
            let [inner, outer] = [look_up(rules.inner, table), look_up(rules.outer, table)];
            modifiers[trial] = [rules.inner_is_outer.select(outer, inner & !rules.inner_is_zero), outer];
            tables[trial] = table;
        }
        let (table, modifiers) = (tables[trial & 1], modifiers[trial & 1]);
        let reach = modifiers[1].min(i16x8::splat(128));
        let grey = if trial == 1 || trial == 2 { group.bounds[1] - reach } else { group.bounds[0] + reach };
        let grey = grey.max(i16x8::ZERO).min(i16x8::splat(255));
        let guessed = nearest_modifiers(four(|at| colors.brightness[at] - grey * 3), modifiers, [grey; 3]);
        let [a, b, c, d] = four(|at| group.counts[at] * guessed[at]);
        let ranks = three(|channel| {
            let rank = to_rank(group.sums[channel] - (a + b + c + d), scale);
            rank.max(rules.least_ranks[channel]).min(rules.most_ranks[channel])
        });

        let base = base_of(ranks, rules.bits);
        let offsets = four(|at| colors.brightness[at] - (base[0] + base[1] + base[2]));
        let chosen = nearest_modifiers(offsets, modifiers, base);
        let [r, g, b] = three(|at| [base[at], group.size * base[at] - (group.sums[at] << 1u32)]);
        let [w, x, y, z] = four(|at| [group.counts[at] * chosen[at], chosen[at] * 3 - (offsets[at] << 1u32)]);
        let loss =
            two_products(r, g) + two_products(b, w) + two_products(x, y) + two_products(z, [i16x8::ZERO; 2]);
        best.take(&Fit { ranks, table, modifiers, ..best }, is_less(loss, best.loss));
        best.loss = best.loss.min(loss);
    }
    best
}

#[cfg_attr(has_vectors, inline(always))]
fn look_up(modifiers: &Modifiers, table: i16x8) -> i16x8 {
    (0..8).fold(i16x8::ZERO, |found, at| found | (table.simd_eq(at as i16) & modifiers[at]))
}
