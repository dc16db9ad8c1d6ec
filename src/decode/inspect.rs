//! Taking a block apart for people to read.

use super::bc6h;
use super::bits::Bits;
use super::color::ColorBlock;
use super::ramp::Ramp;
use super::scalar::bc7;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::plane::Plane;
use crate::tables::{BC6H_MODES, BC7_MODES, Bc6hMode, Bc7Mode};

/// The header of one block.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BlockInfo {
    /// The specification's mode number: 1 to 14 in BC6H, 0 to 7 in BC7. `None` for a reserved mode,
    /// and in other formats.
    pub mode: Option<u32>,
    /// The mode for people, in every format: "mode 6", "reserved", "3 colours", "8 values".
    pub mode_name: String,
    /// The partition shape, in modes with more than one subset.
    pub shape: Option<u32>,
    /// BC7's channel rotation, in modes that have one.
    pub rotation: Option<u32>,
    /// BC7's index selector, in the mode that has one.
    pub selector: Option<u32>,
    /// Two per subset, with one value per channel that has endpoints. BC6H gives the decoded
    /// floats; the other formats give 8-bit values, before any rotation.
    pub endpoints: Vec<Vec<f32>>,
}

/// Reads the mode, shape and endpoints of a block.
///
/// # Errors
///
/// [`Error::Mismatch`] if `block` is not [`Format::block_bytes`] long.
pub fn inspect(format: Format, block: &[u8]) -> Result<BlockInfo> {
    let needed = format.block_bytes() as usize;
    if block.len() != needed {
        return Err(Error::mismatch(format!("a {format} block has {needed} bytes, not {}", block.len())));
    }
    let (halves, _) = block.as_chunks::<8>();
    let (whole, _) = block.as_chunks::<16>();
    Ok(match format {
        Format::Bc1 | Format::Bc1Rgb => {
            let color = ColorBlock::read(&halves[0]);
            colors_and_ramps(Some((color, color.has_four_colors())), &[], false)
        }
        Format::Bc2 => colors_and_ramps(Some((ColorBlock::read(&halves[1]), true)), &[], false),
        Format::Bc3 => colors_and_ramps(Some((ColorBlock::read(&halves[1]), true)), &halves[..1], false),
        Format::Bc6hUfloat | Format::Bc6hFloat => inspect_bc6h(&whole[0], format.is_signed()),
        Format::Bc7 => inspect_bc7(&whole[0]),
        _ => colors_and_ramps(None, halves, format.is_signed()),
    })
}

fn colors_and_ramps(color: Option<(ColorBlock, bool)>, ramps: &[[u8; 8]], signed: bool) -> BlockInfo {
    let mut names = Vec::new();
    let mut endpoints = vec![Vec::new(); 2];
    if let Some((color, has_four_colors)) = color {
        names.push(if has_four_colors { "4 colours" } else { "3 colours" });
        endpoints = color.endpoints().map(|rgb| rgb.map(|value| value as f32).to_vec()).to_vec();
    }
    for ramp in ramps.iter().map(|bytes| Ramp::read(bytes, signed)) {
        names.push(if ramp.a > ramp.b { "8 values" } else { "6 values" });
        endpoints[0].push(ramp.a as f32);
        endpoints[1].push(ramp.b as f32);
    }
    BlockInfo { mode_name: names.join(", "), endpoints, ..BlockInfo::default() }
}

fn inspect_bc6h(block: &[u8; 16], signed: bool) -> BlockInfo {
    let Some(index) = Bc6hMode::index_of(block[0]) else { return numbered(None) };
    let mode = &BC6H_MODES[index];
    let to_float = |value| half::f16::from_bits(bc6h::finish_unquantize(value, signed)).to_f32();
    let endpoints = bc6h::endpoints(block, index, signed).map(|rgb| rgb.map(to_float).to_vec());
    BlockInfo {
        shape: bc6h::shape(block, mode),
        endpoints: endpoints[..2 * mode.regions as usize].to_vec(),
        ..numbered(Some(index as u32 + 1))
    }
}

fn inspect_bc7(block: &[u8; 16]) -> BlockInfo {
    let Some(index) = Bc7Mode::index_of(block[0]) else { return numbered(None) };
    let mode = &BC7_MODES[index];
    let header = bc7::read_header(&mut Bits::starting_at(block, index as u32 + 1), mode);
    let endpoints = header.endpoints[..2 * mode.subsets as usize].iter();
    BlockInfo {
        shape: (mode.partition_bits > 0).then_some(header.shape),
        rotation: (mode.rotation_bits > 0).then_some(header.rotation),
        selector: (mode.selector_bits > 0).then_some(header.selector),
        endpoints: endpoints.map(|rgba| rgba.map(f32::from).to_vec()).collect(),
        ..numbered(Some(index as u32))
    }
}

fn numbered(mode: Option<u32>) -> BlockInfo {
    let mode_name = mode.map_or_else(|| "reserved".into(), |number| format!("mode {number}"));
    BlockInfo { mode, mode_name, ..BlockInfo::default() }
}

impl Plane<'_> {
    /// Whether this is BC1 with some texel that is a hole, which in [`Format::Bc1Rgb`] is opaque black.
    pub fn uses_transparent_entry(&self) -> bool {
        let mut colors = self.block_rows().flat_map(|row| row.as_chunks().0).map(ColorBlock::read);
        self.format().native_format() == Format::Bc1
            && colors.any(|color| !color.has_four_colors() && (0..16).any(|texel| color.index(texel) == 3))
    }
}
