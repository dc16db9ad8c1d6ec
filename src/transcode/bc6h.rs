//! BC6H to ASTC HDR.

use glam::{IVec3, IVec4};

use super::endpoints::Endpoints;
use super::hdr_endpoints::{HdrLine, store_line};
use super::hdr_texels::{HdrTexels, extremes, is_flat, place_texels, projection_onto, regress, to_logs};
use super::lines::{Split, kind_of, part_of};
use super::pack::{Symbolic, pack_with};
use crate::decode::bc6h::{decode, shape};
use crate::tables::astc::{NEAREST_PATTERNS, RANGE_OPTIONS};
use crate::tables::{BC6H_MODES, Bc6hMode};

/// A class of endpoints, and an option among the split's ranges.
type Task = (u32, usize);

const TWELVE_WEIGHTS: Task = (2, 2);
const SIXTEEN_WEIGHTS: Task = (2, 3);
const EIGHT_WEIGHTS_OF_ONE_TINT: Task = (1, 3);
const THREE_WEIGHTS: Task = (2, 0);
const FOUR_WEIGHTS: Task = (2, 1);

const SHORT_LINE: i32 = 400;
const SATURATED: i32 = 2048;

struct Trial {
    error: i32,
    split: Split,
    task: Task,
    /// The ranks of each partition's endpoints.
    endpoints: [[i32; 6]; 2],
    weights: u64,
}

/// How far a colour's channels lie apart.
fn spread(color: IVec3) -> i32 {
    color.max_element() - color.min_element()
}

/// `lines` has the extremes of each partition.
fn choose_task(lines: &[HdrLine]) -> Task {
    let most = |measure: fn(&HdrLine) -> i32| lines.iter().map(measure).fold(0, i32::max);
    let length = most(|line| (line.end - line.start).abs().max_element());
    match lines {
        [_] if length > SHORT_LINE => SIXTEEN_WEIGHTS,
        [_] => TWELVE_WEIGHTS,
        _ if most(|line| spread(line.end)) > SATURATED => THREE_WEIGHTS,
        _ if 4 * most(|line| spread(line.end - line.start)) < length => EIGHT_WEIGHTS_OF_ONE_TINT,
        _ => FOUR_WEIGHTS,
    }
}

fn run_trial(texels: &HdrTexels, split: Split) -> Trial {
    let mut lines = [HdrLine::default(); 2];
    let lines = &mut lines[..split.line_count()];
    for (index, line) in lines.iter_mut().enumerate() {
        *line = extremes(texels, part_of(split, index).texels);
    }
    let task @ (class, option) = choose_task(lines);
    let options = &RANGE_OPTIONS[kind_of(split)];
    let steps = options.weights[option].steps() as i32;
    let mut trial = Trial { error: 0, split, task, endpoints: [[0; 6]; 2], weights: 0 };
    for (index, &line) in lines.iter().enumerate() {
        let part = part_of(split, index).texels;
        let line = regress(texels, part, projection_onto(line, steps), class);
        let stored = store_line(line, class, options.endpoints[class as usize - 1][option]);

        // Endpoints can be coarse, so the weights are chosen again for the line that a decoder gets.
        let (error, nibbles) = place_texels(texels, part, stored.line, steps);
        trial.error += error;
        trial.endpoints[index] = stored.ranks;
        trial.weights |= nibbles;
    }
    trial
}

fn best_trial(texels: &HdrTexels, partitions: Option<Split>) -> Trial {
    let whole = run_trial(texels, Split::NONE);
    partitions
        .map(|split| run_trial(texels, split))
        .filter(|trial| trial.error < whole.error)
        .unwrap_or(whole)
}

/// Negative values become 0.
pub(crate) fn transcode(block: &[u8; 16], signed: bool) -> u128 {
    let decoded = if signed { decode::<true>(block) } else { decode::<false>(block) };
    let halves = decoded
        .map(|texel| bytemuck::cast::<_, [[u8; 2]; 4]>(texel).map(|half| i16::from_le_bytes(half).max(0)));
    if is_flat(&halves) {
        // A void extent with no extent, of half floats.
        let color = halves[0].iter().rev().fold(0, |color, &half| color << 16 | half as u128);
        return 0xFFFF_FFFF_FFFF_FFFC | color << 64;
    }
    let texels = to_logs(&halves);

    let shape = Bc6hMode::index_of(block[0]).and_then(|mode| shape(block, &BC6H_MODES[mode]));
    let partitions = shape.map(|shape| Split::by_pattern(NEAREST_PATTERNS[shape as usize][0]));
    let Trial { split, task: (class, option), endpoints, weights, .. } = best_trial(&texels, partitions);

    let options = &RANGE_OPTIONS[kind_of(split)];
    let (weight_range, endpoint_range) =
        (options.weights[option], options.endpoints[class as usize - 1][option]);
    let block = Symbolic {
        split,
        class,
        weight_range,
        endpoint_range,
        lines: Default::default(),
        weights: [weights, 0],
    };
    pack_with(&block, |index| encode_endpoints(endpoints[index], class))
}

/// For the packer. A trial has made the ranks already.
fn encode_endpoints([v0, v1, v2, v3, v4, v5]: [i32; 6], class: u32) -> Endpoints {
    Endpoints {
        mode: 4 * class + 3,
        ranks: [IVec4::new(v0, v2, v4, 0), IVec4::new(v1, v3, v5, 0)],
        is_reversed: false,
    }
}
