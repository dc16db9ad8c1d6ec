//! Reading EAC: R11, and the alpha of ETC2.

use std::array;

use crate::tables::eac::MODIFIERS;

/// Row by row, where 1.0 is full scale.
pub fn decode(block: [u8; 8], signed: bool) -> [f32; 16] {
    let (base, lowest, highest) = match signed {
        true => (8 * i32::from(block[0] as i8).max(-127), -1023, 1023),
        false => (8 * i32::from(block[0]) + 4, 0, 2047),
    };
    let scale = (8 * i32::from(block[1] >> 4)).max(1);
    modifiers(block).map(|modifier| (base + modifier * scale).clamp(lowest, highest) as f32 / highest as f32)
}

/// Row by row.
pub fn decode_alpha(block: [u8; 8]) -> [u8; 16] {
    let (base, multiplier) = (i32::from(block[0]), i32::from(block[1] >> 4));
    modifiers(block).map(|modifier| (base + modifier * multiplier).clamp(0, 255) as u8)
}

fn modifiers(block: [u8; 8]) -> [i32; 16] {
    let (bits, table) = (u64::from_be_bytes(block), MODIFIERS[usize::from(block[1] & 15)]);
    array::from_fn(|texel| {
        let index = (bits >> (45 - 3 * (texel % 4 * 4 + texel / 4)) & 7) as usize;
        if index < 4 { -1 - table[index] } else { table[index - 4] }
    })
}
