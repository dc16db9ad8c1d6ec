//! The mirror image of a BC7 block: the same mode and colours, with its shape and indices turned.

use super::mirror::{Mirror, Visible};
use super::writer::Writer;
use crate::decode::bits::Bits;
use crate::decode::indices::Indices;
use crate::tables::{BC7_MODES, Bc7Mode, Partition};

/// A block taken apart. Its anchors may have any index.
pub(super) struct Parts {
    /// The mode's number.
    pub number: usize,
    pub shape: u32,
    pub rotation: u32,
    pub selector: u32,
    /// Red, green, blue and alpha as they are stored, and then the p-bit.
    pub endpoints: [[u8; 5]; 6],
    /// The second set has no width in most modes.
    pub indices: [Indices; 2],
}

/// The mode's number and the shape, unless the mode is reserved.
pub(super) fn mode_and_shape(block: &[u8; 16]) -> Option<(usize, u32)> {
    let number = Bc7Mode::index_of(block[0])?;
    Some((number, Bits::starting_at(block, number as u32 + 1).take(BC7_MODES[number].partition_bits)))
}

pub(super) fn has_mirror(block: &[u8; 16], visible: Visible) -> bool {
    mode_and_shape(block).is_none_or(|(number, shape)| {
        Mirror::of(BC7_MODES[number].subsets, shape, BC7_MODES[number].partition_bits, visible).is_some()
    })
}

/// Gives nothing if its shape has no mirror image.
pub(super) fn turn(block: &[u8; 16], visible: Visible) -> Option<[u8; 16]> {
    // A reserved block has one colour.
    let Some(number) = Bc7Mode::index_of(block[0]) else { return Some(*block) };
    let mode = &BC7_MODES[number];
    let mut bits = Bits::starting_at(block, number as u32 + 1);
    let [shape, rotation, selector] =
        [mode.partition_bits, mode.rotation_bits, mode.selector_bits].map(|count| bits.take(count));
    let mirror = Mirror::of(mode.subsets, shape, mode.partition_bits, visible)?;

    let (mut endpoints, count) = ([[0; 5]; 6], 2 * mode.subsets);
    for (channel, (width, sharing)) in field_sizes(mode).into_iter().enumerate() {
        let fields = bits.take_wide((width * count) >> sharing);
        for (end, endpoint) in (0..count).zip(&mut endpoints) {
            endpoint[channel] = (fields >> ((end >> sharing) * width) & ((1 << width) - 1)) as u8;
        }
    }
    let mut indices = [Indices { packed: 0, width: 0 }; 2];
    for (set, width) in indices.iter_mut().zip([mode.index_bits, mode.index2_bits]).filter(|pair| pair.1 > 0)
    {
        *set = Indices::read(&mut bits, width, mode.subsets, Partition::get(mode.subsets, shape))
            .turned(visible.rows);
    }
    let endpoints = mirror.renumber(endpoints);
    Some(write(Parts { number, shape: mirror.shape, rotation, selector, endpoints, indices }))
}

/// For each part of an endpoint: its width, and 1 if a subset's two endpoints share it.
fn field_sizes(mode: &Bc7Mode) -> [(u32, u32); 5] {
    let [red, green, blue, alpha] = mode.channel_bits().map(|width| (width, 0));
    [red, green, blue, alpha, (mode.pbit_width(), mode.shared_pbits.into())]
}

#[inline(never)]
pub(super) fn write(
    Parts { number, shape, rotation, selector, mut endpoints, mut indices }: Parts,
) -> [u8; 16] {
    let mode = &BC7_MODES[number];
    let partition = Partition::get(mode.subsets, shape);
    let indices = &mut indices[..1 + usize::from(mode.index2_bits > 0)];
    for (set, indices) in (0..).zip(&mut *indices) {
        let is_swapped = indices.lower_anchors(partition);
        for ([a, b], _) in endpoints.as_chunks_mut().0.iter_mut().zip(is_swapped).filter(|pair| pair.1) {
            // With two sets of indices, the selector names the one for the colour, and alpha has the other.
            if mode.index2_bits == 0 || set == selector {
                std::mem::swap(a, b);
            }
            if mode.index2_bits > 0 {
                std::mem::swap(&mut a[3], &mut b[3]);
            }
        }
    }

    let mut writer = Writer::default();
    writer.put(1u32 << number, number as u32 + 1);
    writer.put(shape, mode.partition_bits);
    writer.put(selector << mode.rotation_bits | rotation, mode.rotation_bits + mode.selector_bits);
    for (channel, (width, sharing)) in field_sizes(mode).into_iter().enumerate() {
        let count = (2 * mode.subsets) >> sharing;
        let field =
            |place: u32| u64::from(endpoints[(place << sharing) as usize][channel]) << (place * width);
        writer.put((0..count).map(field).sum::<u64>(), width * count);
    }
    indices.iter().for_each(|indices| indices.write(&mut writer, partition));
    writer.finish()
}
