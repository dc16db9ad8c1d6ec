//! A cell is what a texture or a file stores as one piece: a texel, or a block of texels.

use wgpu::TextureFormat;

use super::ColorSpace;

/// The size of a cell, from which all sizes of a texture follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// Its texels across and down.
    pub size: [u32; 2],
    /// What it takes.
    pub bytes: u32,
    /// What each texel takes besides. Only video formats such as NV12 keep their brightness apart like this.
    pub luma_bytes: u32,
}

/// A format whose cells have a known size.
pub trait HasCells: Copy + std::fmt::Display {
    /// That size.
    fn cell(self) -> Cell;
}

impl Cell {
    /// The cells in a row that is `width` texels wide.
    pub fn across(self, width: u32) -> u32 {
        width.div_ceil(self.size[0])
    }

    /// The rows of cells in an image that is `height` texels high.
    pub fn down(self, height: u32) -> u32 {
        height.div_ceil(self.size[1])
    }

    /// The size of one row of cells.
    pub fn row_bytes(self, width: u32) -> u64 {
        u64::from(self.across(width)) * u64::from(self.bytes)
    }

    /// A size in texels, rounded up to whole cells.
    pub fn padded(self, [width, height]: [u32; 2]) -> [u32; 2] {
        [self.across(width) * self.size[0], self.down(height) * self.size[1]]
    }
}

/// A format of cells, under its name in each API and file.
#[derive(Clone, Copy, Debug)]
pub struct CellFormat {
    /// The linear form.
    pub wgpu: TextureFormat,
    /// WebGPU's name for the linear form.
    pub webgpu: &'static str,
    /// In Vulkan and KTX2.
    pub vulkan: Codes,
    /// In Direct3D and DDS.
    pub dxgi: Codes,
    /// The internal format, in OpenGL and KTX.
    pub gl: Codes,
    /// An `MTLPixelFormat`.
    pub metal: Codes,
}

/// A format's number in one API, and that of its sRGB form. 0 stands for none.
#[derive(Clone, Copy, Debug)]
pub struct Codes(pub [u32; 2]);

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
    CellFormat { wgpu, webgpu, vulkan: codes(vulkan), dxgi: codes(dxgi), gl: codes(gl), metal: codes(metal) }
}

impl CellFormat {
    /// The size of its cells.
    pub fn cell(&self) -> Cell {
        let bytes = self.wgpu.block_copy_size(None).expect("colour formats have a size");
        Cell { size: self.wgpu.block_dimensions().into(), bytes, luma_bytes: 0 }
    }

    /// OpenGL's base format: `GL_RED`, `GL_RG`, `GL_RGB` or `GL_RGBA`.
    pub fn gl_base_format(&self) -> u32 {
        [0x1903, 0x8227, 0x1907, 0x1908][usize::from(self.wgpu.components()) - 1]
    }

    /// The format and the type with which OpenGL takes its texels. Blocks have 0 for both.
    pub fn gl_upload(&self) -> [u32; 2] {
        use TextureFormat::*;
        // `GL_BYTE`, `GL_UNSIGNED_BYTE`, the same of shorts, `GL_HALF_FLOAT`, and `GL_UNSIGNED_INT_5_9_9_9_REV`.
        let gl_type = match self.wgpu {
            R8Snorm | Rg8Snorm => 0x1400,
            R8Unorm | Rg8Unorm | Rgba8Unorm => 0x1401,
            R16Snorm | Rg16Snorm => 0x1402,
            R16Unorm | Rg16Unorm => 0x1403,
            R16Float | Rg16Float | Rgba16Float => 0x140B,
            Rgb9e5Ufloat => 0x8C3E,
            _ => return [0, 0],
        };
        [self.gl_base_format(), gl_type]
    }

    /// Whether a sampler can convert it from sRGB.
    pub fn has_srgb(&self) -> bool {
        self.vulkan.0[1] != 0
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
