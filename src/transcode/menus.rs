//! Choosing from a menu of ranges. A cost is 16 times a sum of squared errors.

use glam::IVec3;

use super::lines::{Line, Split};
use super::pack::Symbolic;
use crate::tables::astc::{MENUS, Menu};

/// A cost, with a class of endpoints and a column in two bits each below it. So the least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Choice(u32);

impl Choice {
    pub const NONE: Self = Self(u32::MAX);

    /// The best class for a column.
    #[inline(always)]
    pub fn best(menu: &Menu, column: usize, cost: u32, class_costs: IVec3) -> Self {
        let with_class = |class: usize| {
            let rounding = 4 * menu.endpoint_costs[class - 1][column];
            (cost + class_costs[class - 1] as u32 + rounding) << 4 | (class << 2 | column) as u32
        };
        Self(with_class(1).min(with_class(2)).min(with_class(3)))
    }

    pub fn cost(self) -> u32 {
        self.0 >> 4
    }

    pub fn column(self) -> usize {
        self.0 as usize & 3
    }

    pub fn symbolic(self, split: Split, lines: [Line; 2], weights: [u64; 2]) -> Symbolic {
        let (menu, class) = (&MENUS[split.kind()], self.0 >> 2 & 3);
        let (weight_range, endpoint_range) =
            (menu.weights[self.column()], menu.endpoints[class as usize - 1][self.column()]);
        Symbolic { split, class, weight_range, endpoint_range, lines, weights }
    }
}
