//! Keeping an alpha of 0 or 255 exact.

use crate::transcode::astc::lines::Line;

const NEARLY_FLAT: u32 = 3;

/// The least and the most alpha of a part.
#[derive(Clone, Copy, Default)]
pub(crate) struct AlphaRange {
    pub least: u32,
    pub most: u32,
}

/// Whether texels of alpha 0 go to the start of the line, and those of 255 to its end.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn pins_texels(alphas: AlphaRange) -> bool {
    alphas.most - alphas.least > NEARLY_FLAT
}

/// `channel` is the byte that has alpha.
#[cfg_attr(inlines_vectors, inline(always))]
pub(crate) fn pinned(line: Line, alphas: AlphaRange, channel: u32) -> Line {
    let clear = if alphas.least == 0 { channel } else { 0 };
    let solid = if alphas.most == 255 { channel } else { 0 };
    let both_ends = if pins_texels(alphas) { 0 } else { channel };
    Line { start: line.start & !clear | solid & both_ends, end: line.end & !(clear & both_ends) | solid }
}
