//! Texels that bit masks describe, in the many arrangements that the `dds` crate has no format for.

use wgpu::TextureFormat;

#[derive(Clone, Copy)]
pub struct Masks {
    /// Of red, green, blue and alpha. A channel without one is 0, or in alpha 1.
    pub channels: [u128; 4],
    /// How many channels, from red on, are signed.
    pub signed_channels: usize,
    pub texel_bytes: usize,
}

impl Masks {
    /// Channels of these widths, from the low bits on. One alone is grey.
    pub fn side_by_side(widths: &[u32], is_signed: bool) -> Self {
        let (mut channels, mut bits) = ([0; 4], 0);
        for (mask, width) in channels.iter_mut().zip(widths) {
            *mask = ((1 << width) - 1) << bits;
            bits += width;
        }
        let channels = if widths.len() == 1 { [channels[0], channels[0], channels[0], 0] } else { channels };
        Self { channels, signed_channels: if is_signed { 4 } else { 0 }, texel_bytes: bits as usize / 8 }
    }

    pub fn has_alpha(&self) -> bool {
        self.channels[3] != 0
    }

    /// Such as `r5g5b5`, `l4a4` for grey with alpha, or `u5v5b6` where the first two are signed.
    pub fn name(&self) -> String {
        let is_grey = self.channels[0] == self.channels[1];
        let letter = |at: usize| match at {
            0 if is_grey && self.signed_channels == 0 => 'l',
            _ if at < self.signed_channels => ['u', 'v', 'w', 'q'][at],
            _ => ['r', 'g', 'b', 'a'][at],
        };
        let present = (0..4).filter(|&at| self.channels[at] != 0 && !(is_grey && matches!(at, 1 | 2)));
        present.map(|at| format!("{}{}", letter(at), self.channels[at].count_ones())).collect()
    }

    /// Only floats hold signed and unsigned channels side by side, or more than 16 bits.
    pub fn texel_format(&self, may_be_floats: bool) -> TextureFormat {
        match self.channels.iter().map(|mask| mask.count_ones()).max().unwrap_or(0) {
            bits if may_be_floats && (bits > 16 || self.signed_channels > 0) => TextureFormat::Rgba32Float,
            9.. => TextureFormat::Rgba16Unorm,
            _ => TextureFormat::Rgba8Unorm,
        }
    }

    /// To a [`Self::texel_format`]. Unless that has floats, -1..1 becomes 0..1.
    pub fn unpack(&self, stored: &[u8], format: TextureFormat) -> Vec<u8> {
        let mut texels = Vec::new();
        for texel in stored.chunks_exact(self.texel_bytes) {
            let word = texel.iter().rfold(0, |word, &byte| word << 8 | u128::from(byte));
            for (at, mask) in self.channels.into_iter().enumerate() {
                let is_signed = mask != 0 && at < self.signed_channels;
                let value =
                    if mask == 0 { f64::from(u8::from(at == 3)) } else { read(word, mask, is_signed) };
                let share = if is_signed { 0.5 * value + 0.5 } else { value };
                match format {
                    TextureFormat::Rgba32Float => texels.extend((value as f32).to_le_bytes()),
                    TextureFormat::Rgba16Unorm => {
                        texels.extend(((share * 65535.0 + 0.5) as u16).to_le_bytes())
                    }
                    _ => texels.push((share * 255.0 + 0.5) as u8),
                }
            }
        }
        texels
    }
}

/// As a sampler reads a normalised value.
fn read(word: u128, mask: u128, is_signed: bool) -> f64 {
    let [value, largest] = [word & mask, mask].map(|bits| f64::from((bits >> mask.trailing_zeros()) as u32));
    if !is_signed {
        return value / largest;
    }
    let largest_positive = (largest / 2.0).floor().max(1.0);
    let value = if value > largest_positive { value - largest - 1.0 } else { value };
    (value / largest_positive).max(-1.0)
}
