//! What blocks can become.

use std::fmt;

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
    /// BC4 as opaque grey, and BC5 as a normal map whose blue is Z, for shaders that expect a picture's channels.
    /// Signed values are mapped from -1..1 to 0..1.
    Rgba8,
    /// BC1, BC2, BC3 and BC7 as ETC2 blocks of the same size: RGB8A1 from BC1, RGB8 from
    /// [`Format::Bc1Rgb`](crate::Format), and RGBA8 from the others. A texture of it needs
    /// [`wgpu::Features::TEXTURE_COMPRESSION_ETC2`]. It loses far more than [`Output::Astc`] does, and may improve
    /// likewise.
    Etc2,
}

impl Output {
    /// Every output.
    pub const ALL: &'static [Self] = &[
        Self::Default,
        Self::Norm16,
        Self::Float16,
        Self::Astc,
        Self::Eac,
        Self::AstcHdr,
        Self::Rgb9e5,
        Self::Rgba8,
        Self::Etc2,
    ];

    /// Whether it gives up exactness for memory.
    #[doc(hidden)] // For the tool.
    pub fn is_target(self) -> bool {
        self.row().preference.is_some()
    }
}

impl fmt::Display for Output {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.row().name)
    }
}

/// The choices that decide the bytes of decoded texels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct DecodeOptions {
    pub(super) output: Output,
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
