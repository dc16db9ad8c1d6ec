//! Writing DDS, KTX, KTX2 and `.astc` files of decoded texels or transcoded blocks.
//!
//! ```
//! use bcn_wgpu::{DecodeOptions, Image, Output, reference, write::Writer};
//!
//! let bytes = std::fs::read("examples/assets/emblem_bc7.dds")?;
//! let (image, options) = (Image::parse(&bytes)?, DecodeOptions::new().output(Output::Astc));
//! let mut file = Vec::new();
//! Writer::ktx2(image.layout(), image.metadata(), options)?.write(&mut file, |index, file| {
//!     let blocks = reference::decode(&image.plane(index)?.into(), options)?;
//!     Ok::<_, Box<dyn std::error::Error>>(file.write_all(&blocks)?)
//! })?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod astc;
mod dds;
mod descriptor;
mod khronos;
mod ktx;
mod ktx2;
mod losses;

use std::io::{self, Read, Write};

use crate::error::Result;
use crate::format::{Codec, DecodeOptions, Format};
use crate::layout::{Layout, PlaneIndex};
use crate::metadata::{KeyValue, Metadata};

/// A file's header, and the order of its planes. The cells of each plane come from the caller.
#[derive(Clone, Debug)]
pub struct Writer {
    header: Vec<u8>,
    body: Vec<Piece>,
    losses: Vec<&'static str>,
}

#[derive(Clone, Debug)]
enum Piece {
    Entry(KeyValue),
    Plane(PlaneIndex),
    Word(u32),
    Zeros(u64),
}

impl Writer {
    /// A DDS file with a DX10 header, for what `options` make of a texture.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`](crate::Error::Mismatch) for a format or a shape that DDS cannot hold.
    pub fn dds(layout: Layout, metadata: &Metadata, options: DecodeOptions) -> Result<Self> {
        dds::writer(layout.with_format(Codec::new(layout.format(), options)), metadata)
    }

    /// A KTX2 file without supercompression, for one of the [targets](crate::Format::targets) of a texture.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`](crate::Error::Mismatch) for any other output.
    pub fn ktx2(layout: Layout, metadata: &Metadata, options: DecodeOptions) -> Result<Self> {
        ktx2::writer(layout.with_format(Codec::new(layout.format(), options)), metadata)
    }

    /// A KTX 1 file, for one of the [targets](crate::Format::targets) of a texture.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`](crate::Error::Mismatch) for any other output, and for a cube with missing faces.
    pub fn ktx(layout: Layout, metadata: &Metadata, options: DecodeOptions) -> Result<Self> {
        ktx::writer(layout.with_format(Codec::new(layout.format(), options)), metadata)
    }

    /// An `.astc` file of a texture's largest level.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`](crate::Error::Mismatch) for an output other than ASTC, and for a cube or an array.
    pub fn astc(layout: Layout, metadata: &Metadata, options: DecodeOptions) -> Result<Self> {
        astc::writer(layout.with_format(Codec::new(layout.format(), options)), metadata)
    }

    /// A DDS file of RGBA8 texels, without a DX10 header.
    #[doc(hidden)] // For the tool.
    pub fn old_dds(layout: Layout) -> Result<Self> {
        dds::old_writer(layout.with_format(Codec::new(Format::Bc1, DecodeOptions::new())))
    }

    /// What the source says that this file cannot, as sentences for the user.
    pub fn losses(&self) -> &[&'static str] {
        &self.losses
    }

    /// Writes the file. `write_plane` writes one plane's part of the raw output, and is called in the file's order.
    ///
    /// # Errors
    ///
    /// The first of `sink`'s or `write_plane`'s.
    pub fn write<E: From<io::Error>>(
        &self,
        sink: &mut dyn Write,
        mut write_plane: impl FnMut(PlaneIndex, &mut dyn Write) -> Result<(), E>,
    ) -> Result<(), E> {
        sink.write_all(&self.header)?;
        for piece in &self.body {
            match *piece {
                Piece::Entry(ref entry) => sink.write_all(&entry.0)?,
                Piece::Plane(index) => write_plane(index, sink)?,
                Piece::Word(word) => sink.write_all(&word.to_le_bytes())?,
                Piece::Zeros(count) => _ = io::copy(&mut io::repeat(0).take(count), sink)?,
            }
        }
        Ok(())
    }
}

fn to_bytes(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}
