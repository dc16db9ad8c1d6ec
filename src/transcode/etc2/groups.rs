//! Fitting a base colour and a table of modifiers to a group of texels.

use fearless_simd::Simd;

use super::measures::{Group, widen_rank};
use crate::simd::lanes::{Lanes, Operand, Sums};
use crate::simd::{four, three, two};
use crate::tables::etc2::{DISTANCES, LARGE_MODIFIERS, SMALL_MODIFIERS};

pub(super) const LEFT_HALF: i16 = 0x00FF;
pub(super) const TOP_HALF: i16 = 0x3333;

pub(super) const MODE_T: i16 = 2;
pub(super) const MODE_H: i16 = 3;

type Modifiers = [i16; 8];
const NO_MODIFIERS: &Modifiers = &[0; 8];

pub(super) struct Rules<S: Simd> {
    outer: &'static Modifiers,
    /// Unless it is the outer one, or 0.
    inner: &'static Modifiers,
    inner_is_outer: Lanes<S>,
    inner_is_zero: Lanes<S>,
    bits: u32,
    least_ranks: [Lanes<S>; 3],
    most_ranks: [Lanes<S>; 3],
    table: Option<Lanes<S>>,
    trials: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Fit<S: Simd> {
    pub ranks: [Lanes<S>; 3],
    pub table: Lanes<S>,
    /// What [`halfway_between`] gives for its table's modifiers.
    pub halfway: Lanes<S>,
    pub loss: Sums<S>,
}

pub(super) struct Split<S: Simd> {
    pub mode: Lanes<S>,
    pub texels: Lanes<S>,
    pub fits: [Fit<S>; 2],
}

impl<S: Simd> Fit<S> {
    /// Any other fit is better.
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn none(lanes: Lanes<S>) -> Self {
        let zero = lanes.filled(0);
        Self { ranks: [zero; 3], table: zero, halfway: zero, loss: zero.largest_sums() }
    }

    /// In some lanes, takes all but the other's loss.
    #[cfg_attr(inlines_vectors, inline(always))]
    fn take(&mut self, other: &Self, lanes: Lanes<S>) {
        self.ranks = three!(|channel| lanes.select(other.ranks[channel], self.ranks[channel]));
        self.table = lanes.select(other.table, self.table);
        self.halfway = lanes.select(other.halfway, self.halfway);
    }
}

impl<S: Simd> Split<S> {
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn take(&mut self, other: &Self, lanes: Lanes<S>) {
        self.mode = lanes.select(other.mode, self.mode);
        self.texels = lanes.select(other.texels, self.texels);
        self.fits[0].take(&other.fits[0], lanes);
        self.fits[1].take(&other.fits[1], lanes);
    }
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn rules_of<S: Simd>(mode: i16, is_second: bool, holes: Lanes<S>, first: &Fit<S>) -> Rules<S> {
    let has_holes = !holes.eq(0);
    let (none, all) = (has_holes.filled(0), has_holes.filled(-1));
    if mode < MODE_T {
        let is_near = if is_second { !is_first_half_empty(holes.filled(mode), holes) } else { none };
        return Rules {
            outer: &LARGE_MODIFIERS,
            inner: &SMALL_MODIFIERS,
            inner_is_outer: none,
            inner_is_zero: has_holes,
            bits: 5,
            least_ranks: three!(|channel| is_near & (first.ranks[channel] - 4).max(none)),
            most_ranks: three!(|channel| is_near.select((first.ranks[channel] + 3).min(31), 31)),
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
        most_ranks: [none + 15; 3],
        table: (mode == MODE_H && is_second).then_some(first.table),
        trials: if is_alone { 1 } else { 2 },
    }
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn to_rank<S: Simd>(value: Lanes<S>, scale: impl Operand<S>) -> Lanes<S> {
    (value.scaled(scale) + 2) >> 2
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn base_of<S: Simd>(ranks: [Lanes<S>; 3], bits: u32) -> [Lanes<S>; 3] {
    three!(|channel| widen_rank(ranks[channel], bits))
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn is_first_half_empty<S: Simd>(mode: Lanes<S>, holes: Lanes<S>) -> Lanes<S> {
    (mode.eq(1).select(TOP_HALF, LEFT_HALF) & !holes).eq(0)
}

/// The inner one, and the outer one.
#[cfg_attr(inlines_vectors, inline(always))]
fn modifiers_of<S: Simd>(rules: &Rules<S>, table: Lanes<S>) -> [Lanes<S>; 2] {
    let (inner, outer) = (table.look_up(rules.inner), table.look_up(rules.outer));
    [rules.inner_is_outer.select(outer, inner & !rules.inner_is_zero), outer]
}

#[cfg_attr(inlines_vectors, inline(always))]
fn halfway_between<S: Simd>([inner, outer]: [Lanes<S>; 2]) -> Lanes<S> {
    ((inner + outer) * 3) >> 1
}

#[cfg_attr(inlines_vectors, inline(always))]
fn nearest_modifiers<S: Simd>(
    offsets: [Lanes<S>; 4],
    modifiers: [Lanes<S>; 2],
    [darkest, brightest]: [Lanes<S>; 2],
) -> [Lanes<S>; 4] {
    let (down, up) = (two!(|at| -modifiers[at].min(brightest)), two!(|at| modifiers[at].min(darkest ^ 255)));
    four!(|at| {
        let is_far = offsets[at].abs().gt(halfway_between(modifiers));
        offsets[at].lt(0).select(is_far.select(down[1], down[0]), is_far.select(up[1], up[0]))
    })
}

#[cfg_attr(inlines_vectors, inline(always))]
fn smaller_table<S: Simd>(group: &Group<S>, rules: &Rules<S>) -> Lanes<S> {
    let reach = ((group.bounds[1] - group.bounds[0]) * 37) >> 6;
    let mut table = reach.filled(0);
    for modifier in &rules.outer[1..7] {
        table = table - reach.gt(modifier - 1);
    }
    table
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn fit_group<S: Simd>(group: &Group<S>, rules: &Rules<S>) -> Fit<S> {
    let zero = group.size.filled(0);
    let scale = zero.filled(if rules.bits == 5 { 31868 } else { 15420 }).divided(group.size.max(1));
    let smaller = smaller_table(group, rules);
    let mut best = Fit::none(zero);
    let tables = two!(|step| rules.table.unwrap_or(smaller + step as i16));
    let both_modifiers = two!(|step| modifiers_of(rules, tables[step]));
    for trial in 0..rules.trials {
        let (table, modifiers) = (tables[trial & 1], both_modifiers[trial & 1]);
        let reach = modifiers[1].min(128);
        let grey = if trial == 1 || trial == 2 { group.bounds[1] - reach } else { group.bounds[0] + reach };
        let grey = grey.max(0).min(255);
        let guessed = nearest_modifiers(four!(|at| group.brightness[at] - grey * 3), modifiers, [grey; 2]);
        let [a, b, c, d] = four!(|at| group.counts[at] * guessed[at]);
        let ranks = three!(|channel| {
            let rank = to_rank(group.sums[channel] - (a + b + c + d), scale);
            rank.max(rules.least_ranks[channel]).min(rules.most_ranks[channel])
        });

        let base = base_of(ranks, rules.bits);
        let offsets = four!(|at| group.brightness[at] - (base[0] + base[1] + base[2]));
        let chosen = nearest_modifiers(
            offsets,
            modifiers,
            [base[0].min(base[1]).min(base[2]), base[0].max(base[1]).max(base[2])],
        );
        let [r, g, b] = three!(|at| base[at].times(group.size * base[at] - (group.sums[at] << 1)));
        let [w, x, y, z] =
            four!(|at| (group.counts[at] * chosen[at]).times(chosen[at] * 3 - (offsets[at] << 1)));
        let loss = r + g + b + w + x + y + z;
        best.take(&Fit { ranks, table, halfway: halfway_between(modifiers), loss }, loss.lt(best.loss));
        best.loss = best.loss.min(loss);
    }
    best
}
