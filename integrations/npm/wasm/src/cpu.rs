//! Rectangles of blocks on the CPU, in the outputs of the module's `PARTS`.

use bcn_wgpu::plan::ExpectedOutput;
use bcn_wgpu::{DecodeOptions, Destination, Plane};
use wasm_bindgen::prelude::*;

use crate::PARTS;
use crate::failure::Failure;
use crate::names::{parse_format, parse_output};
use crate::object::Uint8Array;

/// Rows of blocks with no padding.
pub fn rectangle<'a>(format: &str, size: [u32; 2], blocks: &'a [u8]) -> Result<Plane<'a>, Failure> {
    let format = parse_format(format)?;
    Ok(Plane::from_blocks(blocks, format, size, format.cell_format().row_bytes(size[0]) as usize)?)
}

/// Writes the texels or transcoded blocks of a rectangle to the start of `cells`.
#[wasm_bindgen]
pub fn decode(
    format: &str,
    output: &str,
    width: u32,
    height: u32,
    flips_texels: bool,
    blocks: &[u8],
    cells: &Uint8Array,
) -> Result<(), Failure> {
    let (plane, options) =
        (rectangle(format, [width, height], blocks)?, DecodeOptions::new().output(parse_output(output)?));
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
    let (plane, options) =
        (rectangle(format, [width, height], blocks)?, DecodeOptions::new().output(parse_output(output)?));
    Ok(ExpectedOutput::of_plane(PARTS, plane, options)?.matches(cells))
}
