//! BC6H to ASTC HDR. Each of a few encodings is made in full, and the one with the least error is kept.

use std::array;

use glam::{IVec3, IVec4};

use super::endpoints::Endpoints;
use super::hdr_endpoints::store_line;
use super::hdr_texels::{HdrTexels, extremes, levels_along, regress, squared_error, to_log, to_weights};
use super::lines::Split;
use super::pack::{Symbolic, pack_with, to_nibbles};
use crate::decode::bc6h::{decode, shape};
use crate::tables::astc::{MENUS, NEAREST_PATTERNS};
use crate::tables::{BC6H_MODES, Bc6hMode};

/// A class of endpoints, and a column of the split's menu.
type Task = (u32, usize);

/// 12 or 16 weights.
const ON_ONE_LINE: &[Task] = &[(2, 2), (2, 3)];
/// 8 weights on lines of one tint, or 3 or 4 on any.
const IN_PARTITIONS: &[Task] = &[(1, 3), (2, 0), (2, 1)];

struct Trial {
    error: i32,
    split: Split,
    task: Task,
    /// The levels of each partition's endpoints.
    endpoints: [[i32; 6]; 2],
    weights: u64,
}

fn run_trial(texels: &HdrTexels, split: Split, task @ (class, column): Task) -> Trial {
    let menu = &MENUS[split.kind()];
    let steps = menu.weights[column].steps() as i32;
    let mut trial = Trial { error: 0, split, task, endpoints: [[0; 6]; 2], weights: 0 };
    for index in 0..split.line_count() {
        let part = split.part(index).texels;
        let first_weights = to_weights(levels_along(texels, extremes(texels, part), steps), steps);
        let line = regress(texels, part, first_weights, class);
        let stored = store_line(line, class, menu.endpoints[class as usize - 1][column]);

        // Endpoints can be coarse, so the weights are chosen again for the line that a decoder gets.
        let levels = levels_along(texels, stored.line, steps);
        trial.error += squared_error(texels, part, stored.line, to_weights(levels, steps));
        trial.endpoints[index] = stored.levels;
        trial.weights |=
            to_nibbles(&array::from_fn(|texel| (levels[texel] * (part >> texel & 1) as i32) as i16));
    }
    trial
}

/// Negative values become 0.
pub(crate) fn bc6h(block: &[u8; 16], signed: bool) -> u128 {
    let decoded = if signed { decode::<true>(block) } else { decode::<false>(block) };
    let halves = decoded
        .map(|texel| bytemuck::cast::<_, [[u8; 2]; 4]>(texel).map(|half| i16::from_le_bytes(half).max(0)));
    if halves == [halves[0]; 16] {
        // A void extent with no extent, of half floats.
        let color = halves[0].iter().rev().fold(0, |color, &half| color << 16 | half as u128);
        return 0xFFFF_FFFF_FFFF_FFFC | color << 64;
    }
    let texels =
        halves.map(|[red, green, blue, _]| to_log(IVec3::new(red.into(), green.into(), blue.into())));

    let shape = Bc6hMode::index_of(block[0]).and_then(|mode| shape(block, &BC6H_MODES[mode]));
    let partitions = shape.map(|shape| Split::by_pattern(NEAREST_PATTERNS[shape as usize][0]));
    let splits =
        [(Split::NONE, ON_ONE_LINE)].into_iter().chain(partitions.map(|split| (split, IN_PARTITIONS)));
    let trials =
        splits.flat_map(|(split, tasks)| tasks.iter().map(move |&task| run_trial(&texels, split, task)));
    let Trial { split, task: (class, column), endpoints, weights, .. } =
        trials.min_by_key(|trial| trial.error).expect("one line is always tried");

    let menu = &MENUS[split.kind()];
    let (weight_range, endpoint_range) = (menu.weights[column], menu.endpoints[class as usize - 1][column]);
    let block = Symbolic {
        split,
        class,
        weight_range,
        endpoint_range,
        lines: Default::default(),
        weights: [weights, 0],
    };
    pack_with(&block, |index| {
        let [v0, v1, v2, v3, v4, v5] = endpoints[index];
        let levels = [IVec4::new(v0, v2, v4, 0), IVec4::new(v1, v3, v5, 0)];
        Endpoints { mode: 4 * class + 3, levels, is_reversed: false }
    })
}
