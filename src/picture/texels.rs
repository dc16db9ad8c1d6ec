//! Reading texels as a sampler would.

use half::f16;
use wgpu::TextureFormat;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Storage {
    Unorm8,
    Snorm8,
    Unorm16,
    Snorm16,
    Float16,
    Float32,
}

impl Storage {
    pub fn of(format: TextureFormat) -> Option<Self> {
        use TextureFormat::*;
        Some(match format {
            R8Unorm | Rg8Unorm | Rgba8Unorm | Rgba8UnormSrgb => Self::Unorm8,
            R8Snorm | Rg8Snorm | Rgba8Snorm => Self::Snorm8,
            R16Unorm | Rg16Unorm | Rgba16Unorm => Self::Unorm16,
            R16Snorm | Rg16Snorm | Rgba16Snorm => Self::Snorm16,
            R16Float | Rg16Float | Rgba16Float => Self::Float16,
            R32Float | Rg32Float | Rgba32Float => Self::Float32,
            _ => return None,
        })
    }

    pub fn bytes(self) -> usize {
        match self {
            Self::Unorm8 | Self::Snorm8 => 1,
            Self::Float32 => 4,
            _ => 2,
        }
    }

    pub fn is_signed(self) -> bool {
        matches!(self, Self::Snorm8 | Self::Snorm16)
    }

    pub fn is_hdr(self) -> bool {
        matches!(self, Self::Float16 | Self::Float32)
    }

    /// sRGB stays encoded.
    pub fn sample(self, texel: &[u8]) -> [f32; 4] {
        let mut color = [0.0, 0.0, 0.0, 1.0];
        for (value, bytes) in color.iter_mut().zip(texel.chunks_exact(self.bytes())) {
            *value = match self {
                Self::Unorm8 => f32::from(bytes[0]) / 255.0,
                Self::Snorm8 => (f32::from(bytes[0] as i8) / 127.0).max(-1.0),
                Self::Unorm16 => f32::from(u16::from_le_bytes([bytes[0], bytes[1]])) / 65535.0,
                Self::Snorm16 => (f32::from(i16::from_le_bytes([bytes[0], bytes[1]])) / 32767.0).max(-1.0),
                Self::Float16 => f16::from_le_bytes([bytes[0], bytes[1]]).to_f32(),
                Self::Float32 => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]),
            };
        }
        color
    }
}
