//! The control: what the device returns for uncompressed textures of known texels.
//!
//! It shows that our way of reading works. It also tells what the device does to any 8-bit, sRGB or
//! half value on its way to a shader, which is then not held against its BC decoder.

use half::f16;
use wgpu::TextureFormat;

use super::sampler::Sampler;
use crate::error::Result;
use crate::format::{ColorSpace, Format};

#[derive(Debug)]
pub(super) struct Calibration {
    /// What each 8-bit code reads as.
    unorm: Vec<f32>,
    srgb: Vec<f32>,
    /// What each half reads as, by its bits.
    halves: Vec<f32>,
}

impl Calibration {
    /// `None` if the control textures do not read back as what they hold.
    pub async fn measure(sampler: &Sampler<'_>) -> Result<Option<Self>> {
        let codes: Vec<u8> = (0..=255).flat_map(|code| [code; 4]).collect();
        let halves: Vec<u8> = (0..=u16::MAX).flat_map(u16::to_le_bytes).collect();
        let reds = |texels: Vec<[f32; 4]>| texels.iter().map(|texel| texel[0]).collect();
        let measured = Self {
            unorm: reds(sampler.read(TextureFormat::Rgba8Unorm, [16, 16], &codes, 64).await?),
            srgb: reds(sampler.read(TextureFormat::Rgba8UnormSrgb, [16, 16], &codes, 64).await?),
            halves: sampler
                .read(TextureFormat::Rgba16Float, [128, 128], &halves, 1024)
                .await?
                .into_flattened(),
        };
        Ok(Some(measured).filter(Self::is_sound))
    }

    fn is_sound(&self) -> bool {
        let is_code = |code: u8, value: f32| (value * 255.0 - f32::from(code)).abs() < 0.5;
        let is_half = |bits: u16, value: f32| {
            !f16::from_bits(bits).is_normal() || f16::from_bits(bits).to_f32() == value
        };
        // Drivers approximate the sRGB curve, so it need only be near and keep the codes apart.
        let is_srgb = |code: u8, value: f32| (encode_srgb(value) * 255.0 - f32::from(code)).abs() < 4.0;
        (0..=255).zip(&self.unorm).all(|(code, &value)| is_code(code, value))
            && (0..=255).zip(&self.srgb).all(|(code, &value)| is_srgb(code, value))
            && self.srgb.is_sorted_by(|darker, lighter| darker < lighter)
            && (0..=u16::MAX).zip(&self.halves).all(|(bits, &value)| is_half(bits, value))
    }

    /// The value that the BC decoder must have produced for the shader to see `sampled`.
    pub fn undo(&self, format: Format, color_space: ColorSpace, expected: f64, sampled: f32) -> f32 {
        let code_in = |table: &[f32]| {
            table.binary_search_by(|entry| entry.total_cmp(&sampled)).map(|code| code as f32 / 255.0)
        };
        if format.is_bc6h() {
            let control = self.halves[usize::from(f16::from_f64(expected).to_bits())];
            if control.to_bits() == sampled.to_bits() { expected as f32 } else { sampled }
        } else if format.is_ramps() {
            sampled
        } else if color_space == ColorSpace::Srgb {
            // Direct3D allows the conversion half a step, measured on the sRGB side.
            code_in(&self.srgb).unwrap_or_else(|_| (encode_srgb(sampled) * 255.0).round() / 255.0)
        } else {
            code_in(&self.unorm).unwrap_or(sampled)
        }
    }
}

fn encode_srgb(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { linear * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reading_of_zeros_is_not_trusted() {
        let zeros = Calibration { unorm: vec![0.0; 256], srgb: vec![0.0; 256], halves: vec![0.0; 1 << 16] };
        assert!(!zeros.is_sound());
    }
}
