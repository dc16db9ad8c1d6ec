//! Fitting a line to texels whose ranks are known, by least squares.

use glam::IVec4;

use super::divide::divide_to_bytes;
use super::lines::{Line, pack, unpack};

#[inline(always)]
pub(super) fn dot(a: &[i16; 16], b: &[i16; 16]) -> i32 {
    a.iter().zip(b).map(|(&a, &b)| i32::from(a) * i32::from(b)).sum()
}

/// Sums over some texels.
pub(super) struct Sums {
    pub count: i32,
    ranks: i32,
    squared_ranks: i32,
    colors: IVec4,
    /// Of each colour times its rank.
    moments: IVec4,
}

impl Sums {
    /// The ranks of other texels are 0.
    #[inline(always)]
    pub fn new(texels: u32, ranks: &[i16; 16], colors: IVec4, moments: IVec4) -> Self {
        let (count, squared_ranks) = (texels.count_ones() as i32, dot(ranks, ranks));
        Self { count, ranks: ranks.iter().sum::<i16>().into(), squared_ranks, colors, moments }
    }
}

/// The line from rank 0 to rank `steps` with the least squared error.
#[inline(always)]
pub(super) fn regress(sums: &Sums, steps: u32) -> Line {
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
/// texels at 0. It can overflow, but the error that is left never does.
#[inline(always)]
pub(super) fn explained(sums: &Sums, line: Line, steps: u32) -> IVec4 {
    let (start, along, steps) = (unpack(line.start), line.along(), steps as i32);
    let of_start = (start * (2 * sums.colors - sums.count * start)).wrapping_mul(IVec4::splat(steps * steps));
    let of_slope = 2 * steps * (sums.moments - sums.ranks * start) - along * sums.squared_ranks;
    of_start.wrapping_add(along.wrapping_mul(of_slope))
}
