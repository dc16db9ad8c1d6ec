//! A file that can become pictures: BC, or uncompressed DDS.

mod masks;
mod plain;

pub use plain::{Coding, PlainDds};

use std::fmt;

use anyhow::Result;
use bcn_wgpu::internal::{Cell, HasCells};
use bcn_wgpu::{Channel, Format, Image, Layout, Metadata};

pub const FACE_NAMES: [&str; 6] = ["px", "nx", "py", "ny", "pz", "nz"];

pub const CHANNEL_LETTERS: [(char, Channel); 6] = [
    ('r', Channel::Red),
    ('g', Channel::Green),
    ('b', Channel::Blue),
    ('a', Channel::Alpha),
    ('0', Channel::Zero),
    ('1', Channel::One),
];

pub enum Texture<'a> {
    Bc(Image<'a>),
    Plain(PlainDds<'a>),
}

#[derive(Clone, Copy)]
pub enum AnyFormat {
    Bc(Format),
    Plain(Coding),
}

impl HasCells for AnyFormat {
    fn cell(self) -> Cell {
        match self {
            Self::Bc(format) => format.cell(),
            Self::Plain(coding) => coding.cell(),
        }
    }
}

impl fmt::Display for AnyFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bc(format) => format.fmt(formatter),
            Self::Plain(coding) => coding.fmt(formatter),
        }
    }
}

impl<'a> Texture<'a> {
    pub fn layout(&self) -> Layout<AnyFormat> {
        match self {
            Self::Bc(image) => image.layout().with_format(AnyFormat::Bc(image.layout().format())),
            Self::Plain(PlainDds { image, .. }) => {
                image.layout().with_format(AnyFormat::Plain(image.layout().format()))
            }
        }
    }

    pub fn metadata(&self) -> &Metadata {
        match self {
            Self::Bc(image) => image.metadata(),
            Self::Plain(plain) => &plain.metadata,
        }
    }

    /// For what only BC can become. The error names the other format.
    pub fn as_bc(&self) -> Result<&Image<'a>> {
        match self {
            Self::Bc(image) => Ok(image),
            Self::Plain(plain) => Err(plain.refusal.clone().into()),
        }
    }
}
