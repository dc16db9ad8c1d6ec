//! Writing DDS and KTX2 files of decoded texels or transcoded blocks.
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

mod dds;
mod descriptor;
mod ktx2;

use std::io::{self, Read, Write};

use crate::error::Result;
use crate::format::{Codec, DecodeOptions};
use crate::layout::{Layout, PlaneIndex};
use crate::metadata::Metadata;

/// A file's header, and the order of its planes. The cells of each plane come from the caller.
#[derive(Clone, Debug)]
pub struct Writer {
    header: Vec<u8>,
    body: Vec<Piece>,
    losses: Vec<&'static str>,
}

#[derive(Clone, Copy, Debug)]
enum Piece {
    Plane(PlaneIndex),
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
        for &piece in &self.body {
            match piece {
                Piece::Plane(index) => write_plane(index, sink)?,
                Piece::Zeros(count) => _ = io::copy(&mut io::repeat(0).take(count), sink)?,
            }
        }
        Ok(())
    }
}

fn those_that_apply(losses: &[(bool, &'static str)]) -> Vec<&'static str> {
    losses.iter().filter_map(|&(applies, loss)| applies.then_some(loss)).collect()
}

fn to_bytes(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}
