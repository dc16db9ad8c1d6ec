//! Reading input files, within limits.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result};
use bcn_wgpu::{Error, FileLimits, Image};

use crate::memory::ensure_room;
use crate::refusal::Refusal;
use crate::texture::{OtherFile, Texture};

/// Enough for any header, with its descriptor.
pub const HEAD_BYTES: u64 = 64 << 10;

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
    ///
    /// `only_bc_is` names a use that needs BC, such as "transcoded".
    pub fn read(&self, path: &Path, only_bc_is: Option<&'static str>) -> Result<Vec<u8>> {
        let mut source = open(path)?;
        let mut bytes = Vec::new();
        source.by_ref().take(HEAD_BYTES).read_to_end(&mut bytes).context("cannot read the file")?;
        if bytes.len() as u64 == HEAD_BYTES {
            match self.parse(&bytes, only_bc_is) {
                Err(error) if !depends_on_length(&error, &bytes) => return Err(error),
                _ => {}
            }
            let length = path.metadata().map_or(0, |file| file.len());
            let turn = ensure_room(length, "the file")?;
            bytes.try_reserve_exact(length.saturating_sub(HEAD_BYTES) as usize).map_err(io::Error::from)?;
            drop(turn);
            source.read_to_end(&mut bytes).context("cannot read the file")?;
        }
        Ok(bytes)
    }

    pub fn parse_bc<'a>(&self, bytes: &'a [u8], only_bc_is: Option<&'static str>) -> Result<Image<'a>> {
        Image::parse_with_limits(bytes, self.get()).map_err(|error| Refusal::reword(error, only_bc_is))
    }

    pub fn parse<'a>(&self, bytes: &'a [u8], only_bc_is: Option<&'static str>) -> Result<Texture<'a>> {
        let texture = match Image::parse_with_limits(bytes, self.get()) {
            Err(refusal) if only_bc_is.is_none() && may_be_other_file(&refusal, bytes) => {
                OtherFile::parse(bytes, self.get(), refusal).map(|file| Texture::Other(Box::new(file)))
            }
            parsed => parsed.map(Texture::Bc),
        };
        texture.map_err(|error| Refusal::reword(error, only_bc_is))
    }
}

fn may_be_other_file(refusal: &Error, bytes: &[u8]) -> bool {
    matches!(refusal, Error::UnsupportedFormat { .. } | Error::UnknownContainer { .. })
        && !is_a_games_own_dds(refusal, bytes)
}

fn is_a_games_own_dds(refusal: &Error, bytes: &[u8]) -> bool {
    matches!(refusal, Error::UnknownContainer { .. }) && bytes.starts_with(b"DDS ")
}

/// Whether more of the file could cure the error. Only its length tells a split CryEngine file from a whole one.
fn depends_on_length(error: &anyhow::Error, head: &[u8]) -> bool {
    matches!(error.downcast_ref(), Some(Error::TooShort { .. }))
        || error.downcast_ref().is_some_and(|refusal: &Refusal| is_a_games_own_dds(&refusal.cause, head))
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
