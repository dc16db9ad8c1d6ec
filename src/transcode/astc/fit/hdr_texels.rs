//! A block's sixteen HDR colours as logarithms, between which ASTC interpolates, and as bytes within their range.

use bytemuck::cast;
use wide::{i16x16, i32x4, u32x4};

use super::least_squares::Sums;
use super::texels::Texels;
use crate::transcode::astc::lines::largest;
use crate::transcode::astc::quantize::hdr_endpoints::HdrLine;
use crate::vectors::{four, high_product, largest_of_texels, total};

/// That of the largest finite half.
const LARGEST_LOG: i32 = 0x3DFF;
const OVERHANG: i32 = 48;

/// A byte stands for the logarithm `base + (byte << shift)`.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    base: i32x4,
    pub shift: u32,
}

/// The top 14 of the 16 bits that a decoder would turn into these halves. It bends the fraction in three
/// straight pieces, of which the inverse is the lowest.
#[cfg_attr(inlines_vectors, inline(always))]
fn to_log(halves: i16x16) -> i16x16 {
    let fractions = halves & 0x3FF;
    let unbent = high_product(fractions + 1, 43691)
        .min((fractions + 65) >> 1u32)
        .min(high_product(fractions + 258, 26214));
    ((halves >> 10u32) << 9u32) + unbent
}

fn frame_round(low: i32x4, high: i32x4) -> Frame {
    let width = largest(high - low) as u32;
    let shift = ((width + (width >> 3)) | 128).ilog2() - 7;
    Frame { base: ((low + high) >> 1u32) - (128 << shift), shift }
}

/// `halves` has red, green and blue. The bytes of alpha are 0.
pub(crate) fn framed(halves: [i16x16; 3]) -> (Frame, Texels) {
    let logs = [to_log(halves[0]), to_log(halves[1]), to_log(halves[2]), i16x16::ZERO];
    let low = i32x4::from_array(four(|channel| (-largest_of_texels(-logs[channel])).into()));
    let frame = frame_round(low, i32x4::from_array(four(|channel| largest_of_texels(logs[channel]).into())));
    let floor = (frame.base - (1 << frame.shift >> 1)).to_array();
    let bytes = |channel: usize| (logs[channel] - floor[channel] as i16) >> frame.shift;
    let channels = [bytes(0), bytes(1), bytes(2), i16x16::ZERO];
    let [red_green, blue]: [[wide::i16x8; 2]; 2] = cast([channels[0] | channels[1] << 8u32, channels[2]]);
    let row = |row: usize| -> u32x4 {
        let (low, high) = (red_green[row / 2], blue[row / 2]);
        cast(if row.is_multiple_of(2) { low.interleave_low(high) } else { low.interleave_high(high) })
    };
    (frame, Texels { rows: four(row), channels })
}

const COLORS: i32x4 = i32x4::from_array([-1, -1, -1, 0]);

pub(crate) fn from_bytes(frame: Frame, bytes: i32x4) -> i32x4 {
    frame.base + (bytes << frame.shift)
}

pub(crate) fn to_frame(frame: Frame, logs: i32x4) -> i32x4 {
    let bytes = (logs - frame.base + (1 << frame.shift >> 1)) >> frame.shift;
    bytes.clamp(i32x4::splat(-OVERHANG), i32x4::splat(255 + OVERHANG)) & COLORS
}

fn within_logs(color: i32x4, least: i32) -> i32x4 {
    color.clamp(i32x4::splat(least), i32x4::splat(LARGEST_LOG)) & COLORS
}

/// Rounded toward zero.
fn quotients(numerators: i32x4, denominator: i32) -> i32x4 {
    let [red, green, blue, _] = numerators.to_array();
    i32x4::from_array([red / denominator, green / denominator, blue / denominator, 0])
}

/// The line with the least squared error. One of class 1 keeps its tint.
pub(crate) fn regress_logs(frame: Frame, sums: &Sums, class: u32) -> HdrLine {
    let &Sums { count, ranks, squared_ranks, colors, moments } = sums;
    let rise = (16 * (count * moments - ranks * colors)) << frame.shift;
    let slope =
        within_logs(quotients(rise, ((count * squared_ranks - ranks * ranks) >> 2).max(1)), -LARGEST_LOG);
    let along = if class == 1 { i32x4::splat((slope.reduce_add() * 21845) >> 16) } else { slope };
    let start =
        frame.base + quotients(((64 * colors) << frame.shift) - ranks * along + 32 * count, 64 * count);
    HdrLine { start: within_logs(start, 0), end: within_logs(start + along, 0) }
}

/// Like `explained`, but for all channels and in 64ths. So it fits a word, however far the line is from the texels.
pub(crate) fn gain_of(sums: &Sums, start: i32x4, along: i32x4) -> i32 {
    let of_slope = 2 * (sums.moments - sums.ranks * start) - ((along * sums.squared_ranks) >> 6u32);
    total(64 * start * (2 * sums.colors - sums.count * start) + along * of_slope)
}
