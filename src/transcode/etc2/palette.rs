//! BC colour blocks as four colours, and the set of texels that has each.

use fearless_simd::Simd;

use super::measures::{Group, Moments, to_group, widen_rank};
use crate::simd::lanes::{Lanes, Operand};
use crate::simd::{four, three, two};

/// What the fourth entry of a block with three colours is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Black {
    Transparent,
    Opaque,
    /// BC2 and BC3 always have four colours.
    Never,
}

pub(super) struct FourColors<S: Simd> {
    /// By channel, and then by colour.
    channels: [[Lanes<S>; 4]; 3],
    brightness: [Lanes<S>; 4],
    texels: [Lanes<S>; 4],
    holes: Lanes<S>,
    has_black: Lanes<S>,
}

#[cfg_attr(inlines_vectors, inline(always))]
fn exchange<S: Simd>(bits: Lanes<S>, mask: i16, distance: u32) -> Lanes<S> {
    let differences = (bits ^ (bits >> distance)) & mask;
    bits ^ differences ^ (differences << distance)
}

/// The low bits of the indices, and their high bits. The first exchange is between the two words.
#[cfg_attr(inlines_vectors, inline(always))]
fn by_columns<S: Simd>(top: Lanes<S>, bottom: Lanes<S>) -> [Lanes<S>; 2] {
    let differences = (top >> 1 ^ bottom) & 0x5555;
    let by_bit = [top ^ differences << 1, bottom ^ differences];
    two!(|at| exchange(exchange(exchange(by_bit[at], 0x00F0, 4), 0x0C0C, 2), 0x2222, 1))
}

#[cfg_attr(inlines_vectors, inline(always))]
pub(super) fn read_palette<S: Simd>([start, end, top, bottom]: [Lanes<S>; 4], black: Black) -> FourColors<S> {
    let is_mode = |mode: Black| -i16::from(black == mode);
    let has_four_colors = (start ^ i16::MIN).gt(end ^ i16::MIN) | is_mode(Black::Never);
    let channels = three!(|channel| {
        let (shift, bits) = [(11, 5), (5, 6), (0, 5)][channel];
        let [a, b] = two!(|at| widen_rank([start, end][at] >> shift & ((1 << bits) - 1), bits));
        let sum = a + b + 1;
        [
            a,
            b,
            has_four_colors.select((sum + a).scaled(21846), sum >> 1),
            has_four_colors & (sum + b).scaled(21846),
        ]
    });

    let bits = by_columns(top, bottom);
    let blacks = bits[0] & bits[1] & !has_four_colors;
    let [low, high] = two!(|at| start.eq(end).select(blacks, bits[at]));
    let holes = blacks & is_mode(Black::Transparent);
    FourColors {
        channels,
        brightness: four!(|at| channels[0][at] + channels[1][at] + channels[2][at]),
        texels: [!(low | high), low & !high, high & !low, (low & high) ^ holes],
        holes,
        has_black: !blacks.eq(0) & is_mode(Black::Opaque),
    }
}

impl<S: Simd> FourColors<S> {
    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn holes_of(&self) -> Lanes<S> {
        self.holes
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn is_flat(&self) -> Lanes<S> {
        let [a, b, c, d] = four!(|at| self.texels[at].eq(-1));
        a | b | c | d | self.holes.eq(-1)
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn cuts_of(&self) -> [Lanes<S>; 3] {
        let [start, end, near_start, near_end] = self.texels;
        [
            self.has_black.select(near_end, start.eq(0).select(near_start, start)),
            end.eq(0).select(near_end, end),
            start | near_start,
        ]
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn group_of(&self, texels: Lanes<S>) -> Group<S> {
        let counts = self.count_in(texels);
        to_group(self.brightness, counts, self.weighted_sum(counts))
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn moments_of(&self) -> Moments<S> {
        let counts = self.count_in(-1);
        Moments {
            sums: self.weighted_sum(counts),
            across: self.moment(counts, 0xF0F0, 0xFF00),
            down: self.moment(counts, 0xAAAA, 0xCCCC),
        }
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    pub fn brighter_than(&self, limit: Lanes<S>) -> Lanes<S> {
        let [a, b, c, d] = four!(|at| self.texels[at] & self.brightness[at].gt(limit));
        a | b | c | d
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    fn count_in(&self, among: impl Operand<S>) -> [Lanes<S>; 4] {
        four!(|at| (self.texels[at] & among).count_ones())
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    fn weighted_sum(&self, weights: [Lanes<S>; 4]) -> [Lanes<S>; 3] {
        three!(|channel| {
            let [a, b, c, d] = four!(|at| self.channels[channel][at] * weights[at]);
            a + b + c + d
        })
    }

    #[cfg_attr(inlines_vectors, inline(always))]
    fn moment(&self, counts: [Lanes<S>; 4], odd: u16, far: u16) -> [Lanes<S>; 3] {
        let (odd, far) = (self.count_in(odd.cast_signed()), self.count_in(far.cast_signed()));
        self.weighted_sum(four!(|at| odd[at] * 2 + far[at] * 4 - counts[at] * 3))
    }
}
