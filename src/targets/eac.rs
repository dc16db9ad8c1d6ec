//! Reading EAC R11.

use std::array;

/// Entries 4 to 7 of each table. Entries 0 to 3 are their complements: `-1 - modifier`.
#[rustfmt::skip]
pub(crate) const MODIFIERS: [[i32; 4]; 16] = [
    [2, 5, 8, 14], [2, 6, 9, 12], [1, 4, 7, 12], [1, 3, 5, 12],
    [2, 5, 7, 11], [2, 6, 8, 10], [3, 6, 7, 10], [2, 4, 7, 10],
    [1, 5, 7, 9],  [1, 4, 7, 9],  [1, 3, 7, 9],  [1, 4, 6, 9],
    [2, 3, 6, 9],  [0, 1, 2, 9],  [3, 5, 7, 8],  [2, 4, 6, 8],
];

/// Row by row, where 1.0 is full scale.
pub(crate) fn decode(block: [u8; 8], signed: bool) -> [f32; 16] {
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
