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
mod signatures;

pub use codes::{FileFormat, FormatCode};
pub use limits::FileLimits;

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::format::Format;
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

    /// Like [`Image::parse_with_limits`], but without the code for Zstandard and zlib, which is most of what the
    /// readers add to a program.
    ///
    /// # Errors
    ///
    /// As [`Image::parse`], and [`Error::Mismatch`] for a supercompressed KTX2 file.
    pub fn parse_without_inflating(bytes: &'a [u8], limits: FileLimits) -> Result<Self> {
        Self::parse_any(bytes, limits, |_, _| {
            Err(Error::mismatch("the file is supercompressed, and this program does not inflate files"))
        })
    }

    /// Whether this is a supercompressed KTX2 file. Its first 48 bytes are enough to tell.
    pub fn is_supercompressed(bytes: &[u8]) -> bool {
        ktx2::is_supercompressed(bytes)
    }

    /// Turns a supercompressed file into bytes for [`Image::parse_without_inflating`], so that a program can load
    /// the inflaters late. Any other file is borrowed as it is. The result is for reading, and not for storing.
    ///
    /// # Errors
    ///
    /// As [`Image::parse`].
    pub fn inflate_file(bytes: &[u8], limits: FileLimits) -> Result<Cow<'_, [u8]>> {
        if !ktx2::is_supercompressed(bytes) {
            return Ok(bytes.into());
        }
        let (layout, _) = ktx2::read_header::<Format>(bytes, limits)?;
        Ok(ktx2::inflate(bytes, layout)?.into())
    }

    /// Like [`Image::parse_with_limits`], for a program that links no reader but that of DDS.
    ///
    /// # Errors
    ///
    /// As [`Image::parse`], and [`Error::Mismatch`] for a KTX or KTX2 file.
    pub fn parse_dds(bytes: &'a [u8], limits: FileLimits) -> Result<Self> {
        if bytes.starts_with(dds::MAGIC) {
            dds::parse(bytes, limits)
        } else if bytes.starts_with(ktx::MAGIC) || bytes.starts_with(ktx2::MAGIC) {
            Err(Error::mismatch("this is a KTX or KTX2 file, and this program reads only DDS"))
        } else {
            Err(Error::UnknownContainer { found: foreign::file_kind(bytes) })
        }
    }
}

impl<'a, F: FileFormat> Image<'a, F> {
    /// Like [`Image::parse_with_limits`], for another family of formats.
    #[doc(hidden)] // For the tool.
    pub fn parse_as(bytes: &'a [u8], limits: FileLimits) -> Result<Self> {
        Self::parse_any(bytes, limits, ktx2::inflate)
    }

    fn parse_any(bytes: &'a [u8], limits: FileLimits, inflate: ktx2::Inflate<F>) -> Result<Self> {
        if bytes.starts_with(dds::MAGIC) {
            dds::parse(bytes, limits)
        } else if bytes.starts_with(ktx::MAGIC) {
            ktx::parse(bytes, limits)
        } else if bytes.starts_with(ktx2::MAGIC) {
            ktx2::parse(bytes, limits, inflate)
        } else if let Some(format) = astc::format().filter(|_| bytes.starts_with(astc::MAGIC)) {
            astc::parse(bytes, format, limits)
        } else {
            Err(Error::UnknownContainer { found: foreign::file_kind(bytes) })
        }
    }
}
