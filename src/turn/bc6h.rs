//! The mirror image of a BC6H block.
//!
//! Every shape has one. But most modes store three endpoints as differences from the first, and after the turn
//! another endpoint can be the first. If the new differences fit no mode of that precision, the block takes the mode
//! that moves its endpoints least.

use super::mirror::{Mirror, Visible};
use super::writer::Writer;
use crate::decode::bc6h::{endpoints, shape, sign_extend, unquantize};
use crate::decode::bits::Bits;
use crate::decode::indices::Indices;
use crate::tables::{BC6H_MODES, Bc6hMode, Partition};

type Endpoints = [[i32; 3]; 4];

/// The block, and whether it is exact.
pub(super) fn turn(block: &[u8; 16], signed: bool, visible: Visible) -> ([u8; 16], bool) {
    // A reserved block has one colour, and a single row is its own mirror image.
    let Some(number) = Bc6hMode::index_of(block[0]).filter(|_| visible.rows > 1) else {
        return (*block, true);
    };
    let old_mode = &BC6H_MODES[number];
    let (regions, old_shape) = (old_mode.regions, shape(block, old_mode).unwrap_or(0));
    let (header_bits, index_bits) = if regions == 2 { (82, 3) } else { (65, 4) };
    let old = Partition::get(regions, old_shape);
    // Only a block that is cut off by its plane's edge can lack a true mirror image.
    let nearest =
        || (0..32).map(|shape| Mirror::compare(old, regions, shape, visible)).min_by_key(|it| it.strays);
    let mirror = Mirror::of(regions, old_shape, 5, visible).or_else(nearest).expect("there are shapes");

    let partition = Partition::get(regions, mirror.shape);
    let stored = Indices::read(&mut Bits::starting_at(block, header_bits), index_bits, regions, old);
    let mut indices = stored.turned(visible.rows);
    let mut wanted = mirror.renumber(endpoints(block, number, signed));
    let is_swapped = indices.lower_anchors(partition);
    for (pair, _) in wanted.as_chunks_mut::<2>().0.iter_mut().zip(is_swapped).filter(|pair| pair.1) {
        pair.reverse();
    }

    let mut best = (quantize(&wanted, old_mode, signed), old_mode);
    if best.0.1 > 0 {
        let modes = BC6H_MODES.iter().filter(|mode| mode.regions == regions);
        let candidates = modes.map(|mode| (quantize(&wanted, mode, signed), mode));
        best = candidates.min_by_key(|&((_, error), _)| error).unwrap_or(best);
    }
    let ((fields, error), mode) = best;
    let mut writer = write_endpoints(&fields, mode);
    if regions == 2 {
        writer.put(mirror.shape, 5);
    }
    indices.write(&mut writer, partition);
    (writer.finish(), error == 0 && mirror.strays == 0)
}

/// What the mode stores for these endpoints, and the squared error in units of their 16 bits.
#[inline(never)]
fn quantize(wanted: &Endpoints, mode: &Bc6hMode, signed: bool) -> (Endpoints, u64) {
    let (bits, mut fields, mut error) = (mode.base_bits, [[0; 3]; 4], 0);
    for (end, endpoint) in wanted.iter().enumerate().take(2 * mode.regions as usize) {
        for (channel, &value) in endpoint.iter().enumerate() {
            // A stored value stands for the middle of its step, so cutting off bits rounds to nearest.
            let mut quantized = value.signum() * (value.abs() >> (16 - bits));
            fields[end][channel] = quantized;
            if mode.transformed && end > 0 {
                let (first, limit) = (fields[0][channel], 1 << (mode.other_bits[channel] - 1));
                // Differences wrap around.
                fields[end][channel] = sign_extend(quantized - first, bits).clamp(-limit, limit - 1);
                let sum = first + fields[end][channel];
                quantized = if signed { sign_extend(sum, bits) } else { sum & ((1 << bits) - 1) };
            }
            error += u64::from(unquantize(quantized, bits, signed).abs_diff(value)).pow(2);
        }
    }
    (fields, error)
}

fn write_endpoints(fields: &Endpoints, mode: &Bc6hMode) -> Writer {
    let mut writer = Writer::default();
    writer.put(mode.code, mode.code_bits());
    for field in mode.fields.iter().take_while(|field| field.length > 0) {
        let value = (fields[field.endpoint][field.channel] >> field.low_bit) as u32;
        writer.put(
            if field.reversed { value.reverse_bits() >> (32 - field.length) } else { value },
            field.length,
        );
    }
    writer
}
