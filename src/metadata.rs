//! What a file says about its texels, beyond their layout.

use std::fmt;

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
}

impl fmt::Display for Container {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Dds => "DDS",
            Self::Ktx => "KTX",
            Self::Ktx2 => "KTX2",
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
            Self::BadKeyValue { what } => write!(formatter, "{what} is damaged, and was ignored"),
        }
    }
}
