//! Sharing a block's bits between weights and endpoints.

use glam::IVec3;

use super::lines::{Line, Split, kind_of};
use super::pack::Symbolic;
use crate::tables::astc::{RANGE_OPTIONS, RangeOptions};

/// A loss, with a class of endpoints and an option in two bits each below it. So the least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Choice(u32);

impl Choice {
    pub const NONE: Self = Self(u32::MAX);

    pub fn option(self) -> usize {
        self.0 as usize & 3
    }
}

pub(super) fn loss_of(choice: Choice) -> u32 {
    choice.0 >> 4
}

/// The best class for an option.
#[inline(always)]
pub(super) fn best_choice(options: &RangeOptions, option: usize, loss: u32, class_losses: IVec3) -> Choice {
    let with_class = |class: usize| {
        let rounding = 4 * options.endpoint_losses[class - 1][option];
        (loss + class_losses[class - 1] as u32 + rounding) << 4 | (class << 2 | option) as u32
    };
    Choice(with_class(1).min(with_class(2)).min(with_class(3)))
}

pub(super) fn to_symbolic(choice: Choice, split: Split, lines: [Line; 2], weights: [u64; 2]) -> Symbolic {
    let (options, class) = (&RANGE_OPTIONS[kind_of(split)], choice.0 >> 2 & 3);
    let (weight_range, endpoint_range) =
        (options.weights[choice.option()], options.endpoints[class as usize - 1][choice.option()]);
    Symbolic { split, class, weight_range, endpoint_range, lines, weights }
}
