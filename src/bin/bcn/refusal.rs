//! The library's refusals of a file, in words that are true of the tool, which reads more.

use std::fmt;

use bcn_wgpu::Error;

pub const TRANSCODED: &str = "transcoded";

#[derive(Debug, thiserror::Error)]
pub struct Refusal {
    pub cause: Error,
    /// What only BC can be, such as "transcoded". It is absent if the tool cannot read the file at all.
    only_bc_is: Option<&'static str>,
}

impl Refusal {
    /// Other errors stay as they are.
    pub fn reword(cause: Error, only_bc_is: Option<&'static str>) -> anyhow::Error {
        match cause {
            Error::UnsupportedFormat { .. } | Error::UnknownContainer { .. } | Error::FileLimit { .. } => {
                Self { cause, only_bc_is }.into()
            }
            other => other.into(),
        }
    }

    /// Whether the file has no need of what only BC can be.
    pub fn is_of_uncompressed_file(&self) -> bool {
        self.only_bc_is.is_some()
            && matches!(&self.cause, Error::UnsupportedFormat { is_uncompressed: true, .. })
    }

    /// Whether the file was to be transcoded, and is in a format for phones already.
    pub fn is_of_file_for_phones(&self) -> bool {
        self.only_bc_is == Some(TRANSCODED) && self.cause.is_of_format_for_phones()
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Error::UnsupportedFormat { name, .. } => write!(formatter, "the format is {name}")?,
            Error::UnknownContainer { found, .. } => write!(formatter, "this is {found}")?,
            limit => return write!(formatter, "{limit} (see --max-side, --max-layers and --max-decoded)"),
        }
        match self.only_bc_is {
            Some(what) => write!(formatter, "; only BC1-BC7 in DDS, KTX or KTX2 are {what}"),
            None => write!(
                formatter,
                "; bcn reads BC1-BC7 textures, most uncompressed DDS files, and what it transcodes"
            ),
        }
    }
}
