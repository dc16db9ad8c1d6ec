//! Cutting a BC7 block in two where its texels lie along a bend.

use wide::i16x16;

use super::nearest_pattern::Leanings;
use crate::transcode::astc::fit::texels::{Texels, positions_of, projection_onto};
use crate::transcode::astc::fit::weights::{LINE_END, nearest_shares};
use crate::transcode::astc::lines::{Line, Split, part_of, unpack};
use crate::vectors::{four, largest_of_texels};

const NEAR_CUT: i16 = 2;
const FAR_FROM_CUT: i16 = 78;
const SHORTEST_ARM: i16 = 6;

#[derive(Clone, Copy)]
pub(crate) enum Cut {
    AtCorner,
    InHalves,
    AlongChord,
}

/// Where the texels lie along the line between a block's extremes, and how far they are from it.
pub(crate) struct Chord {
    positions: i16x16,
    distances: i16x16,
}

/// `line` is between the extremes of the whole block.
pub(crate) fn chord_of(texels: &Texels, line: Line) -> Chord {
    let projection = projection_onto(unpack(line.start), line.along());
    let positions = positions_of(texels, part_of(Split::NONE, 0), projection);
    let (start, along, shares) =
        (unpack(line.start).to_array(), line.along().to_array(), nearest_shares(positions));
    let [red, green, blue, alpha] = four(|channel| {
        (((shares * along[channel] as i16) >> 6u32) + start[channel] as i16 - texels.channels[channel]).abs()
    });
    Chord { positions, distances: (red + green + blue + alpha) >> 2u32 }
}

/// The distance and the position of the texel that is farthest from the chord.
fn corner_of(chord: &Chord) -> (i16, i16) {
    let distance = largest_of_texels(chord.distances);
    (distance, largest_of_texels(chord.distances.simd_eq(distance) & chord.positions))
}

pub(crate) fn leanings_of(chord: &Chord, cut: Cut) -> Leanings {
    let (height, corner) = corner_of(chord);
    let (offsets, near, far) = match cut {
        Cut::AtCorner => {
            (chord.positions - corner.clamp(SHORTEST_ARM, LINE_END - SHORTEST_ARM), NEAR_CUT, FAR_FROM_CUT)
        }
        Cut::InHalves => (chord.positions - (LINE_END + 1) / 2, NEAR_CUT, FAR_FROM_CUT),
        Cut::AlongChord => (chord.distances - (height >> 1), 0, (5 * height) >> 4),
    };
    let above = |values: i16x16, bound: i16| values.simd_gt(bound).to_bitmask();
    Leanings {
        beyond: above(offsets, 0),
        not_near: above(offsets.abs(), near),
        far: above(offsets.abs(), far),
    }
}
