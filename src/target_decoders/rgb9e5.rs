//! Reading RGB9E5.

/// Its red, green and blue.
pub fn decode(texel: [u8; 4]) -> [f32; 3] {
    let word = u32::from_le_bytes(texel);
    let unit = 2f32.powi((word >> 27) as i32 - 24);
    [0, 9, 18].map(|shift| (word >> shift & 511) as f32 * unit)
}
