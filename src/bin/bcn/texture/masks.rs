//! Old DDS texels that bit masks describe, in the many arrangements that have no format of their own.

use dds::header::{MaskPixelFormat, PixelFormatFlags};

#[derive(Clone, Copy)]
pub struct Masks {
    /// Of red, green, blue and alpha. A channel without one is 0, or in alpha 1.
    channels: [u32; 4],
    pub texel_bytes: usize,
}

impl Masks {
    /// Gives nothing for signed or YUV texels.
    pub fn new(format: &MaskPixelFormat) -> Option<Self> {
        let has = |flags| format.flags.intersects(flags);
        let colors = match () {
            _ if has(PixelFormatFlags::LUMINANCE) => [format.r_bit_mask; 3],
            _ if has(PixelFormatFlags::RGB) => [format.r_bit_mask, format.g_bit_mask, format.b_bit_mask],
            _ if has(PixelFormatFlags::ALPHA) => [0; 3],
            _ => return None,
        };
        let has_alpha = has(PixelFormatFlags::ALPHAPIXELS | PixelFormatFlags::ALPHA);
        let channels = [colors[0], colors[1], colors[2], if has_alpha { format.a_bit_mask } else { 0 }];
        (channels != [0; 4])
            .then_some(Self { channels, texel_bytes: u32::from(format.rgb_bit_count) as usize / 8 })
    }

    pub fn has_alpha(&self) -> bool {
        self.channels[3] != 0
    }

    pub fn is_deep(&self) -> bool {
        self.channels.iter().any(|mask| mask.count_ones() > 8)
    }

    /// Such as `r5g5b5`, or `l4a4` for grey with alpha.
    pub fn name(&self) -> String {
        let letters = if self.channels[0] == self.channels[1] { "l  a" } else { "rgba" };
        let present = letters.chars().zip(self.channels).filter(|&(letter, mask)| letter != ' ' && mask != 0);
        present.map(|(letter, mask)| format!("{letter}{}", mask.count_ones())).collect()
    }

    /// To RGBA of 8 bits, or of 16 if the masks are deep.
    pub fn unpack(&self, stored: &[u8]) -> Vec<u8> {
        let (value_bytes, one) = if self.is_deep() { (2, 0xFFFF) } else { (1, 0xFF) };
        let mut texels = Vec::with_capacity(stored.len() / self.texel_bytes * 4 * value_bytes);
        for texel in stored.chunks_exact(self.texel_bytes) {
            let word = texel.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
            for (mask, absent) in self.channels.map(u64::from).into_iter().zip([0, 0, 0, one]) {
                let value = ((word & mask) * one + mask / 2).checked_div(mask).unwrap_or(absent);
                texels.extend(&value.to_le_bytes()[..value_bytes]);
            }
        }
        texels
    }
}
