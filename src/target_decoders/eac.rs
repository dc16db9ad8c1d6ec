//! Reading EAC R11.

use std::array;

use crate::tables::eac::MODIFIERS;

/// Row by row, where 1.0 is full scale.
pub fn decode(block: [u8; 8], signed: bool) -> [f32; 16] {
    let bits = u64::from_be_bytes(block);
    let (base, lowest, highest) = match signed {
        true => (8 * i32::from(block[0] as i8).max(-127), -1023, 1023),
        false => (8 * i32::from(block[0]) + 4, 0, 2047),
    };
    let (scale, table) = ((8 * i32::from(block[1] >> 4)).max(1), MODIFIERS[usize::from(block[1] & 15)]);
    array::from_fn(|texel| {
        let index = (bits >> (45 - 3 * (texel % 4 * 4 + texel / 4)) & 7) as usize;
        let modifier = if index < 4 { -1 - table[index] } else { table[index - 4] };
        (base + modifier * scale).clamp(lowest, highest) as f32 / highest as f32
    })
}
