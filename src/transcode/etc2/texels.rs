//! Any sixteen texels as the source of an ETC2 block.

use fearless_simd::Simd;

use super::measures::{Group, Moments, to_group};
use crate::simd::lanes::Lanes;
use crate::simd::{four, three};
use crate::transcode::queue::Batch;

pub(super) struct AnyColors<S: Simd> {
    /// In ETC2's order: red, green and brightness.
    texels: [[Lanes<S>; 3]; 16],
    cuts: [Lanes<S>; 3],
    is_flat: Lanes<S>,
}

/// With blue in place of brightness.
#[cfg_attr(inlines_vectors, inline(always))]
fn with_blue<S: Simd>([red, green, brightness]: [Lanes<S>; 3]) -> [Lanes<S>; 3] {
    [red, green, brightness - red - green]
}

/// Moves a set up by one, for a texel that comes before all of its own.
#[cfg_attr(inlines_vectors, inline(always))]
fn with_first<S: Simd>(set: Lanes<S>, is_member: Lanes<S>) -> Lanes<S> {
    (set << 1) - is_member
}

/// Of the lanes from `first` on. Each batch has two texels of RGBA8, row by row.
#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn read_texels<S: Simd>(simd: S, batches: &[Batch; 8], first: usize) -> AnyColors<S> {
    let zero = Lanes::splat(simd, 0);
    let (mut texels, mut lows, mut highs) = ([[zero; 3]; 16], [zero + 255; 3], [zero; 3]);
    for (pair, batch) in batches.iter().enumerate() {
        let words = Lanes::load(simd, &batch[first..]);
        for (x, &[red_green, blue_alpha]) in (2 * (pair % 2)..).zip(words.as_chunks().0) {
            let color @ [red, green, blue] = [red_green & 255, red_green.shift_down(8), blue_alpha & 255];
            (lows, highs) = (three!(|at| lows[at].min(color[at])), three!(|at| highs[at].max(color[at])));
            texels[4 * x + pair / 2] = [red, green, red + green + blue];
        }
    }
    let ranges @ [red, green, blue] = three!(|at| highs[at] - lows[at]);
    let is_widest = [red.gt(green), blue.gt(red.max(green))];
    let (low, range) = (widest(lows, is_widest), widest(ranges, is_widest));
    let limits = [low + (range >> 2), low + range - (range >> 2) - 1, low + (range >> 1)];
    let mut above = [zero; 3];
    for &texel in texels.iter().rev() {
        above = three!(|at| with_first(above[at], widest(with_blue(texel), is_widest).gt(limits[at])));
    }
    AnyColors { texels, cuts: [!above[0], above[1], !above[2]], is_flat: range.eq(0) }
}

#[cfg_attr(inlines_vectors, inline(always))]
fn widest<S: Simd>([red, green, blue]: [Lanes<S>; 3], [is_red, is_blue]: [Lanes<S>; 2]) -> Lanes<S> {
    is_blue.select(blue, is_red.select(red, green))
}

impl<S: Simd> AnyColors<S> {
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn holes_of(&self) -> Lanes<S> {
        self.is_flat.filled(0)
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn is_flat(&self) -> Lanes<S> {
        self.is_flat
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn cuts_of(&self) -> [Lanes<S>; 3] {
        self.cuts
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn group_of(&self, texels: Lanes<S>) -> Group<S> {
        let zero = texels.filled(0);
        // A texel outside the group counts as black, and so is brighter than no limit.
        let (mut members, mut sums, mut low, mut high) = ([zero; 16], [zero; 3], zero + 765, zero);
        let mut rest = texels;
        for (member, texel) in members.iter_mut().zip(&self.texels).rev() {
            let is_member = rest >> 15;
            sums = three!(|at| sums[at] + (texel[at] & is_member));
            *member = texel[2] & is_member;
            (low, high, rest) = (low.min(is_member.select(texel[2], low)), high.max(*member), rest << 1);
        }
        // Of the texels from each quarter of the range up: their count, and the sum of their brightness.
        let (mut counts, mut totals) =
            ([texels.count_ones(), zero, zero, zero, zero], [sums[2], zero, zero, zero, zero]);
        for quarter in 1..4 {
            let limit = low + (((high - low) * quarter as i16) >> 2);
            let (mut count, mut total) = (zero, zero);
            for &member in &members {
                let is_above = member.gt(limit);
                (count, total) = (count - is_above, total + (member & is_above));
            }
            (counts[quarter], totals[quarter]) = (count, total);
        }
        let counts = four!(|at| counts[at] - counts[at + 1]);
        let brightness =
            four!(|at| (totals[at] - totals[at + 1] + (counts[at] >> 1)).divided(counts[at].max(1)));
        to_group(brightness, counts, with_blue(sums))
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn moments_of(&self) -> Moments<S> {
        let [mut sums, mut across, mut down] = [[self.is_flat.filled(0); 3]; 3];
        for (number, texel) in (0..).zip(&self.texels) {
            sums = three!(|at| sums[at] + texel[at]);
            across = three!(|at| across[at] + texel[at] * (2 * (number >> 2) - 3));
            down = three!(|at| down[at] + texel[at] * (2 * (number & 3) - 3));
        }
        Moments { sums: with_blue(sums), across: with_blue(across), down: with_blue(down) }
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn brighter_than(&self, limit: Lanes<S>) -> Lanes<S> {
        let mut set = limit.filled(0);
        for [_, _, brightness] in self.texels.iter().rev() {
            set = with_first(set, brightness.gt(limit));
        }
        set
    }
}
