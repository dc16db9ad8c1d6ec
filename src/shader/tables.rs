//! The specification's tables, packed as the kernels bind them.

use crate::format::Format;
use crate::tables::{BC6H_MODES, Bc6hMode, Partition};

/// Uniform arrays have a stride of 16 bytes.
pub(super) type Entry = [u32; 4];

/// Twin of `NO_ANCHOR` in shaders/decode/indices.wgsl.
const NO_ANCHOR: u32 = 16;

pub(super) fn for_decoding(format: Format) -> Vec<Entry> {
    match format {
        Format::Bc6hUfloat | Format::Bc6hFloat => bc6h(),
        Format::Bc7 => bc7(),
        _ => Vec::new(),
    }
}

/// A kernel without entries has no such binding.
pub(super) fn to_bytes(entries: &[Entry]) -> Option<Vec<u8>> {
    (!entries.is_empty()).then(|| entries.as_flattened().iter().flat_map(|word| word.to_le_bytes()).collect())
}

/// Twin of `Tables` in shaders/decode/bc6h_tables.wgsl.
fn bc6h() -> Vec<Entry> {
    let shapes = (0..32).map(|shape| shape_entry(Partition::get(2, shape)));
    // The kernel drops what a reserved code gives, so any valid row will do for it.
    let modes = (0..32).map(|code| mode_entry(&BC6H_MODES[Bc6hMode::index_of(code).unwrap_or(0)]));
    shapes.chain(modes).collect()
}

/// Twin of `Tables` in shaders/decode/bc7_tables.wgsl.
fn bc7() -> Vec<Entry> {
    (0..128).map(|entry| shape_entry(Partition::get(2 + entry / 64, entry % 64))).collect()
}

fn shape_entry(partition: &Partition) -> Entry {
    let subsets = partition.subsets.iter().rev().fold(0, |packed, &subset| packed << 2 | u32::from(subset));
    let mut anchors = (1..16).filter(|texel| partition.anchors >> texel & 1 == 1);
    let mut next_anchor = || anchors.next().unwrap_or(NO_ANCHOR);
    [subsets, next_anchor() | next_anchor() << 8, 0, 0]
}

fn mode_entry(mode: &Bc6hMode) -> Entry {
    const GREEN: usize = 1;
    const BLUE: usize = 2;
    const Y: usize = 2;
    const Z: usize = 3;
    // A bit that the mode lacks lies above its field's width, so any position will do.
    let position = |channel, endpoint, bit| {
        let mut fields =
            mode.fields.iter().filter(|field| (field.channel, field.endpoint) == (channel, endpoint));
        fields.find_map(|field| field.position_of(bit)).unwrap_or(0)
    };
    let high_bits =
        |channel| [(Y, 4), (Y, 5), (Z, 4), (Z, 5)].map(|(endpoint, bit)| position(channel, endpoint, bit));
    let [red_bits, green_bits, blue_bits] = mode.other_bits;
    let widths = [mode.base_bits, red_bits, green_bits, blue_bits];
    let words = [widths, high_bits(GREEN), high_bits(BLUE), [0, 1, 2, 3].map(|bit| position(BLUE, Z, bit))];
    words.map(|bytes| u32::from_le_bytes(bytes.map(|byte| byte as u8)))
}
