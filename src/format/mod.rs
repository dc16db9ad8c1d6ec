//! The block formats, and the outputs that they can become.

mod cell;
mod codec;
mod names;
mod output;
mod output_table;

use std::sync::LazyLock;
use std::{fmt, str::FromStr};

use wgpu::TextureFormat;

use crate::compat::is_srgb;
use crate::error::Error;
use names::named;

pub use cell::{Cell, HasCells};
pub(crate) use cell::{check_pitch, strided_bytes};
pub(crate) use codec::{Codec, SUBMISSION_COST};
pub use names::{CellFormat, ColorSpace};
pub use output::{DecodeOptions, Output};
pub(crate) use output_table::Encoding;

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

    /// Its short name, and its names in wgpu, WebGPU, Vulkan, Direct3D, OpenGL and Metal.
    #[rustfmt::skip]
    const fn row(self) -> &'static (&'static str, CellFormat) {
        use TextureFormat::*;
        const ROWS: [(&str, CellFormat); 11] = [
            ("bc1", named(Bc1RgbaUnorm, "bc1-rgba-unorm", &[133, 134], &[71, 72], &[0x83F1, 0x8C4D], &[130, 131])),
            ("bc1rgb", named(Bc1RgbaUnorm, "bc1-rgba-unorm", &[131, 132], &[], &[0x83F0, 0x8C4C], &[])),
            ("bc2", named(Bc2RgbaUnorm, "bc2-rgba-unorm", &[135, 136], &[74, 75], &[0x83F2, 0x8C4E], &[132, 133])),
            ("bc3", named(Bc3RgbaUnorm, "bc3-rgba-unorm", &[137, 138], &[77, 78], &[0x83F3, 0x8C4F], &[134, 135])),
            ("bc4u", named(Bc4RUnorm, "bc4-r-unorm", &[139], &[80], &[0x8DBB], &[140])),
            ("bc4s", named(Bc4RSnorm, "bc4-r-snorm", &[140], &[81], &[0x8DBC], &[141])),
            ("bc5u", named(Bc5RgUnorm, "bc5-rg-unorm", &[141], &[83], &[0x8DBD], &[142])),
            ("bc5s", named(Bc5RgSnorm, "bc5-rg-snorm", &[142], &[84], &[0x8DBE], &[143])),
            ("bc6hu", named(Bc6hRgbUfloat, "bc6h-rgb-ufloat", &[143], &[95], &[0x8E8F], &[151])),
            ("bc6hs", named(Bc6hRgbFloat, "bc6h-rgb-float", &[144], &[96], &[0x8E8E], &[150])),
            ("bc7", named(Bc7RgbaUnorm, "bc7-rgba-unorm", &[145, 146], &[98, 99], &[0x8E8C, 0x8E8D], &[152, 153])),
        ];
        &ROWS[self as usize]
    }

    /// The format of its own blocks in each API, in linear colour.
    pub fn cell_format(self) -> CellFormat {
        self.row().1
    }

    /// The format of what it is decoded or transcoded to in each API, in linear colour.
    pub fn output_cell_format(self, options: DecodeOptions) -> CellFormat {
        *Codec::new(self, options).cell_format()
    }

    /// The format of a texture that holds these blocks as they are.
    ///
    /// Not every API has [`Format::Bc1Rgb`]. So that is native only where no block
    /// [uses the transparent entry](crate::Plane::uses_transparent_entry), and is then [`Format::Bc1`].
    pub fn native_format(self) -> Self {
        if self == Self::Bc1Rgb { Self::Bc1 } else { self }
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
        let found = Self::ALL.iter().find(|ours| ours.cell_format().wgpu == linear)?;
        let color_space = if is_srgb(format) { ColorSpace::Srgb } else { ColorSpace::Linear };
        Some((*found, color_space))
    }

    /// The compressed wgpu format. wgpu has no [`Format::Bc1Rgb`], so that one gives BC1 with alpha.
    pub fn to_wgpu(self, color_space: ColorSpace) -> TextureFormat {
        self.cell_format().in_color_space(color_space).wgpu()
    }

    /// The wgpu format of the decoded texels, or of the transcoded blocks.
    pub fn decoded_format(self, color_space: ColorSpace, options: DecodeOptions) -> TextureFormat {
        self.output_cell_format(options).in_color_space(color_space).wgpu()
    }

    /// Whether this format has that output. Otherwise asking for it gives the default.
    pub fn has_output(self, output: Output) -> bool {
        output.row().form_of(self).is_some()
    }

    /// The outputs that give up exactness for memory, in the order in which
    /// [`TextureOptions::keep_compressed`](crate::TextureOptions::keep_compressed) tries them.
    pub fn targets(self) -> &'static [Output] {
        static TARGETS: LazyLock<Vec<Vec<Output>>> = LazyLock::new(|| {
            let targets_of = |&format: &Format| {
                let at = |place| format.outputs().find(|output| output.row().preference == Some(place));
                (0..Output::ALL.len() as u8).filter_map(at).collect()
            };
            Format::ALL.iter().map(targets_of).collect()
        });
        &TARGETS[self as usize]
    }

    /// The targets that it may get without the caller naming one, with the best first.
    #[doc(hidden)] // For the tool.
    pub fn preferred_targets(self, as_small_as_bc: bool) -> impl Iterator<Item = Output> {
        let codec = move |output| Codec { format: self, output };
        let automatic = self.targets().iter().copied().filter(move |&output| codec(output).is_automatic());
        let comes_first = move |&output: &Output| {
            as_small_as_bc && codec(output).output_block_bytes() == codec(output).block_bytes()
        };
        automatic.clone().filter(comes_first).chain(automatic.filter(move |output| !comes_first(output)))
    }

    pub(crate) fn outputs(self) -> impl Iterator<Item = Output> {
        Output::ALL.iter().copied().filter(move |&output| self.has_output(output))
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
        self.cell_format().has_srgb()
    }
}

impl HasCells for Format {
    fn cell(self) -> Cell {
        Cell { size: [4, 4], bytes: self.block_bytes(), luma_bytes: 0 }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.row().0)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let mut formats = Self::ALL.iter().copied();
        formats
            .find(|format| format.row().0.eq_ignore_ascii_case(name))
            .ok_or_else(|| Error::unsupported_format(format!("\"{}\"", name.escape_debug())))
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
