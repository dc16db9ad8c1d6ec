//! A file that can become pictures: BC, or uncompressed DDS.

mod masks;
mod plain;
mod plain_layout;

pub use plain::PlainDds;
pub use plain_layout::TooShort;

use anyhow::Result;
use bcn_wgpu::{Channel, Image, Layout, Metadata};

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

impl<'a> Texture<'a> {
    /// The size and shape. Its format means nothing unless the texture is BC.
    pub fn layout(&self) -> Layout {
        match self {
            Self::Bc(image) => image.layout(),
            Self::Plain(plain) => plain.layout,
        }
    }

    pub fn metadata(&self) -> &Metadata {
        match self {
            Self::Bc(image) => image.metadata(),
            Self::Plain(plain) => &plain.metadata,
        }
    }

    pub fn format_name(&self) -> String {
        match self {
            Self::Bc(image) => image.layout().format().to_string(),
            Self::Plain(plain) => plain.name.clone(),
        }
    }

    /// Such as `bc7 256x256 cube, 9 levels`.
    pub fn describe(&self) -> String {
        let layout = self.layout();
        layout.to_string().replacen(&layout.format().to_string(), &self.format_name(), 1)
    }

    pub fn warnings(&self) -> Vec<String> {
        match self {
            Self::Bc(image) => image.metadata().warnings.iter().map(ToString::to_string).collect(),
            Self::Plain(plain) => plain.warnings.clone(),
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
