//! DDS, KTX and KTX2: bytes in, a borrowed [`Image`] out.

pub(crate) mod astc;
mod codes;
pub(crate) mod dds;
mod dds_padding;
mod dds_repairs;
mod dds_tags;
mod foreign;
mod inflate;
mod khronos;
pub(crate) mod ktx;
pub(crate) mod ktx2;
mod levels;
mod limits;
mod reader;

pub use codes::{FileFormat, FormatCode};
pub use limits::FileLimits;

use crate::error::{Error, Result};
use crate::image::Image;

/// Each container's extension, and its first bytes.
#[cfg(feature = "image")]
pub(crate) const MAGICS: [(&str, &[u8]); 3] =
    [("dds", dds::MAGIC), ("ktx", ktx::MAGIC), ("ktx2", ktx2::MAGIC)];

impl<'a> Image<'a> {
    /// Reads a DDS, KTX or KTX2 file, which it tells apart by their first bytes.
    ///
    /// # Errors
    ///
    /// If the file is of another kind or format, is damaged or cut short, or is past the default
    /// [`FileLimits`].
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        Self::parse_with_limits(bytes, FileLimits::new())
    }

    /// Like [`Image::parse`], with other limits.
    ///
    /// # Errors
    ///
    /// As [`Image::parse`].
    pub fn parse_with_limits(bytes: &'a [u8], limits: FileLimits) -> Result<Self> {
        Self::parse_as(bytes, limits)
    }
}

impl<'a, F: FileFormat> Image<'a, F> {
    /// Like [`Image::parse_with_limits`], for another family of formats.
    #[doc(hidden)] // For the tool.
    pub fn parse_as(bytes: &'a [u8], limits: FileLimits) -> Result<Self> {
        if bytes.starts_with(dds::MAGIC) {
            dds::parse(bytes, limits)
        } else if bytes.starts_with(ktx::MAGIC) {
            ktx::parse(bytes, limits)
        } else if bytes.starts_with(ktx2::MAGIC) {
            ktx2::parse(bytes, limits)
        } else if let Some(format) = astc::format().filter(|_| bytes.starts_with(astc::MAGIC)) {
            astc::parse(bytes, format, limits)
        } else {
            Err(Error::UnknownContainer { found: foreign::file_kind(bytes) })
        }
    }
}
