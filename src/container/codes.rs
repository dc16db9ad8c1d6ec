//! From the way in which a file names its format to that format.

use super::dds_tags::channel_orders;
use crate::format::{CellFormat, Codec, ColorSpace, Format, HasCells, Output};

/// What a header says of its format.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the fields have the header's names")]
pub enum FormatCode {
    /// A DDS file's DX10 header.
    Dxgi(u32),
    /// A DDS file without one.
    OldDds { flags: u32, four_cc: [u8; 4], bit_count: u32, masks: [u32; 4] },
    /// KTX.
    Gl(u32),
    /// KTX2.
    Vulkan(u32),
}

/// A family of formats that the readers can look for. All other rules of a container are the same for each.
pub trait FileFormat: HasCells {
    /// The format with this code, if it is of this family.
    fn identify(code: FormatCode) -> Option<(Self, ColorSpace)>;

    /// Whether a tag that says sRGB can apply to it.
    fn may_be_srgb(self) -> bool;

    /// Whether it has one channel, which a picture shows as grey.
    fn is_grey(self) -> bool;

    /// What a decoded texel takes, for [`FileLimits`](crate::FileLimits).
    fn decoded_texel_bytes(self) -> u32;

    /// What a DDS file has between its header and its cells.
    fn palette_bytes(self) -> u64 {
        0
    }
}

impl FormatCode {
    /// Which form of those cells it names, if either.
    pub fn color_space_in(self, names: &CellFormat) -> Option<ColorSpace> {
        match self {
            Self::Dxgi(code) => names.dxgi.color_space_of(code),
            Self::Gl(code) => names.gl.color_space_of(code),
            Self::Vulkan(code) => names.vulkan.color_space_of(code),
            Self::OldDds { .. } => None,
        }
    }

    /// Whether the code chooses between sRGB and linear. In BC, the TYPELESS formats leave that open.
    pub(super) fn states_color_space(self) -> bool {
        !matches!(self, Self::OldDds { .. } | Self::Dxgi(70 | 73 | 76 | 97))
    }
}

impl Format {
    /// The format with this `VkFormat`, GL internal format, `MTLPixelFormat` or `DXGI_FORMAT`.
    ///
    /// A TYPELESS one counts as unsigned and linear. WebGPU has no codes.
    pub fn from_code(api: wgpu::Backend, code: u32) -> Option<(Self, ColorSpace)> {
        let code_of = match api {
            wgpu::Backend::Vulkan => CellFormat::vulkan,
            wgpu::Backend::Gl => CellFormat::gl,
            wgpu::Backend::Metal => CellFormat::metal,
            wgpu::Backend::Dx12 => return Self::identify(FormatCode::Dxgi(code)),
            _ => return None,
        };
        let mut forms = Self::ALL.iter().flat_map(|&it| [(it, ColorSpace::Linear), (it, ColorSpace::Srgb)]);
        forms.find(|&(format, color_space)| {
            code_of(&format.cell_format().in_color_space(color_space)) == Some(code)
        })
    }
}

impl FileFormat for Format {
    fn identify(code: FormatCode) -> Option<(Self, ColorSpace)> {
        let code = match code {
            FormatCode::OldDds { four_cc, .. } => {
                let (_, format) = four_ccs().find(|(name, _)| name.as_bytes() == four_cc)?;
                return Some((format, ColorSpace::Linear));
            }
            // The TYPELESS formats read as the unsigned ones that follow them.
            FormatCode::Dxgi(typeless @ (70 | 73 | 76 | 79 | 82 | 94 | 97)) => FormatCode::Dxgi(typeless + 1),
            // LATC has the blocks of RGTC.
            FormatCode::Gl(latc @ 0x8C70..=0x8C73) => FormatCode::Gl(latc - 0x8C70 + 0x8DBB),
            other => other,
        };
        Self::ALL.iter().find_map(|&format| Some((format, code.color_space_in(&format.cell_format())?)))
    }

    fn may_be_srgb(self) -> bool {
        self.has_srgb()
    }

    fn is_grey(self) -> bool {
        matches!(self, Self::Bc4Unorm | Self::Bc4Snorm)
    }

    fn decoded_texel_bytes(self) -> u32 {
        Codec { format: self, output: Output::Default }.cell().bytes
    }
}

pub(super) fn four_ccs() -> impl Iterator<Item = (&'static str, Format)> {
    const NAMES: [(&str, Format); 15] = [
        ("DXT1", Format::Bc1),
        ("DXT2", Format::Bc2),
        ("DXT3", Format::Bc2),
        ("DXT4", Format::Bc3),
        ("DXT5", Format::Bc3),
        ("ATI1", Format::Bc4Unorm),
        ("BC4U", Format::Bc4Unorm),
        ("BC4S", Format::Bc4Snorm),
        ("ATI2", Format::Bc5Unorm),
        ("A2XY", Format::Bc5Unorm),
        ("BC5U", Format::Bc5Unorm),
        ("BC5S", Format::Bc5Snorm),
        ("BC6H", Format::Bc6hUfloat),
        ("BC7L", Format::Bc7),
        ("BC7\0", Format::Bc7),
    ];
    NAMES.iter().copied().chain(channel_orders().map(|order| (order, Format::Bc3)))
}
