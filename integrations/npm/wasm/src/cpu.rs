//! Rectangles of blocks on the CPU, in the outputs of the module's `PARTS`.

use bcn_wgpu::plan::ExpectedOutput;
use bcn_wgpu::{DecodeOptions, Destination, Plane};
use wasm_bindgen::prelude::*;

use crate::PARTS;
use crate::failure::Failure;
use crate::names::{parse_format, parse_output};
use crate::object::Uint8Array;

/// Without a pitch, its rows have no padding.
pub fn rectangle<'a>(
    format: &str,
    size: [u32; 2],
    blocks: &'a [u8],
    pitch: Option<usize>,
) -> Result<Plane<'a>, Failure> {
    let format = parse_format(format)?;
    let pitch = pitch.unwrap_or(format.cell_format().row_bytes(size[0]) as usize);
    Ok(Plane::from_blocks(blocks, format, size, pitch)?)
}

/// Writes the texels or transcoded blocks of a rectangle to the start of `cells`, with no padding.
#[wasm_bindgen]
#[expect(clippy::too_many_arguments, reason = "an object would need a getter for each")]
pub fn decode(
    format: &str,
    output: &str,
    width: u32,
    height: u32,
    flips_texels: bool,
    blocks: &[u8],
    pitch: usize,
    cells: &Uint8Array,
) -> Result<(), Failure> {
    let (plane, options) = (
        rectangle(format, [width, height], blocks, Some(pitch))?,
        DecodeOptions::new().output(parse_output(output)?),
    );
    let names = plane.format().output_cell_format(options);
    let mut decoded = vec![0; names.bytes_at_pitch([width, height], names.row_bytes(width))? as usize];
    PARTS.decode_plane(plane, options, Destination::new(&mut decoded).flip_y(flips_texels))?;
    cells.fill_from(&decoded);
    Ok(())
}

/// Whether a kernel made the right cells of a rectangle.
#[wasm_bindgen]
pub fn matches(
    format: &str,
    output: &str,
    width: u32,
    height: u32,
    blocks: &[u8],
    cells: &[u8],
) -> Result<bool, Failure> {
    let (plane, options) = (
        rectangle(format, [width, height], blocks, None)?,
        DecodeOptions::new().output(parse_output(output)?),
    );
    Ok(ExpectedOutput::of_plane(PARTS, plane, options)?.matches(cells))
}
