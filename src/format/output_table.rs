//! The one table of outputs.
//!
//! A new output is a variant of [`Output`] and a row here. The compiler then asks for its kernel in `shader`, and
//! for its CPU code in `parts`. Routing, planning, the files and the packages all follow the row.

use wgpu::TextureFormat::{
    EacR11Snorm, EacR11Unorm, EacRg11Snorm, EacRg11Unorm, Etc2Rgb8A1Unorm, Etc2Rgb8Unorm, Etc2Rgba8Unorm,
    R8Snorm, R8Unorm, R16Float, R16Snorm, R16Unorm, Rg8Snorm, Rg8Unorm, Rg16Float, Rg16Snorm, Rg16Unorm,
    Rgb9e5Ufloat, Rgba8Unorm, Rgba16Float,
};
use wgpu::{AstcBlock, AstcChannel, Features, TextureFormat};

use super::Format::*;
use super::names::{CellFormat, named};
use super::{Format, Output};

/// The cost of BC6H to ASTC, which is the unit of [`Layout::cost`](crate::Layout::cost): see [`Source::cost`].
pub(super) const UNIT_BLOCK_COST: u32 = 22_000;

const SMALL_TABLES: u64 = 2 << 10;
/// Every WebGPU and GLES device allows a uniform buffer so many bytes.
const LARGE_TABLES: u64 = 16 << 10;

pub(crate) struct Row {
    pub name: &'static str,
    /// A target's place in the order in which `keep_compressed` tries them, from 0. An exact output has none.
    pub preference: Option<u8>,
    /// What a device needs for a texture of it, and the error for one that lacks that.
    pub feature: Option<(Features, &'static str)>,
    pub encoding: Encoding,
    /// The most bytes that its kernels bind as tables.
    pub table_limit: u64,
    forms: &'static [Form],
}

/// How a cell holds its colours, which decides how it is read, and how KTX2 describes it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Encoding {
    Channels,
    SharedExponent,
    Eac,
    Etc2,
    Astc,
    AstcHdr,
}

/// The cells that some formats get from an output.
struct Form(&'static [Source], CellFormat);

pub(crate) struct Source {
    pub format: Format,
    /// The operations on words that its kernel takes for a hard block, rounded up. A test counts them.
    pub cost: u32,
    /// Whether `keep_compressed` may choose it.
    pub is_automatic: bool,
}

const fn from(format: Format, cost: u32) -> Source {
    Source { format, cost, is_automatic: true }
}

/// It would lose its negative values, so only the caller may choose this.
const fn if_named(format: Format, cost: u32) -> Source {
    Source { format, cost, is_automatic: false }
}

const fn astc(channel: AstcChannel) -> TextureFormat {
    TextureFormat::Astc { block: AstcBlock::B4x4, channel }
}

// The codes in `named` are Vulkan's, Direct3D's, OpenGL's and Metal's.

const RGBA8_CELLS: CellFormat =
    named(Rgba8Unorm, "rgba8unorm", &[37, 43], &[28, 29], &[0x8058, 0x8C43], &[70, 71]);

#[rustfmt::skip]
const DEFAULT: Row = Row {
    name: "default",
    preference: None,
    feature: None,
    encoding: Encoding::Channels,
    table_limit: SMALL_TABLES,
    forms: &[
        Form(&[from(Bc1, 250), from(Bc1Rgb, 250), from(Bc2, 330), from(Bc3, 480), from(Bc7, 1200)], RGBA8_CELLS),
        Form(&[from(Bc4Unorm, 270)], named(R8Unorm, "r8unorm", &[9], &[61], &[0x8229], &[10])),
        Form(&[from(Bc4Snorm, 270)], named(R8Snorm, "r8snorm", &[10], &[63], &[0x8F94], &[12])),
        Form(&[from(Bc5Unorm, 520)], named(Rg8Unorm, "rg8unorm", &[16], &[49], &[0x822B], &[30])),
        Form(&[from(Bc5Snorm, 520)], named(Rg8Snorm, "rg8snorm", &[17], &[51], &[0x8F95], &[32])),
        Form(&[from(Bc6hUfloat, 1750), from(Bc6hFloat, 1750)],
            named(Rgba16Float, "rgba16float", &[97], &[10], &[0x881A], &[115])),
    ],
};

const NORM16: Row = Row {
    name: "norm16",
    preference: None,
    feature: Some((
        Features::TEXTURE_FORMAT_16BIT_NORM,
        "Output::Norm16 needs Features::TEXTURE_FORMAT_16BIT_NORM",
    )),
    encoding: Encoding::Channels,
    table_limit: SMALL_TABLES,
    forms: &[
        Form(&[from(Bc4Unorm, 480)], named(R16Unorm, "r16unorm", &[70], &[56], &[0x822A], &[20])),
        Form(&[from(Bc4Snorm, 480)], named(R16Snorm, "r16snorm", &[71], &[58], &[0x8F98], &[22])),
        Form(&[from(Bc5Unorm, 960)], named(Rg16Unorm, "rg16unorm", &[77], &[35], &[0x822C], &[60])),
        Form(&[from(Bc5Snorm, 960)], named(Rg16Snorm, "rg16snorm", &[78], &[37], &[0x8F99], &[62])),
    ],
};

#[rustfmt::skip]
const FLOAT16: Row = Row {
    name: "float16",
    preference: None,
    feature: None,
    encoding: Encoding::Channels,
    table_limit: SMALL_TABLES,
    forms: &[
        Form(&[from(Bc4Unorm, 480), from(Bc4Snorm, 480)], named(R16Float, "r16float", &[76], &[54], &[0x822D], &[25])),
        Form(&[from(Bc5Unorm, 960), from(Bc5Snorm, 960)], named(Rg16Float, "rg16float", &[83], &[34], &[0x822F], &[65])),
    ],
};

#[rustfmt::skip]
const RGBA8: Row = Row {
    name: "rgba8",
    preference: None,
    feature: None,
    encoding: Encoding::Channels,
    table_limit: SMALL_TABLES,
    forms: &[Form(&[from(Bc4Unorm, 400), from(Bc4Snorm, 400), from(Bc5Unorm, 1300), from(Bc5Snorm, 1300)], RGBA8_CELLS)],
};

#[rustfmt::skip]
const ASTC: Row = Row {
    name: "astc",
    preference: Some(0),
    feature: Some((Features::TEXTURE_COMPRESSION_ASTC, "Output::Astc needs Features::TEXTURE_COMPRESSION_ASTC")),
    encoding: Encoding::Astc,
    table_limit: LARGE_TABLES,
    forms: &[Form(
        &[from(Bc1, 8400), from(Bc1Rgb, 8400), from(Bc2, 42_000), from(Bc3, 36_000), from(Bc7, 2 * UNIT_BLOCK_COST)],
        named(astc(AstcChannel::Unorm), "astc-4x4-unorm", &[157, 158], &[134, 135], &[0x93B0, 0x93D0], &[204, 186]),
    )],
};

const EAC: Row = Row {
    name: "eac",
    preference: Some(1),
    feature: Some((
        Features::TEXTURE_COMPRESSION_ETC2,
        "Output::Eac needs Features::TEXTURE_COMPRESSION_ETC2",
    )),
    encoding: Encoding::Eac,
    table_limit: SMALL_TABLES,
    forms: &[
        Form(&[from(Bc4Unorm, 3000)], named(EacR11Unorm, "eac-r11unorm", &[153], &[], &[0x9270], &[170])),
        Form(&[from(Bc4Snorm, 3000)], named(EacR11Snorm, "eac-r11snorm", &[154], &[], &[0x9271], &[172])),
        Form(&[from(Bc5Unorm, 6000)], named(EacRg11Unorm, "eac-rg11unorm", &[155], &[], &[0x9272], &[174])),
        Form(&[from(Bc5Snorm, 6000)], named(EacRg11Snorm, "eac-rg11snorm", &[156], &[], &[0x9273], &[176])),
    ],
};

#[rustfmt::skip]
const ETC2: Row = Row {
    name: "etc2",
    preference: Some(2),
    feature: Some((Features::TEXTURE_COMPRESSION_ETC2, "Output::Etc2 needs Features::TEXTURE_COMPRESSION_ETC2")),
    encoding: Encoding::Etc2,
    table_limit: SMALL_TABLES,
    forms: &[
        Form(&[from(Bc1Rgb, 11_500)], named(Etc2Rgb8Unorm, "etc2-rgb8unorm", &[147, 148], &[], &[0x9274, 0x9275], &[180, 181])),
        Form(&[from(Bc1, 11_500)], named(Etc2Rgb8A1Unorm, "etc2-rgb8a1unorm", &[149, 150], &[], &[0x9276, 0x9277], &[182, 183])),
        Form(&[from(Bc2, 17_500), from(Bc3, 14_500), from(Bc7, 25_000)],
            named(Etc2Rgba8Unorm, "etc2-rgba8unorm", &[151, 152], &[], &[0x9278, 0x9279], &[178, 179])),
    ],
};

const ASTC_HDR: Row = Row {
    name: "astc-hdr",
    preference: Some(3),
    feature: Some((
        Features::TEXTURE_COMPRESSION_ASTC_HDR,
        "Output::AstcHdr needs Features::TEXTURE_COMPRESSION_ASTC_HDR",
    )),
    encoding: Encoding::AstcHdr,
    table_limit: LARGE_TABLES,
    forms: &[Form(
        &[from(Bc6hUfloat, UNIT_BLOCK_COST), if_named(Bc6hFloat, UNIT_BLOCK_COST)],
        named(astc(AstcChannel::Hdr), "astc-4x4-hdr", &[1_000_066_000], &[], &[0x93B0], &[222]),
    )],
};

const RGB9E5: Row = Row {
    name: "rgb9e5",
    preference: Some(4),
    feature: None,
    encoding: Encoding::SharedExponent,
    table_limit: SMALL_TABLES,
    forms: &[Form(
        &[from(Bc6hUfloat, 2700), if_named(Bc6hFloat, 2700)],
        named(Rgb9e5Ufloat, "rgb9e5ufloat", &[123], &[67], &[0x8C3D], &[93]),
    )],
};

impl Output {
    pub(crate) const fn row(self) -> &'static Row {
        match self {
            Self::Default => &DEFAULT,
            Self::Norm16 => &NORM16,
            Self::Float16 => &FLOAT16,
            Self::Astc => &ASTC,
            Self::Eac => &EAC,
            Self::AstcHdr => &ASTC_HDR,
            Self::Rgb9e5 => &RGB9E5,
            Self::Rgba8 => &RGBA8,
            Self::Etc2 => &ETC2,
        }
    }
}

impl Row {
    /// The cells that a format gets, if it has this output.
    pub fn form_of(&self, format: Format) -> Option<(&'static CellFormat, &'static Source)> {
        let mut sources = self
            .forms
            .iter()
            .flat_map(|Form(sources, cells)| sources.iter().map(move |source| (cells, source)));
        sources.find(|(_, source)| source.format == format)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rows_agree_with_wgpu() {
        for row in Output::ALL.iter().map(|output| output.row()) {
            for Form(_, cells) in row.forms {
                let feature = row.feature.map_or(Features::empty(), |(feature, _)| feature);
                assert_eq!(feature, cells.wgpu.required_features(), "{}", cells.webgpu);
                assert_eq!(cells.has_srgb(), cells.wgpu != cells.wgpu.add_srgb_suffix(), "{}", cells.webgpu);
            }
        }
        for (place, &format) in Format::ALL.iter().enumerate() {
            assert_eq!(format as usize, place);
            assert!(format.has_output(Output::Default) && !format.targets().is_empty());
        }
    }
}
