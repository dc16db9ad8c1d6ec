//! The block formats, and the texel formats that they decode to.

mod codec;

use std::{fmt, str::FromStr};

use wgpu::TextureFormat;

use crate::compat::is_srgb;
use crate::error::Error;

pub(crate) use codec::{Codec, SUBMISSION_COST};

/// A block-compressed format. sRGB is not part of it: see [`ColorSpace`].
///
/// It prints and parses as its short name: `bc1`, `bc1rgb`, `bc2`, `bc3`, `bc4u`, `bc4s`, `bc5u`,
/// `bc5s`, `bc6hu`, `bc6hs`, `bc7`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Format {
    /// RGB with one-bit alpha (DXT1).
    Bc1,
    /// BC1 whose transparent entry is opaque black, as OpenGL and Vulkan define it.
    Bc1Rgb,
    /// RGB with four-bit alpha (DXT2, DXT3).
    Bc2,
    /// RGB with interpolated alpha (DXT4, DXT5).
    Bc3,
    /// One unsigned channel.
    Bc4Unorm,
    /// One signed channel.
    Bc4Snorm,
    /// Two unsigned channels.
    Bc5Unorm,
    /// Two signed channels.
    Bc5Snorm,
    /// Unsigned half-float RGB.
    Bc6hUfloat,
    /// Signed half-float RGB.
    Bc6hFloat,
    /// RGB or RGBA, in eight modes.
    Bc7,
}

/// How a sampler is to read colour. The decoded bytes are the same in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColorSpace {
    /// As stored.
    #[default]
    Linear,
    /// Converted from sRGB. Only BC1, BC2, BC3 and BC7 have this form; the others ignore it.
    Srgb,
}

/// Which texel format to decode to. A format that has no such output takes its default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Output {
    /// R8 for BC4, RG8 for BC5, RGBA16 float for BC6H, and RGBA8 for the rest.
    #[default]
    Default,
    /// BC4 and BC5 as 16-bit unorm or snorm. A texture of it needs
    /// [`wgpu::Features::TEXTURE_FORMAT_16BIT_NORM`].
    Norm16,
    /// BC4 and BC5 as half floats, which every device can filter.
    Float16,
    /// BC1, BC2, BC3 and BC7 as ASTC 4x4 blocks of 16 bytes, row by row, in place of texels. A texture of
    /// it needs [`wgpu::Features::TEXTURE_COMPRESSION_ASTC`].
    ///
    /// This is **not exact**, and its bytes may improve between releases. The kernels and the CPU give
    /// the same ones.
    Astc,
    /// BC4 and BC5 as blocks of EAC R11 and RG11, of the same size and sign. A texture of it needs
    /// [`wgpu::Features::TEXTURE_COMPRESSION_ETC2`]. Like [`Output::Astc`], it is not exact and may improve.
    Eac,
    /// BC6H as ASTC 4x4 HDR blocks of 16 bytes, in which negative values become 0. A texture of it needs
    /// [`wgpu::Features::TEXTURE_COMPRESSION_ASTC_HDR`]. Like [`Output::Astc`], it is not exact and may improve.
    AstcHdr,
    /// BC6H as texels of 4 bytes, rounded to nearest under a shared exponent. Negative values become 0, and
    /// those above 65,408 that. Every device can filter it, at any size.
    Rgb9e5,
}

impl Output {
    /// Every output.
    pub const ALL: &'static [Self] =
        &[Self::Default, Self::Norm16, Self::Float16, Self::Astc, Self::Eac, Self::AstcHdr, Self::Rgb9e5];
}

impl fmt::Display for Output {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Default => "default",
            Self::Norm16 => "norm16",
            Self::Float16 => "float16",
            Self::Astc => "astc",
            Self::Eac => "eac",
            Self::AstcHdr => "astc-hdr",
            Self::Rgb9e5 => "rgb9e5",
        })
    }
}

/// The choices that decide the bytes of decoded texels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct DecodeOptions {
    output: Output,
}

impl DecodeOptions {
    /// The default output of every format.
    pub const fn new() -> Self {
        Self { output: Output::Default }
    }

    /// Chooses the texel format.
    #[must_use]
    pub const fn output(mut self, output: Output) -> Self {
        self.output = output;
        self
    }
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Self] = &[
        Self::Bc1,
        Self::Bc1Rgb,
        Self::Bc2,
        Self::Bc3,
        Self::Bc4Unorm,
        Self::Bc4Snorm,
        Self::Bc5Unorm,
        Self::Bc5Snorm,
        Self::Bc6hUfloat,
        Self::Bc6hFloat,
        Self::Bc7,
    ];

    const fn name_and_wgpu(self) -> (&'static str, TextureFormat) {
        match self {
            Self::Bc1 => ("bc1", TextureFormat::Bc1RgbaUnorm),
            Self::Bc1Rgb => ("bc1rgb", TextureFormat::Bc1RgbaUnorm),
            Self::Bc2 => ("bc2", TextureFormat::Bc2RgbaUnorm),
            Self::Bc3 => ("bc3", TextureFormat::Bc3RgbaUnorm),
            Self::Bc4Unorm => ("bc4u", TextureFormat::Bc4RUnorm),
            Self::Bc4Snorm => ("bc4s", TextureFormat::Bc4RSnorm),
            Self::Bc5Unorm => ("bc5u", TextureFormat::Bc5RgUnorm),
            Self::Bc5Snorm => ("bc5s", TextureFormat::Bc5RgSnorm),
            Self::Bc6hUfloat => ("bc6hu", TextureFormat::Bc6hRgbUfloat),
            Self::Bc6hFloat => ("bc6hs", TextureFormat::Bc6hRgbFloat),
            Self::Bc7 => ("bc7", TextureFormat::Bc7RgbaUnorm),
        }
    }

    /// The size of one block of 4x4 texels: 8 or 16.
    pub const fn block_bytes(self) -> u32 {
        match self {
            Self::Bc1 | Self::Bc1Rgb | Self::Bc4Unorm | Self::Bc4Snorm => 8,
            _ => 16,
        }
    }

    /// The format and colour space of a wgpu BC format, and `None` for any other.
    pub fn from_wgpu(format: TextureFormat) -> Option<(Self, ColorSpace)> {
        let linear = format.remove_srgb_suffix();
        let found = Self::ALL.iter().find(|ours| ours.name_and_wgpu().1 == linear)?;
        let color_space = if is_srgb(format) { ColorSpace::Srgb } else { ColorSpace::Linear };
        Some((*found, color_space))
    }

    /// The compressed wgpu format. wgpu has no [`Format::Bc1Rgb`], so that one gives BC1 with alpha.
    pub fn to_wgpu(self, color_space: ColorSpace) -> TextureFormat {
        color_space.label(self.name_and_wgpu().1)
    }

    /// The wgpu format of the decoded texels, or of the transcoded blocks.
    pub fn decoded_format(self, color_space: ColorSpace, options: DecodeOptions) -> TextureFormat {
        color_space.label(Codec::new(self, options).texture_format())
    }

    /// Whether this format has that output. Otherwise asking for it gives the default.
    pub fn has_output(self, output: Output) -> bool {
        match output {
            Output::Default => true,
            // They consist of ramps alone, and hold more than 8 bits.
            Output::Norm16 | Output::Float16 => self.is_ramps(),
            _ => self.targets().contains(&output),
        }
    }

    /// The outputs that give up exactness for memory, from the smallest up.
    pub fn targets(self) -> &'static [Output] {
        match self {
            _ if self.is_ramps() => &[Output::Eac],
            _ if self.is_bc6h() => &[Output::AstcHdr, Output::Rgb9e5],
            _ => &[Output::Astc],
        }
    }

    pub(crate) const fn is_signed(self) -> bool {
        matches!(self, Self::Bc4Snorm | Self::Bc5Snorm | Self::Bc6hFloat)
    }

    pub(crate) const fn is_bc6h(self) -> bool {
        matches!(self, Self::Bc6hUfloat | Self::Bc6hFloat)
    }

    /// Whether this is BC6H or BC7, which OpenGL calls BPTC.
    pub(crate) const fn is_bptc(self) -> bool {
        self.is_bc6h() || matches!(self, Self::Bc7)
    }

    /// Whether this is BC4 or BC5.
    pub(crate) const fn is_ramps(self) -> bool {
        matches!(self, Self::Bc4Unorm | Self::Bc4Snorm | Self::Bc5Unorm | Self::Bc5Snorm)
    }

    pub(crate) fn has_srgb(self) -> bool {
        is_srgb(self.to_wgpu(ColorSpace::Srgb))
    }
}

impl ColorSpace {
    fn label(self, format: TextureFormat) -> TextureFormat {
        match self {
            Self::Linear => format,
            Self::Srgb => format.add_srgb_suffix(),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name_and_wgpu().0)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let mut formats = Self::ALL.iter().copied();
        formats
            .find(|format| format.name_and_wgpu().0.eq_ignore_ascii_case(name))
            .ok_or_else(|| Error::UnsupportedFormat { name: format!("\"{}\"", name.escape_debug()) })
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Format {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Format {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
