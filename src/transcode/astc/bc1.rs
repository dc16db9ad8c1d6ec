//! BC1 to ASTC.

use super::divide::divide_to_bytes;
use super::lines::{Line, Split, pack, part_of, unpack};
use super::pack::block::{Symbolic, pack_block, pack_flat, to_bytes};
use super::pack::four_colors::{LOW_BITS, is_one_index, pack_line, to_texel_bits, to_weights};
use super::split::holding_patterns::{next_partition, pattern_of, search_for};
use crate::decode::color::ColorBlock;
use crate::tables::astc::Range;

const PATTERNS_AROUND_HOLES: usize = 8;

pub(crate) fn to_astc(block: &[u8; 8], hole: [u8; 4]) -> u128 {
    let colors = ColorBlock::read(block);
    let has_thirds = colors.has_four_colors();
    let palette =
        if has_thirds { colors.four_colors() } else { colors.three_colors(hole) }.map(u32::from_le_bytes);
    let indices = colors.indices;
    if is_one_index(indices) {
        return pack_flat(palette[colors.index(0)]);
    }
    let line = Line { start: palette[0], end: palette[1] };
    let holes = indices & indices >> 1 & LOW_BITS;
    if has_thirds || holes == 0 {
        return pack_line(line, to_weights(indices, has_thirds), has_thirds);
    }

    let (low, high) = (to_texel_bits(indices), to_texel_bits(indices >> 1));
    let users =
        Users { start: !(low | high) & 0xFFFF, end: low & !high, middle: high & !low, holes: low & high };
    let solid = users.holes ^ 0xFFFF;
    let only_color = [users.start, users.end, users.middle].iter().position(|&texels| texels == solid);
    if let Some(entry) = only_color.or((line.start == line.end).then_some(0)) {
        return pack_line(Line { start: palette[3], end: palette[entry] }, !(3 * holes), true);
    }
    pack_block(&split_around_holes(line, palette[3], users))
}

/// The texels that use each entry of the palette.
#[derive(Clone, Copy)]
struct Users {
    start: u32,
    middle: u32,
    end: u32,
    holes: u32,
}

impl Users {
    fn user_counts(self, side: u32) -> [i32; 3] {
        [self.start, self.middle, self.end].map(|texels| (texels & side).count_ones() as i32)
    }

    /// Beside holes there is room for one colour. This is the squared error of the best, in half lines.
    fn side_loss(self, side: u32) -> i32 {
        let [start, middle, end] = self.user_counts(side);
        if side & self.holes == 0 { 0 } else { (middle + 4 * start.min(end)).min(start + end) }
    }
}

/// Best is a partition with the holes and one colour. Failing that, one end of the line gets its own.
fn pattern_around_holes(users: Users) -> u32 {
    let (mut pattern, mut least_loss) = (0, i32::MAX);
    for (wanted, tries) in [(users.holes, PATTERNS_AROUND_HOLES), (users.start, 1), (users.end, 1)] {
        let mut found = search_for(wanted);
        for _ in 0..tries {
            found = next_partition(found);
            if found.holders == 0 {
                break;
            }
            let candidate = pattern_of(found);
            let loss = users.side_loss(candidate) + users.side_loss(!candidate);
            if loss == 0 {
                return candidate;
            } else if loss < least_loss {
                (pattern, least_loss) = (candidate, loss);
            }
        }
    }
    pattern
}

/// Two partitions. One with holes runs from the hole to its mean colour, and one without keeps the line.
fn split_around_holes(line: Line, hole: u32, users: Users) -> Symbolic {
    let split = Split::by_pattern(pattern_around_holes(users));
    // The texels at the two ends of their line. The rest are halfway.
    let (mut at_start, mut at_end) = (0, 0);
    let lines = [0, 1].map(|index| {
        let side = part_of(split, index).texels;
        if side & users.holes == 0 {
            (at_start, at_end) = (at_start | users.start & side, at_end | users.end & side);
            return line;
        }
        (at_start, at_end) = (at_start | users.holes & side, at_end | !users.holes & side);
        let [start, middle, end] = users.user_counts(side);
        let sum = unpack(line.start) * (2 * start + middle) + unpack(line.end) * (2 * end + middle);
        Line { start: hole, end: pack(divide_to_bytes(sum, (2 * (start + middle + end)).max(1))) | hole }
    });
    let weights = 1 + to_bytes(at_end) - to_bytes(at_start);
    // Three weights leave 48 ranks to the endpoints.
    let (weight_range, endpoint_range) = const { (Range::of(3), Range::of(48)) };
    Symbolic { split, classes: [2; 2], weight_range, endpoint_range, lines, weights }
}
