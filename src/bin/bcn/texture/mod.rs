//! A file that can become pictures: BC, uncompressed DDS, or one that was transcoded.

mod coding;
mod identify;
mod masks;
mod old_header;
mod other;

pub use coding::PRECISE;
pub use other::OtherFile;

use std::fmt;

use anyhow::Result;
use bcn_wgpu::internal::{Cell, HasCells};
use bcn_wgpu::{Format, Image, Layout, Metadata};

use crate::refusal::Refusal;
use coding::{Coding, OtherFormat};

pub const FACE_NAMES: [&str; 6] = ["px", "nx", "py", "ny", "pz", "nz"];

pub enum Texture<'a> {
    Bc(Image<'a>),
    Other(Box<OtherFile<'a>>),
}

#[derive(Clone, Copy)]
pub enum AnyFormat {
    Bc(Format),
    Other(OtherFormat),
}

impl HasCells for AnyFormat {
    fn cell(self) -> Cell {
        match self {
            Self::Bc(format) => format.cell(),
            Self::Other(format) => format.cell(),
        }
    }
}

impl fmt::Display for AnyFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bc(format) => format.fmt(formatter),
            Self::Other(format) => format.fmt(formatter),
        }
    }
}

impl Texture<'_> {
    pub fn layout(&self) -> Layout<AnyFormat> {
        match self {
            Self::Bc(image) => image.layout().with_format(AnyFormat::Bc(image.layout().format())),
            Self::Other(file) => file.layout.with_format(AnyFormat::Other(file.layout.format())),
        }
    }

    pub fn metadata(&self) -> &Metadata {
        match self {
            Self::Bc(image) => image.metadata(),
            Self::Other(file) => &file.metadata,
        }
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.metadata().warnings.iter().map(ToString::to_string).chain(self.doubt().map(String::from))
    }

    fn doubt(&self) -> Option<&'static str> {
        if let Self::Other(file) = self { file.layout.format().doubt } else { None }
    }

    /// A BC format that decodes to the same kind of texels. An uncompressed file has none.
    pub fn source_format(&self) -> Result<Format> {
        match self {
            Self::Bc(image) => Ok(image.layout().format()),
            Self::Other(file) => match file.layout.format().coding {
                Coding::Transcoded(source, _) => Ok(source),
                _ => Err(Refusal::reword(file.refusal.clone(), Some("decoded to DDS"))),
            },
        }
    }
}
