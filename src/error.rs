//! The one error type of the library.

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file, a description or a request was refused.
///
/// The text in the fields is for people, and may be reworded. Match on the variant.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bytes are not a DDS, KTX or KTX2 file.
    #[error("this is {found}, not a DDS, KTX or KTX2 texture; only BC1-BC7 are decoded")]
    #[non_exhaustive]
    UnknownContainer {
        /// What the bytes are instead, such as "a PNG image".
        found: &'static str,
    },

    /// The texture is in a format other than BC1-BC7.
    #[error("the format is {name}; only BC1-BC7 are decoded")]
    #[non_exhaustive]
    UnsupportedFormat {
        /// The format's name, such as "ASTC 4x4".
        name: String,
        /// Whether it is known to hold plain texels, and no blocks.
        #[doc(hidden)] // For the tool.
        is_uncompressed: bool,
    },

    /// The file breaks the rules of its container.
    #[error("the file is damaged: {reason}")]
    #[non_exhaustive]
    Malformed {
        /// The rule that it breaks.
        reason: String,
    },

    /// A file, slice or buffer is shorter than its description says.
    #[error("{what} is too short: {needed} bytes needed, {found} found")]
    #[non_exhaustive]
    TooShort {
        /// What is too short.
        what: &'static str,
        /// The length that the description implies.
        needed: u64,
        /// The real length.
        found: u64,
    },

    /// No texture has this size, shape or pitch.
    #[error("invalid layout: {reason}")]
    #[non_exhaustive]
    InvalidLayout {
        /// What is impossible about it.
        reason: String,
    },

    /// A level, layer, slice or region lies outside its texture.
    #[error("{what} is {value}, but can be at most {max}")]
    #[non_exhaustive]
    OutOfRange {
        /// Which coordinate.
        what: &'static str,
        /// Its value.
        value: u64,
        /// The largest value that fits.
        max: u64,
    },

    /// The texture is past one of the [`FileLimits`](crate::FileLimits).
    #[error("{what} is {value}, over the limit of {limit}")]
    #[non_exhaustive]
    FileLimit {
        /// What is too large.
        what: &'static str,
        /// Its value.
        value: u64,
        /// The limit in force.
        limit: u64,
    },

    /// The work is past one of the device's limits.
    #[error("{what} is {value}, over the device's limit of {limit}")]
    #[non_exhaustive]
    DeviceLimit {
        /// What is too large.
        what: &'static str,
        /// Its value.
        value: u64,
        /// The device's limit.
        limit: u64,
    },

    /// The device cannot make this texture, or cannot take this route.
    #[error("not possible on this device: {reason}")]
    #[non_exhaustive]
    Unsupported {
        /// What is missing.
        reason: &'static str,
    },

    /// The call needs a kernel that is [set aside](crate::Decoder::kernel_faults).
    #[error("{reason}")]
    #[non_exhaustive]
    FaultyKernel {
        /// Which kernel, on which adapter, and what is wrong with it.
        reason: String,
    },

    /// A buffer or texture was created without a usage that the call needs.
    #[error("{what} needs the {usage} usage")]
    #[non_exhaustive]
    MissingUsage {
        /// Which resource.
        what: &'static str,
        /// The name of the wgpu usage flag.
        usage: &'static str,
    },

    /// An offset, pitch or origin is not aligned.
    #[error("{what} is {value}, which is not a multiple of {alignment}")]
    #[non_exhaustive]
    Misaligned {
        /// Which value.
        what: &'static str,
        /// The value given.
        value: u64,
        /// What it must be a multiple of.
        alignment: u64,
    },

    /// A source or target does not suit the blocks.
    #[error("{reason}")]
    #[non_exhaustive]
    Mismatch {
        /// What was given, and what is needed.
        reason: String,
    },

    /// The process could not get the memory for the result.
    #[error("out of memory: {bytes} bytes could not be allocated")]
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the allocation.
        bytes: u64,
    },

    /// The device was lost, stopped answering, or failed to map a buffer.
    #[error("the device is lost, or failed to map a buffer")]
    DeviceLost,
}

impl Error {
    pub(crate) fn malformed(reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self::Malformed { reason }
    }

    pub(crate) fn unsupported_format(name: String) -> Self {
        Self::UnsupportedFormat { name, is_uncompressed: false }
    }

    pub(crate) fn invalid_layout(reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self::InvalidLayout { reason }
    }

    pub(crate) fn mismatch(reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self::Mismatch { reason }
    }

    pub(crate) fn unsupported(reason: &'static str) -> Self {
        Self::Unsupported { reason }
    }
}

pub(crate) fn check_length(what: &'static str, needed: u64, found: u64) -> Result<()> {
    if found < needed {
        return Err(Error::TooShort { what, needed, found });
    }
    Ok(())
}

pub(crate) fn check_range(what: &'static str, value: u64, max: u64) -> Result<()> {
    if value > max {
        return Err(Error::OutOfRange { what, value, max });
    }
    Ok(())
}

pub(crate) fn check_alignment(what: &'static str, value: u64, alignment: u64) -> Result<()> {
    if !value.is_multiple_of(alignment) {
        return Err(Error::Misaligned { what, value, alignment });
    }
    Ok(())
}

pub(crate) fn check_device_limit(what: &'static str, value: u64, limit: u64) -> Result<()> {
    if value > limit {
        return Err(Error::DeviceLimit { what, value, limit });
    }
    Ok(())
}

/// An empty vector with room for `bytes`, or an error where a plain allocation would abort.
pub(crate) fn try_with_capacity(bytes: u64) -> Result<Vec<u8>> {
    let mut vector = Vec::new();
    match usize::try_from(bytes).map(|length| vector.try_reserve_exact(length)) {
        Ok(Ok(())) => Ok(vector),
        _ => Err(Error::OutOfMemory { bytes }),
    }
}

pub(crate) fn try_zeroed(bytes: u64) -> Result<Vec<u8>> {
    let mut vector = try_with_capacity(bytes)?;
    vector.resize(bytes as usize, 0);
    Ok(vector)
}
