//! BC6H to ASTC HDR.

use std::array;

use wide::{i16x8, i16x16, i32x4};

use super::fit::hdr_texels::{Frame, framed, from_bytes, gain_of, regress_logs, to_frame};
use super::fit::texels::{Texels, extremes, positions_of, projection_onto, to_sums};
use super::fit::weights::{Weights, weigh};
use super::lines::{Line, Split, kind_of, largest, part_of, unpack};
use super::pack::block::{Symbolic, pack_with};
use super::quantize::endpoints::Endpoints;
use super::quantize::hdr_endpoints::store_line;
use crate::decode::bc6h::{decode, shape};
use crate::tables::astc::{NEAREST_PATTERNS, RANGE_OPTIONS};
use crate::tables::{BC6H_MODES, Bc6hMode};
use crate::vectors::narrow;

/// A class of endpoints, and an option among the split's ranges.
type Task = (u32, usize);

const EIGHT_WEIGHTS: Task = (2, 1);
const SIXTEEN_WEIGHTS: Task = (2, 3);
const EIGHT_WEIGHTS_OF_ONE_TINT: Task = (1, 2);
const THREE_WEIGHTS: Task = (2, 0);
const FOUR_WEIGHTS: Task = (2, 1);

const SHORT_LINE: i32 = 200;
const SATURATED: i32 = 2048;

struct Trial {
    gain: i32,
    split: Split,
    task: Task,
    /// The ranks of each partition's endpoints.
    endpoints: [i16x8; 2],
    weights: i16x16,
}

/// How far a colour's channels lie apart.
fn spread(color: i32x4) -> i32 {
    let [red, green, blue, _] = color.to_array();
    red.max(green).max(blue) - red.min(green).min(blue)
}

/// `lines` has the extremes of each partition.
fn choose_task(frame: Frame, lines: &[Line]) -> Task {
    let most = |measure: &dyn Fn(&Line) -> i32| lines.iter().map(measure).fold(0, i32::max);
    let length = most(&|line| largest(line.along().abs()));
    match lines {
        [_] if length << frame.shift > SHORT_LINE => SIXTEEN_WEIGHTS,
        [_] => EIGHT_WEIGHTS,
        _ if most(&|line| spread(from_bytes(frame, unpack(line.end)))) > SATURATED => THREE_WEIGHTS,
        _ if 4 * most(&|line| spread(line.along())) < length => EIGHT_WEIGHTS_OF_ONE_TINT,
        _ => FOUR_WEIGHTS,
    }
}

fn run_trial(frame: Frame, texels: &Texels, split: Split) -> Trial {
    let mut lines = [Line::default(); 2];
    let lines = &mut lines[..split.line_count()];
    for (index, line) in lines.iter_mut().enumerate() {
        *line = extremes(texels, part_of(split, index)).line.darker_first();
    }
    let task @ (class, option) = choose_task(frame, lines);
    let options = &RANGE_OPTIONS[kind_of(split)];
    let range = options.weights[option];
    let mut trial = Trial { gain: 0, split, task, endpoints: [i16x8::ZERO; 2], weights: i16x16::ZERO };
    for (index, &line) in lines.iter().enumerate() {
        let part = part_of(split, index);
        let weigh_on = |start, along| {
            let Weights { ranks, shares } =
                weigh(positions_of(texels, part, projection_onto(start, along)), range);
            (ranks, to_sums(texels, part, shares))
        };
        let fitted = regress_logs(frame, &weigh_on(unpack(line.start), line.along()).1, class);
        let stored = store_line(fitted, class, options.endpoints[class as usize - 1][option]);

        // Endpoints can be coarse, so the weights are chosen again for the line that a decoder gets.
        let start = to_frame(frame, stored.line.start);
        let along = to_frame(frame, stored.line.end) - start;
        let (ranks, sums) = weigh_on(start, along);
        trial.gain += gain_of(&sums, start, along);
        trial.endpoints[index] = stored.ranks;
        trial.weights |= ranks;
    }
    trial
}

fn best_trial(frame: Frame, texels: &Texels, partitions: Option<Split>) -> Trial {
    let whole = run_trial(frame, texels, Split::NONE);
    partitions
        .map(|split| run_trial(frame, texels, split))
        .filter(|trial| trial.gain > whole.gain)
        .unwrap_or(whole)
}

/// Negative values become 0.
pub(crate) fn transcode(block: &[u8; 16], signed: bool) -> u128 {
    let decoded = decode(block, signed);
    let decoded: [[[u8; 2]; 4]; 16] = bytemuck::cast(decoded);
    let half = |texel: usize, channel: usize| i16::from_le_bytes(decoded[texel][channel]).max(0);
    let halves = [0, 1, 2].map(|channel| i16x16::from_array(array::from_fn(|texel| half(texel, channel))));
    if (0..3).all(|channel| halves[channel] == i16x16::splat(half(0, channel))) {
        // A void extent with no extent, of half floats.
        let color = (0..4).rev().fold(0, |color, channel| color << 16 | half(0, channel) as u128);
        return 0xFFFF_FFFF_FFFF_FFFC | color << 64;
    }
    let (frame, texels) = framed(halves);

    let shape = Bc6hMode::index_of(block[0]).and_then(|mode| shape(block, &BC6H_MODES[mode]));
    let partitions = shape.map(|shape| Split::by_pattern(NEAREST_PATTERNS[shape as usize][0]));
    let Trial { split, task: (class, option), endpoints, weights, .. } =
        best_trial(frame, &texels, partitions);

    let options = &RANGE_OPTIONS[kind_of(split)];
    let (weight_range, endpoint_range) =
        (options.weights[option], options.endpoints[class as usize - 1][option]);
    let block = Symbolic {
        split,
        classes: [class; 2],
        weight_range,
        endpoint_range,
        lines: Default::default(),
        weights: narrow(weights),
    };
    pack_with(&block, |index| encode_endpoints(endpoints[index], class))
}

/// For the packer. A trial has made the ranks already.
fn encode_endpoints(ranks: i16x8, class: u32) -> Endpoints {
    Endpoints { mode: 4 * class + 3, ranks, is_reversed: false }
}
