//! A texture format, under its name in each API and file.

use std::fmt;

use wgpu::TextureFormat;

use super::cell::{Cell, HasCells};
use crate::error::Result;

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

/// The format of a texture's cells, which are its texels or its blocks, under its name in each API.
///
/// It prints as WebGPU's name, such as `astc-4x4-unorm-srgb`. A code is `None` where the API has no such format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellFormat {
    /// The linear form.
    pub(crate) wgpu: TextureFormat,
    /// WebGPU's name for the linear form.
    pub(crate) webgpu: &'static str,
    pub(crate) vulkan: Codes,
    pub(crate) dxgi: Codes,
    pub(crate) gl: Codes,
    metal: Codes,
    color_space: ColorSpace,
}

/// A format's number in one API, and that of its sRGB form. 0 stands for none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Codes(pub [u32; 2]);

/// In the order of [`CellFormat`]'s fields. A list of codes has the linear form, and then any sRGB form.
pub(super) const fn named(
    wgpu: TextureFormat,
    webgpu: &'static str,
    vulkan: &[u32],
    dxgi: &[u32],
    gl: &[u32],
    metal: &[u32],
) -> CellFormat {
    const fn codes(list: &[u32]) -> Codes {
        Codes(match *list {
            [] => [0, 0],
            [linear] => [linear, 0],
            [linear, srgb, ..] => [linear, srgb],
        })
    }
    let [vulkan, dxgi, gl, metal] = [codes(vulkan), codes(dxgi), codes(gl), codes(metal)];
    CellFormat { wgpu, webgpu, vulkan, dxgi, gl, metal, color_space: ColorSpace::Linear }
}

impl CellFormat {
    /// The same cells, as a sampler reads them in this colour space. A format without an sRGB form stays linear.
    #[must_use]
    pub fn in_color_space(self, color_space: ColorSpace) -> Self {
        Self { color_space: if self.has_srgb() { color_space } else { ColorSpace::Linear }, ..self }
    }

    /// Which of its forms this is.
    pub fn color_space(&self) -> ColorSpace {
        self.color_space
    }

    /// Whether it has an sRGB form.
    pub fn has_srgb(&self) -> bool {
        self.vulkan.0[1] != 0
    }

    /// wgpu's format, which also tells the count of channels, and the feature that a device needs.
    pub fn wgpu(&self) -> TextureFormat {
        if self.color_space == ColorSpace::Srgb { self.wgpu.add_srgb_suffix() } else { self.wgpu }
    }

    /// A `VkFormat`.
    pub fn vulkan(&self) -> Option<u32> {
        self.vulkan.get(self.color_space)
    }

    /// A `DXGI_FORMAT`.
    pub fn dxgi(&self) -> Option<u32> {
        self.dxgi.get(self.color_space)
    }

    /// An `MTLPixelFormat`.
    pub fn metal(&self) -> Option<u32> {
        self.metal.get(self.color_space)
    }

    /// The internal format in OpenGL and WebGL. ASTC has the same one with and without HDR.
    pub fn gl(&self) -> Option<u32> {
        self.gl.get(self.color_space)
    }

    /// The format and the type with which `glTexSubImage2D` takes its texels. Blocks have none.
    pub fn gl_upload(&self) -> Option<[u32; 2]> {
        use TextureFormat::*;
        // `GL_BYTE`, `GL_UNSIGNED_BYTE`, the same of shorts, `GL_HALF_FLOAT`, and `GL_UNSIGNED_INT_5_9_9_9_REV`.
        let gl_type = match self.wgpu {
            R8Snorm | Rg8Snorm => 0x1400,
            R8Unorm | Rg8Unorm | Rgba8Unorm => 0x1401,
            R16Snorm | Rg16Snorm => 0x1402,
            R16Unorm | Rg16Unorm => 0x1403,
            R16Float | Rg16Float | Rgba16Float => 0x140B,
            Rgb9e5Ufloat => 0x8C3E,
            _ => return None,
        };
        Some([self.gl_base_format(), gl_type])
    }

    /// OpenGL's base format: `GL_RED`, `GL_RG`, `GL_RGB` or `GL_RGBA`.
    pub(crate) fn gl_base_format(&self) -> u32 {
        [0x1903, 0x8227, 0x1907, 0x1908][usize::from(self.wgpu.components()) - 1]
    }

    /// The texels along a cell: 1, or 4 for a block.
    pub fn cell_side(&self) -> u32 {
        self.cell().size[0]
    }

    /// The size of a cell.
    pub fn cell_bytes(&self) -> u32 {
        self.cell().bytes
    }

    /// The size of a row of cells that is `width` texels wide.
    pub fn row_bytes(&self, width: u32) -> u64 {
        self.cell().row_bytes(width)
    }

    /// The bytes from the first cell of a rectangle of texels to its last, with rows that are `pitch` bytes apart.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidLayout`](crate::Error::InvalidLayout) if the pitch is shorter than a row.
    pub fn bytes_at_pitch(&self, size: [u32; 2], pitch: u64) -> Result<u64> {
        self.cell().bytes_at_pitch(size, pitch)
    }
}

impl HasCells for CellFormat {
    fn cell(self) -> Cell {
        let bytes = self.wgpu.block_copy_size(None).expect("colour formats have a size");
        Cell { size: self.wgpu.block_dimensions().into(), bytes, luma_bytes: 0 }
    }
}

impl fmt::Display for CellFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .pad(&[self.webgpu, if self.color_space == ColorSpace::Srgb { "-srgb" } else { "" }].concat())
    }
}

impl Codes {
    /// A format without an sRGB form ignores the colour space.
    pub fn get(self, color_space: ColorSpace) -> Option<u32> {
        let Self([linear, srgb]) = self;
        Some(if color_space == ColorSpace::Srgb && srgb != 0 { srgb } else { linear })
            .filter(|&code| code != 0)
    }

    /// Which of the two `code` is, if either.
    pub fn color_space_of(self, code: u32) -> Option<ColorSpace> {
        let place = self.0.iter().position(|&known| known == code && known != 0)?;
        Some([ColorSpace::Linear, ColorSpace::Srgb][place])
    }
}
