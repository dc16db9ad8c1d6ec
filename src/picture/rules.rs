//! From texels as stored to colours as their author meant them.

use ::image::DynamicImage::*;
use ::image::metadata::Orientation;
use ::image::{ColorType, DynamicImage, ImageBuffer};
use wgpu::TextureFormat;

use super::options::PictureOptions;
use super::texels::Storage;
use crate::error::{Error, Result};
use crate::format::ColorSpace;
use crate::image::Image;
use crate::metadata::{AlphaMode, Channel, Metadata};

type Rgba = [f32; 4];

/// The picture rules for one texture, for a caller who decodes by itself: on the GPU, or a strip at a time.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    storage: Storage,
    channels: usize,
    file_swizzle: Option<[Channel; 4]>,
    alpha_mode: AlphaMode,
    is_srgb: bool,
    turns_over: bool,
    right_to_left: bool,
    gain: f32,
    options: PictureOptions,
}

impl Rules {
    /// For an image's texels in [`PictureOptions::decode_options`].
    pub fn of_image(image: &Image<'_>, options: PictureOptions) -> Self {
        let (format, metadata) = (image.layout().format(), image.metadata());
        let rules = Self::new(
            format.decoded_format(metadata.color_space, options.decode_options()),
            metadata,
            options,
        );
        let rules = rules.expect("every exact output has rules");
        Self { alpha_mode: if format.is_bc6h() { AlphaMode::Opaque } else { rules.alpha_mode }, ..rules }
    }

    /// For texels of one, two or four channels that are normalised in 8 or 16 bits, or are floats. Any
    /// other format gives `None`.
    #[doc(hidden)] // For the tool's uncompressed files and reports.
    pub fn new(texels: TextureFormat, metadata: &Metadata, mut options: PictureOptions) -> Option<Self> {
        let channels = texels.components().into();
        options.normal_in_alpha &= channels == 4;
        options.normal_z &= channels == 2;
        Some(Self {
            storage: Storage::of(texels)?,
            channels,
            file_swizzle: metadata.swizzle.filter(|_| !options.normal_in_alpha),
            alpha_mode: if options.normal_in_alpha { AlphaMode::Opaque } else { metadata.alpha_mode },
            is_srgb: metadata.color_space == ColorSpace::Srgb && !options.normal_in_alpha,
            turns_over: metadata.bottom_up != options.flip,
            right_to_left: metadata.right_to_left,
            gain: options.exposure.exp2(),
            options,
        })
    }

    /// Of the pictures that [`Rules::apply`] gives.
    pub fn color_type(&self) -> ColorType {
        let is_swizzled = self.file_swizzle.or(self.options.swizzle).is_some();
        let has_no_alpha =
            self.alpha_mode == AlphaMode::Opaque && (self.storage.is_hdr() || !self.options.linear);
        let has_alpha = is_swizzled || (self.channels == 4 && !has_no_alpha);
        let has_16_bits = match self.storage {
            Storage::Unorm8 | Storage::Snorm8 => false,
            Storage::Unorm16 | Storage::Snorm16 => self.options.precise,
            _ => self.options.precise_floats || (self.options.precise && self.options.skips_tone_map),
        };
        match (has_alpha, self.channels, has_16_bits) {
            (true, ..) if self.options.linear => ColorType::Rgba32F,
            _ if self.options.linear => ColorType::Rgb32F,
            (true, _, true) => ColorType::Rgba16,
            (true, _, false) => ColorType::Rgba8,
            (false, 1, true) => ColorType::L16,
            (false, 1, false) => ColorType::L8,
            (false, _, true) => ColorType::Rgb16,
            (false, _, false) => ColorType::Rgb8,
        }
    }

    /// Whether those pictures are known to be in sRGB.
    pub fn is_srgb(&self) -> bool {
        !self.options.linear && (self.is_srgb || (self.storage.is_hdr() && !self.options.skips_tone_map))
    }

    /// Whether the last stored row is the picture's first, so that strips must come in reverse.
    pub fn turns_over(&self) -> bool {
        self.turns_over
    }

    /// The picture of whole rows of texels.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`] if they are not whole rows of this width, and [`Error::OutOfMemory`].
    pub fn apply(&self, texels: Vec<u8>, width: u32) -> Result<DynamicImage> {
        let row_bytes = width as usize * self.texel_bytes();
        let height = texels.len().checked_div(row_bytes).filter(|height| height * row_bytes == texels.len());
        let not_rows = || Error::mismatch(format!("the texels are not whole rows of {width}"));
        let height = height.and_then(|height| u32::try_from(height).ok()).ok_or_else(not_rows)?;

        let shorts = |texels: &[u8]| self.convert(texels, |value| (f64::from(value) * 65535.0 + 0.5) as u16);
        let floats = |texels: &[u8]| self.convert(texels, |value| value);
        let picture = match self.color_type() {
            ColorType::L8 => ImageBuffer::from_raw(width, height, self.bytes(texels)?).map(ImageLuma8),
            ColorType::Rgb8 => ImageBuffer::from_raw(width, height, self.bytes(texels)?).map(ImageRgb8),
            ColorType::Rgba8 => ImageBuffer::from_raw(width, height, self.bytes(texels)?).map(ImageRgba8),
            ColorType::L16 => ImageBuffer::from_raw(width, height, shorts(&texels)?).map(ImageLuma16),
            ColorType::Rgb16 => ImageBuffer::from_raw(width, height, shorts(&texels)?).map(ImageRgb16),
            ColorType::Rgba16 => ImageBuffer::from_raw(width, height, shorts(&texels)?).map(ImageRgba16),
            ColorType::Rgb32F => ImageBuffer::from_raw(width, height, floats(&texels)?).map(ImageRgb32F),
            _ => ImageBuffer::from_raw(width, height, floats(&texels)?).map(ImageRgba32F),
        };
        let mut picture = picture.ok_or_else(not_rows)?;
        picture.apply_orientation(match (self.turns_over, self.right_to_left) {
            (false, false) => Orientation::NoTransforms,
            (true, false) => Orientation::FlipVertical,
            (false, true) => Orientation::FlipHorizontal,
            (true, true) => Orientation::Rotate180,
        });
        Ok(picture)
    }

    /// The picture's colour for what a sampler returns, with sRGB left encoded.
    #[doc(hidden)] // For the tool's reports.
    pub fn color(&self, sample: [f32; 4]) -> [f32; 4] {
        let color = self.with_normal_z(sample);
        let color = if self.options.linear { self.linear(color) } else { self.display(color) };
        self.options.swizzle.map_or(color, |channels| swizzled(color, channels))
    }

    fn texel_bytes(&self) -> usize {
        self.channels * self.storage.bytes()
    }

    fn bytes(&self, texels: Vec<u8>) -> Result<Vec<u8>> {
        let is_as_stored = self.storage == Storage::Unorm8
            && usize::from(self.color_type().channel_count()) == self.channels
            && self.file_swizzle.or(self.options.swizzle).is_none()
            && self.alpha_mode != AlphaMode::Premultiplied;
        if is_as_stored { Ok(texels) } else { self.convert(&texels, |value| (value * 255.0 + 0.5) as u8) }
    }

    fn convert<Value>(&self, texels: &[u8], store: impl Fn(f32) -> Value) -> Result<Vec<Value>> {
        let (texels, count) =
            (texels.chunks_exact(self.texel_bytes()), self.color_type().channel_count().into());
        let (mut values, length) = (Vec::new(), texels.len().saturating_mul(count));
        let bytes = length as u64 * size_of::<Value>() as u64;
        values.try_reserve_exact(length).map_err(|_| Error::OutOfMemory { bytes })?;
        for texel in texels {
            values.extend(self.color(self.storage.sample(texel))[..count].iter().map(|&value| store(value)));
        }
        Ok(values)
    }

    /// For a screen: every channel in 0..1, and alpha not premultiplied.
    fn display(&self, mut color: Rgba) -> Rgba {
        if self.storage.is_hdr() {
            let gain = self.gain / self.coverage(self.arranged(color));
            let shown = |light: f32| {
                if self.options.skips_tone_map { light.clamp(0.0, 1.0) } else { encode_srgb(tone_map(light)) }
            };
            color[..3].iter_mut().for_each(|value| *value = shown(*value * gain));
            return self.arranged(color);
        }
        if self.storage.is_signed() {
            let channels = self.channels + usize::from(self.options.normal_z);
            color[..channels].iter_mut().for_each(|value| *value = *value * 0.5 + 0.5);
        }
        let mut color = self.arranged(color);
        let coverage = self.coverage(color);
        if coverage < 1.0 {
            // It is light that was multiplied, and not its sRGB code.
            let straight = |value| {
                if self.is_srgb { encode_srgb(decode_srgb(value) / coverage) } else { value / coverage }
            };
            color[..3].iter_mut().for_each(|value| *value = straight(*value).min(1.0));
        }
        color
    }

    /// What the colour has been multiplied by, where that can be undone.
    fn coverage(&self, [.., alpha]: Rgba) -> f32 {
        if self.alpha_mode == AlphaMode::Premultiplied && alpha > 0.0 { alpha } else { 1.0 }
    }

    fn linear(&self, mut color: Rgba) -> Rgba {
        if self.is_srgb {
            color[..3].iter_mut().for_each(|value| *value = decode_srgb(*value));
        }
        self.arranged(color)
    }

    /// Z is stored as X and Y are: as it is if they are signed, otherwise mapped to 0..1.
    fn with_normal_z(&self, color @ [red, green, _, alpha]: Rgba) -> Rgba {
        if !self.options.normal_z && !self.options.normal_in_alpha {
            return color;
        }
        let (x, y) = (if self.options.normal_in_alpha { alpha } else { red }, green);
        let z = |x: f32, y: f32| (1.0 - x * x - y * y).max(0.0).sqrt();
        [
            x,
            y,
            if self.storage.is_signed() { z(x, y) } else { z(2.0 * x - 1.0, 2.0 * y - 1.0) * 0.5 + 0.5 },
            1.0,
        ]
    }

    fn arranged(&self, [red, green, blue, alpha]: Rgba) -> Rgba {
        let alpha = if self.alpha_mode == AlphaMode::Opaque { 1.0 } else { alpha };
        match self.file_swizzle {
            Some(channels) => swizzled([red, green, blue, alpha], channels),
            None if self.channels == 1 => [red, red, red, alpha],
            None => [red, green, blue, alpha],
        }
    }
}

fn swizzled([red, green, blue, alpha]: Rgba, channels: [Channel; 4]) -> Rgba {
    channels.map(|channel| match channel {
        Channel::Red => red,
        Channel::Green => green,
        Channel::Blue => blue,
        Channel::Alpha => alpha,
        Channel::Zero => 0.0,
        Channel::One => 1.0,
    })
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
