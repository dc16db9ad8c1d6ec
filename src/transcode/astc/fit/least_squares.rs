//! Fitting a line to texels whose ranks are known, by least squares.

use wide::{i16x16, i32x4};

use crate::transcode::astc::divide::divide_to_bytes;
use crate::transcode::astc::lines::{Line, pack};
use crate::vectors::{products, totals};

/// Sums over some texels.
pub(crate) struct Sums {
    pub count: i32,
    pub ranks: i32,
    pub squared_ranks: i32,
    pub colors: i32x4,
    /// Of each colour times its rank.
    pub moments: i32x4,
}

impl Sums {
    /// `ones` and `ranks` are 0 for other texels.
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn new(ones: i16x16, ranks: i16x16, colors: i32x4, moments: i32x4) -> Self {
        let sums = [products(ones, ones), products(ones, ranks), products(ranks, ranks), i32x4::ZERO];
        let [count, ranks, squared_ranks, _] = totals(sums).to_array();
        Self { count, ranks, squared_ranks, colors, moments }
    }
}

/// The line from rank 0 to rank `steps` with the least squared error.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn regress(sums: &Sums, steps: u32) -> Line {
    let determinant = sums.count * sums.squared_ranks - sums.ranks * sums.ranks;
    if determinant == 0 {
        // With all texels at one rank, their mean is best.
        let mean = pack(divide_to_bytes(sums.colors, sums.count));
        return Line { start: mean, end: mean };
    }
    let start = sums.squared_ranks * sums.colors - sums.ranks * sums.moments;
    let end = start + steps as i32 * (sums.count * sums.moments - sums.ranks * sums.colors);
    Line { start: pack(divide_to_bytes(start, determinant)), end: pack(divide_to_bytes(end, determinant)) }
}

/// By channel, times `steps` squared: how much less the squared error is with this line than with all
/// texels at 0. It can overflow, but the error that is left does not.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn explained(sums: &Sums, start: i32x4, along: i32x4, steps: u32) -> i32x4 {
    let steps = steps as i32;
    let of_start = start * (sums.colors + sums.colors - sums.count * start) * (steps * steps);
    of_start + along * (2 * steps * (sums.moments - sums.ranks * start) - along * sums.squared_ranks)
}
