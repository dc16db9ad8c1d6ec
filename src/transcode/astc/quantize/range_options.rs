//! Sharing a block's bits between weights and endpoints.

use wide::u8x16;

use crate::tables::astc::{RANGE_OPTIONS, RangeOptions};
use crate::transcode::astc::lines::{Line, Split, kind_of};
use crate::transcode::astc::pack::block::Symbolic;

/// A loss, with a code for the classes of endpoints in three bits below it, and an option in two. So the least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Choice(u32);

/// The code for class 2 in the first partition and class 3 in the second. The next is for the other way round.
const MIXED: u32 = 4;

impl Default for Choice {
    fn default() -> Self {
        Self(u32::MAX)
    }
}

impl Choice {
    pub fn option(self) -> usize {
        self.0 as usize & 3
    }
}

pub(crate) fn loss_of(choice: Choice) -> u32 {
    choice.0 >> 5
}

/// The choices of classes 1 and 2, and the better mixed one, before any other loss. Each line has its loss in those classes.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn class_choices(first: [i32; 2], second: [i32; 2]) -> [u32; 3] {
    let choice = |loss: i32, code: u32| (loss as u32) << 5 | code << 2;
    [
        choice(first[0] + second[0], 1),
        choice(first[1] + second[1], 2),
        choice(first[1], MIXED).min(choice(second[1], MIXED + 1)),
    ]
}

/// The best classes for an option. `inexact` is how much rounding harms endpoints of class 1, from 0 to 16.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn best_choice(
    options: &RangeOptions,
    option: usize,
    loss: u32,
    [in_1, in_2, mixed]: [u32; 3],
    inexact: u32,
) -> Choice {
    let rounded =
        |row: usize, choice: u32, share: u32| choice + ((share * options.endpoint_losses[row][option]) << 5);
    let least = rounded(0, in_1, inexact)
        .min(rounded(1, in_2, 16))
        .min(rounded(2, 3 << 2, 16))
        .min(rounded(3, mixed, 16));
    Choice(least + (loss << 5) + option as u32)
}

pub(crate) fn to_symbolic(choice: Choice, split: Split, lines: [Line; 2], weights: u8x16) -> Symbolic {
    let (options, code) = (&RANGE_OPTIONS[kind_of(split)], choice.0 >> 2 & 7);
    let classes = if code < MIXED { [code; 2] } else { [2 + (code - MIXED), 3 - (code - MIXED)] };
    let endpoint_range = options.endpoints[code.min(MIXED) as usize - 1][choice.option()];
    Symbolic {
        split,
        classes,
        weight_range: options.weights[choice.option()],
        endpoint_range,
        lines,
        weights,
    }
}
