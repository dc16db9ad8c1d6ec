//! From texels as stored to colours as their author meant them.

use bcn_wgpu::{AlphaMode, Channel, ColorSpace, DecodeOptions, Format, Metadata};
use half::f16;
use wgpu::TextureFormat;

pub const FACE_NAMES: [&str; 6] = ["px", "nx", "py", "ny", "pz", "nz"];

pub type Rgba = [f32; 4];

#[derive(Clone, Copy, PartialEq)]
enum Storage {
    Unorm8,
    Snorm8,
    Unorm16,
    Snorm16,
    Float16,
}

/// The picture rules for one texture.
#[derive(Clone, Copy)]
pub struct Look {
    storage: Storage,
    stored_channels: usize,
    swizzle: Option<[Channel; 4]>,
    alpha_mode: AlphaMode,
    is_srgb: bool,
    normal_z: bool,
    gain: f32,
}

impl Look {
    pub fn new(format: Format, options: DecodeOptions, metadata: &Metadata) -> Self {
        use TextureFormat::*;
        let texels = format.decoded_format(metadata.color_space, options);
        let storage = match texels {
            R8Snorm | Rg8Snorm => Storage::Snorm8,
            R16Unorm | Rg16Unorm => Storage::Unorm16,
            R16Snorm | Rg16Snorm => Storage::Snorm16,
            Rgba16Float => Storage::Float16,
            _ => Storage::Unorm8,
        };
        Self {
            storage,
            stored_channels: texels.components().into(),
            swizzle: metadata.swizzle,
            alpha_mode: metadata.alpha_mode,
            is_srgb: metadata.color_space == ColorSpace::Srgb,
            normal_z: false,
            gain: 1.0,
        }
    }

    /// `exposure` is in stops, for BC6H. `normal_z` fills the blue of BC5.
    pub fn adjusted(self, exposure: f32, normal_z: bool) -> Self {
        Self { gain: exposure.exp2(), normal_z: normal_z && self.stored_channels == 2, ..self }
    }

    pub fn is_hdr(&self) -> bool {
        self.storage == Storage::Float16
    }

    pub fn is_srgb(&self) -> bool {
        self.is_srgb
    }

    pub fn has_16_bits(&self) -> bool {
        matches!(self.storage, Storage::Unorm16 | Storage::Snorm16)
    }

    pub fn is_grey(&self) -> bool {
        self.stored_channels == 1 && self.swizzle.is_none()
    }

    pub fn has_alpha(&self) -> bool {
        self.swizzle.is_some() || (self.stored_channels == 4 && !self.is_hdr())
    }

    /// Whether [`Look::display`] gives the stored RGBA8 back.
    pub fn is_as_stored(&self) -> bool {
        let keeps_alpha = !matches!(self.alpha_mode, AlphaMode::Premultiplied | AlphaMode::Opaque);
        self.stored_channels == 4 && !self.is_hdr() && self.swizzle.is_none() && keeps_alpha
    }

    /// A texel as a sampler would return it, but with sRGB left encoded.
    pub fn sample(&self, texel: &[u8]) -> Rgba {
        let pair = |channel: usize| [texel[2 * channel], texel[2 * channel + 1]];
        let mut color = [0.0, 0.0, 0.0, 1.0];
        for (channel, value) in color.iter_mut().enumerate().take(self.stored_channels) {
            *value = match self.storage {
                Storage::Unorm8 => f32::from(texel[channel]) / 255.0,
                Storage::Snorm8 => f32::from(texel[channel] as i8) / 127.0,
                Storage::Unorm16 => f32::from(u16::from_le_bytes(pair(channel))) / 65535.0,
                Storage::Snorm16 => f32::from(i16::from_le_bytes(pair(channel))) / 32767.0,
                Storage::Float16 => f16::from_le_bytes(pair(channel)).to_f32(),
            };
        }
        color
    }

    /// For a screen: every channel in 0..1, and alpha not premultiplied.
    pub fn display(&self, sample: Rgba) -> Rgba {
        let mut color = self.with_normal_z(sample);
        if self.is_hdr() {
            color[..3].iter_mut().for_each(|value| *value = encode_srgb(tone_map(*value * self.gain)));
        } else if self.is_signed() {
            let channels = self.stored_channels + usize::from(self.normal_z);
            color[..channels].iter_mut().for_each(|value| *value = *value * 0.5 + 0.5);
        }
        let mut color = self.arranged(color);
        let alpha = color[3];
        if self.alpha_mode == AlphaMode::Premultiplied && alpha > 0.0 {
            color[..3].iter_mut().for_each(|value| *value = (*value / alpha).min(1.0));
        }
        color
    }

    /// For EXR: linear, with signed and HDR values as they are.
    pub fn linear(&self, sample: Rgba) -> Rgba {
        let mut color = self.with_normal_z(sample);
        if self.is_srgb {
            color[..3].iter_mut().for_each(|value| *value = decode_srgb(*value));
        }
        self.arranged(color)
    }

    fn is_signed(&self) -> bool {
        matches!(self.storage, Storage::Snorm8 | Storage::Snorm16)
    }

    /// Z is stored as X and Y are: as it is if they are signed, otherwise mapped to 0..1.
    fn with_normal_z(&self, [red, green, blue, alpha]: Rgba) -> Rgba {
        let z = |x: f32, y: f32| (1.0 - x * x - y * y).max(0.0).sqrt();
        let blue = match (self.normal_z, self.is_signed()) {
            (false, _) => blue,
            (true, true) => z(red, green),
            (true, false) => z(2.0 * red - 1.0, 2.0 * green - 1.0) * 0.5 + 0.5,
        };
        [red, green, blue, alpha]
    }

    fn arranged(&self, [red, green, blue, alpha]: Rgba) -> Rgba {
        let alpha = if self.alpha_mode == AlphaMode::Opaque { 1.0 } else { alpha };
        let pick = |channel| match channel {
            Channel::Red => red,
            Channel::Green => green,
            Channel::Blue => blue,
            Channel::Alpha => alpha,
            Channel::One => 1.0,
            _ => 0.0,
        };
        match self.swizzle {
            Some(channels) => channels.map(pick),
            None if self.is_grey() => [red, red, red, alpha],
            None => [red, green, blue, alpha],
        }
    }
}

pub fn to_8_bits(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}

/// Near linear in the shadows, and never clips. Negative light shows as black.
fn tone_map(light: f32) -> f32 {
    1.0 - (-light.max(0.0)).exp()
}

fn encode_srgb(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { linear * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

fn decode_srgb(encoded: f32) -> f32 {
    if encoded <= 0.040_45 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}
