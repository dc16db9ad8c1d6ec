//! What KTX and KTX2 share: their counts, and their key-value data.

use super::Piece;
use crate::error::{Error, Result};
use crate::format::{Codec, HasCells};
use crate::layout::{Layout, Shape};
use crate::metadata::{KeyValue, Metadata};

/// The size of what a change of byte order would turn round: a packed texel, but nothing in a block.
pub(super) fn type_size(codec: Codec) -> u32 {
    if codec.is_compressed() { 1 } else { codec.cell().bytes }
}

/// The width, height, depth, layers, faces and levels. 0 says that the texture has no such dimension.
pub(super) fn counts(layout: Layout<Codec>) -> [u32; 6] {
    let (depth, layers, faces) = match layout.shape() {
        Shape::D2Array(layers) => (0, layers, 1),
        Shape::Cube => (0, 0, 6),
        Shape::CubeArray(layers) => (0, layers, 6),
        Shape::PartialCube(_) => (0, layout.face_count(), 1),
        Shape::D3(depth) => (depth, 0, 1),
        Shape::D3Array { depth, layers } => (depth, layers, 1),
        Shape::D2 => (0, 0, 1),
    };
    [layout.width(), layout.height(), depth, layers, faces, layout.mip_level_count()]
}

/// One letter per dimension, for the direction in which it grows.
pub(super) fn orientation(layout: Layout<Codec>, metadata: &Metadata) -> Vec<char> {
    let is_volume = matches!(layout.shape(), Shape::D3(_) | Shape::D3Array { .. });
    let across = if metadata.right_to_left { 'l' } else { 'r' };
    let down = if metadata.bottom_up { 'u' } else { 'd' };
    let deep = if metadata.khronos.grows_outward { 'o' } else { 'i' };
    [across, down].into_iter().chain(is_volume.then_some(deep)).collect()
}

pub(super) fn text_entry(key: &str, text: &str) -> KeyValue {
    KeyValue::new(key, [text, "\0"].concat().as_bytes())
}

/// The key-value data and its length. It is sorted, as KTX2 requires. Of two entries with one key, the first stays.
pub(super) fn key_values(mut entries: Vec<KeyValue>) -> Result<(Vec<Piece>, u32)> {
    entries.sort_by(|a, b| a.key().cmp(b.key()));
    entries.dedup_by(|a, b| a.key() == b.key());
    let (mut pieces, mut total) = (Vec::new(), 0);
    for entry in entries {
        let length = entry.0.len() as u64;
        let padding = length.next_multiple_of(4) - length;
        pieces.extend([Piece::Word(length as u32), Piece::Entry(entry), Piece::Zeros(padding)]);
        total += 4 + length + padding;
    }
    Ok((pieces, total.try_into().map_err(|_| Error::mismatch("the key-value data is too large"))?))
}
