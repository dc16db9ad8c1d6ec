//! What a file says about its texels, beyond their layout.

use std::fmt;
use std::sync::Arc;

use crate::error::{Result, try_with_capacity};
use crate::format::ColorSpace;

/// How a file's texels are meant to be shown.
///
/// The library only reports this. Apart from the sRGB label on a texture, nothing is
/// swizzled or unmultiplied, and a texture is turned only by [`TextureOptions::flip_y`](crate::TextureOptions::flip_y).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Metadata {
    /// The kind of file, or `None` for bare blocks.
    pub container: Option<Container>,
    /// Linear, unless the file says sRGB. Old DDS files cannot say so.
    pub color_space: ColorSpace,
    /// What alpha means.
    pub alpha_mode: AlphaMode,
    /// The first row is the bottom of the picture.
    pub bottom_up: bool,
    /// The first column is the right side of the picture.
    pub right_to_left: bool,
    /// Where red, green, blue and alpha come from, if the file rearranges them.
    pub swizzle: Option<[Channel; 4]>,
    /// The file is marked as a normal map.
    pub normal_map: bool,
    /// Oddities that were worked around while reading.
    pub warnings: Vec<Warning>,
    /// Whether `color_space` is the file's word, and not our default.
    #[doc(hidden)] // For the tool.
    pub states_color_space: bool,
    pub(crate) khronos: Khronos,
}

/// What else a KTX or KTX2 file says. It is kept only so that the writers can carry it over.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Khronos {
    /// The descriptor's code, unless it is BT.709.
    pub primaries: Option<u8>,
    /// The descriptor's code, unless it is linear or sRGB.
    pub transfer: Option<u8>,
    /// The slices of a volume come toward the viewer.
    pub grows_outward: bool,
    pub entries: Vec<KeyValue>,
}

/// A key, a zero and a value. Clones share it, since a value can be as large as its file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct KeyValue(pub Arc<Vec<u8>>);

impl KeyValue {
    pub fn copy_of(entry: &[u8]) -> Result<Self> {
        let mut bytes = try_with_capacity(entry.len() as u64)?;
        bytes.extend_from_slice(entry);
        Ok(Self(bytes.into()))
    }
}

#[cfg(feature = "write")]
impl KeyValue {
    pub fn new(key: &str, value: &[u8]) -> Self {
        Self([key.as_bytes(), b"\0", value].concat().into())
    }

    pub fn key(&self) -> &[u8] {
        self.0.split(|&byte| byte == 0).next().unwrap_or_default()
    }

    /// Whether only a specification may define its key.
    pub fn is_reserved(&self) -> bool {
        self.0.starts_with(b"KTX") || self.0.starts_with(b"ktx")
    }
}

impl Metadata {
    /// Labels the colours anew, whatever the file said of their transfer function.
    #[doc(hidden)] // For the tool.
    pub fn relabel(&mut self, color_space: ColorSpace) {
        (self.color_space, self.states_color_space, self.khronos.transfer) = (color_space, true, None);
    }
}

/// A kind of texture file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Container {
    /// DirectDraw Surface.
    Dds,
    /// Khronos Texture, version 1.
    Ktx,
    /// Khronos Texture, version 2.
    Ktx2,
    /// Arm's `.astc`, which never holds BC.
    #[doc(hidden)] // For the tool.
    Astc,
}

/// What a texture's alpha channel means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AlphaMode {
    /// Opacity, or the file does not say.
    #[default]
    Straight,
    /// Opacity, by which the colour is already multiplied.
    Premultiplied,
    /// Nothing: the picture is opaque.
    Opaque,
    /// A fourth channel of data.
    Custom,
}

/// The source of one channel of a swizzled picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Channel {
    /// The texel's red.
    Red,
    /// The texel's green.
    Green,
    /// The texel's blue.
    Blue,
    /// The texel's alpha.
    Alpha,
    /// The constant 0.
    Zero,
    /// The constant 1.
    One,
}

/// Something wrong with a file that could be read all the same.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The file ends before its last levels. The complete ones are kept.
    #[non_exhaustive]
    MissingLevels {
        /// The levels that the header promises.
        stated: u32,
        /// The complete levels.
        found: u32,
    },
    /// The header counts more levels than a full chain has.
    #[non_exhaustive]
    TooManyLevels {
        /// The count in the header.
        stated: u32,
        /// The length of a full chain.
        possible: u32,
    },
    /// A cube's `arraySize` counts faces, and was divided by 6.
    #[non_exhaustive]
    ArraySizeCountsFaces {
        /// The count in the header.
        stated: u32,
    },
    /// The FourCC or the bit count names a channel order that has no agreed meaning. It was read as plain BC3.
    #[non_exhaustive]
    UnknownSwizzle {
        /// The four letters.
        four_cc: &'static str,
    },
    /// A KTX key-value entry could not be understood, and was ignored.
    #[non_exhaustive]
    BadKeyValue {
        /// Which part.
        what: &'static str,
    },
    /// The channels hold colours in another form than RGB, and are given as stored.
    #[non_exhaustive]
    EncodedColors {
        /// That form, such as "YCoCg".
        name: &'static str,
    },
    /// A cube's flag is in the wrong field. The file has the data for six faces, and was read as a cube.
    MisplacedCubeFlag,
    /// The bytes after the last level could hold another image, and were ignored.
    #[non_exhaustive]
    UnusedBytes {
        /// How many there are.
        bytes: u64,
    },
    /// Each level was rounded up to whole blocks before it was halved. They were cut to their true sizes.
    RoundedLevels,
    /// The levels under 4x4 are stored as texels, and were left out.
    #[non_exhaustive]
    SmallLevelsAsTexels {
        /// The levels that the header promises.
        stated: u32,
        /// Those that are blocks.
        found: u32,
    },
    /// A level is said to be longer than its blocks are. The rest was ignored.
    #[non_exhaustive]
    LevelTooLong {
        /// The first such level.
        level: u32,
        /// Its length by the file, in bytes.
        stated: u64,
        /// The length of its blocks.
        needed: u64,
    },
    /// An uncompressed file's header and length leave open whether its rows are padded.
    #[doc(hidden)] // For the tool.
    #[non_exhaustive]
    AmbiguousPadding { is_padded: bool },
}

impl Channel {
    /// Its letter in a swizzle such as `rgb1`: one of `rgba01`.
    pub fn letter(self) -> char {
        b"rgba01"[self as usize].into()
    }
}

impl fmt::Display for Container {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Dds => "DDS",
            Self::Ktx => "KTX",
            Self::Ktx2 => "KTX2",
            Self::Astc => "ASTC",
        })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MissingLevels { stated, found } => {
                write!(formatter, "the file ends early: {found} of its {stated} levels are complete")
            }
            Self::TooManyLevels { stated, possible } => {
                write!(formatter, "the header counts {stated} levels, but a full chain has {possible}")
            }
            Self::ArraySizeCountsFaces { stated } => {
                write!(formatter, "arraySize {stated} counts faces, not cubes, and was divided by 6")
            }
            Self::UnknownSwizzle { four_cc } => {
                write!(formatter, "{four_cc} is read as BC3, with its channels as stored")
            }
            Self::EncodedColors { name } => {
                write!(
                    formatter,
                    "the colours will look false: they are stored as {name}, and are not converted"
                )
            }
            Self::MisplacedCubeFlag => {
                formatter.write_str("the cube's flag is in the wrong field; it was read as a cube")
            }
            Self::UnusedBytes { bytes } => {
                write!(
                    formatter,
                    "{bytes} bytes are left over, and may be images that the header does not count"
                )
            }
            Self::RoundedLevels => formatter.write_str(
                "the levels were rounded up to blocks before they were halved, and are cut to size",
            ),
            Self::SmallLevelsAsTexels { stated, found } => {
                write!(
                    formatter,
                    "the levels under 4x4 are stored as texels; {found} of its {stated} levels are kept"
                )
            }
            Self::LevelTooLong { level, stated, needed } => {
                write!(formatter, "level {level} is said to have {stated} bytes, but its size needs {needed}")
            }
            Self::AmbiguousPadding { is_padded } => write!(
                formatter,
                "the header's pitch and the file's length disagree; the rows were taken as {}, and may look sheared",
                if *is_padded { "padded" } else { "not padded" }
            ),
            Self::BadKeyValue { what } => write!(formatter, "{what} is damaged, and was ignored"),
        }
    }
}
