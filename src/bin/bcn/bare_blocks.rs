//! Inputs that are blocks with no container.

use std::path::Path;

use anyhow::Result;
use bcn_wgpu::{Format, Image, Layout, Packing, Shape};

use crate::input::{self, Limits};
use crate::refusal::Refusal;
use crate::texture::Texture;

#[derive(clap::Args)]
#[command(next_help_heading = "Bare blocks")]
pub struct BareBlocks {
    /// Read bare blocks of this format, with no container
    #[arg(long, value_parser = crate::usage::format_parser(), ignore_case = true, requires = "size")]
    format: Option<Format>,
    /// Their size in texels
    #[arg(long, value_name = "WxH", value_parser = parse_size, requires = "format")]
    size: Option<[u32; 2]>,
    /// The position of the first block, in decimal or as 0x...
    #[arg(long, value_name = "BYTES", value_parser = parse_offset, requires = "format")]
    offset: Option<u64>,
}

impl BareBlocks {
    /// Reads an input into `bytes`: as bare blocks if the flags say so, and otherwise as [`Limits::read`] does.
    pub fn read<'a>(
        &self,
        path: &Path,
        limits: &Limits,
        only_bc_is: Option<&'static str>,
        bytes: &'a mut Vec<u8>,
    ) -> Result<Texture<'a>> {
        let (Some(format), Some([width, height])) = (self.format, self.size) else {
            *bytes = limits.read(path, only_bc_is)?;
            return limits.parse(bytes, only_bc_is);
        };
        let layout = Layout::new(format, width, height, Shape::D2, 1)?;
        limits.get().check(layout).map_err(|error| Refusal::reword(error, None))?;
        let offset = self.offset.unwrap_or(0);
        *bytes = input::read_start(path, offset.saturating_add(layout.compressed_bytes()))?;
        Ok(Texture::Bc(Image::from_blocks(bytes, layout, Packing::new().offset(offset))?))
    }
}

fn parse_size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|&side| side > 0);
    let size = text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or_else(|| "expected a size such as 256x256".into())
}

fn parse_offset(text: &str) -> Result<u64, std::num::ParseIntError> {
    text.strip_prefix("0x").map_or_else(|| text.parse(), |hex| u64::from_str_radix(hex, 16))
}
