//! Reading input files, within limits.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result};
use bcn_wgpu::{Error, FileLimits, Image};

use crate::texture::{PlainDds, Texture};

/// Enough for any header, with its descriptor.
const HEAD_BYTES: u64 = 64 << 10;

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// The largest width, height or depth [default: 65536]
    #[arg(long, value_name = "TEXELS")]
    max_side: Option<u32>,
    /// The most array layers [default: 2048]
    #[arg(long, value_name = "N")]
    max_layers: Option<u32>,
    /// The largest decoded size, in bytes or with K, M or G [default: 4G]
    #[arg(long, value_name = "BYTES", value_parser = parse_bytes)]
    max_decoded: Option<u64>,
}

impl Limits {
    pub fn get(&self) -> FileLimits {
        let mut limits = FileLimits::new();
        limits = self.max_side.map_or(limits, |side| limits.max_side(side));
        limits = self.max_layers.map_or(limits, |layers| limits.max_layers(layers));
        self.max_decoded.map_or(limits, |bytes| limits.max_decoded_bytes(bytes))
    }

    /// Reads a texture file. A header that is refused anyway is refused before the rest is read.
    pub fn read(&self, path: &Path) -> Result<Vec<u8>> {
        let mut source = open(path)?;
        let mut bytes = Vec::new();
        source.by_ref().take(HEAD_BYTES).read_to_end(&mut bytes).context("cannot read the file")?;
        if bytes.len() as u64 == HEAD_BYTES {
            match self.parse_any(&bytes) {
                Ok(_) | Err(Error::TooShort { .. }) => {}
                Err(error) => return Err(explain(error.into())),
            }
            source.read_to_end(&mut bytes).context("cannot read the file")?;
        }
        Ok(bytes)
    }

    pub fn parse<'a>(&self, bytes: &'a [u8]) -> Result<Image<'a>> {
        Image::parse_with_limits(bytes, self.get()).map_err(|error| explain(error.into()))
    }

    /// Also reads uncompressed DDS.
    pub fn parse_texture<'a>(&self, bytes: &'a [u8]) -> Result<Texture<'a>> {
        self.parse_any(bytes).map_err(|error| explain(error.into()))
    }

    fn parse_any<'a>(&self, bytes: &'a [u8]) -> bcn_wgpu::Result<Texture<'a>> {
        match Image::parse_with_limits(bytes, self.get()) {
            Err(refusal @ Error::UnsupportedFormat { .. }) => {
                PlainDds::parse(bytes, self.get(), refusal).map(Texture::Plain)
            }
            parsed => parsed.map(Texture::Bc),
        }
    }
}

/// Reads at most `length` bytes.
pub fn read_start(path: &Path, length: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open(path)?.take(length).read_to_end(&mut bytes).context("cannot read the file")?;
    Ok(bytes)
}

fn open(path: &Path) -> Result<Box<dyn Read>> {
    if is_standard_stream(path) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).context("cannot open the file")?))
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// How messages name an input.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".into() } else { path.display().to_string() }
}

#[derive(Debug, thiserror::Error)]
#[error("{0} (see --max-side, --max-layers and --max-decoded)")]
pub struct PastLimit(Error);

/// Adds the way out to an error that has one.
pub fn explain(error: anyhow::Error) -> anyhow::Error {
    match error.downcast_ref() {
        Some(limit @ Error::FileLimit { .. }) => PastLimit(limit.clone()).into(),
        _ => error,
    }
}

fn parse_bytes(text: &str) -> Result<u64, String> {
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let scale = match unit.to_ascii_uppercase().trim_end_matches("IB") {
        "" => Some(1),
        "K" => Some(1 << 10),
        "M" => Some(1 << 20),
        "G" => Some(1 << 30),
        _ => None,
    };
    let bytes = digits.parse::<u64>().ok().zip(scale).and_then(|(count, scale)| count.checked_mul(scale));
    bytes.ok_or_else(|| "expected a size such as 1048576, 512M or 8G".into())
}
