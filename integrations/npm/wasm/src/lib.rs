//! The library's CPU side, for JavaScript. Nothing is kept between calls, so there is nothing to free.
//!
//! `../src/types.js` has the types of the objects that cross.

mod describe;
mod failure;
mod job;
mod object;
mod plan;
mod request;

use bcn_wgpu::plan::Budget;
use bcn_wgpu::{DecodeOptions, Image, Layout, Packing, Shape, conformance, reference, shader};
use wasm_bindgen::prelude::*;

use crate::failure::Failure;
use crate::object::Uint8Array;
use crate::request::{Request, parse_format, parse_output, parse_route};

/// A `FileInfo`.
#[wasm_bindgen]
pub fn inspect(file: &[u8]) -> Result<JsValue, Failure> {
    Ok(describe::info(&Image::parse(file)?))
}

/// A `Job`. Its planes lie in `original`, which is `file` on JavaScript's side, where they can.
#[wasm_bindgen]
pub fn open(file: &[u8], original: &Uint8Array, request: &Request) -> Result<JsValue, Failure> {
    job::describe(&Image::parse(file)?, request, |blocks| {
        match blocks.first().and_then(|first| file.element_offset(first)) {
            Some(start) => original.subarray(start, start + blocks.len()),
            None => Uint8Array::copy_of(blocks),
        }
    })
}

/// A `Job` of blocks that reach every branch of the kernels.
#[wasm_bindgen(js_name = openTestBlocks)]
pub fn open_test_blocks(format: &str, request: &Request) -> Result<JsValue, Failure> {
    job::describe(&conformance::quick_image(parse_format(format)?), request, Uint8Array::copy_of)
}

/// The passes of a plan: see [`plan::passes`].
#[wasm_bindgen]
pub fn plan(
    format: &str,
    output: &str,
    route: &str,
    is_read: bool,
    planes: &[u32],
    pass_bytes: f64,
    bands_per_pass: u32,
) -> Result<Vec<JsValue>, Failure> {
    let kernel = (parse_format(format)?, DecodeOptions::new().output(parse_output(output)?));
    let budget = Budget::new().pass_bytes(pass_bytes as u64).bands_per_pass(bands_per_pass);
    plan::passes(kernel, parse_route(route)?, is_read, planes, budget)
}

/// Writes the texels or transcoded blocks of a rectangle to the start of `cells`.
#[wasm_bindgen]
pub fn decode(
    format: &str,
    output: &str,
    width: u32,
    height: u32,
    blocks: &[u8],
    cells: &Uint8Array,
) -> Result<(), Failure> {
    let layout = Layout::new(parse_format(format)?, width, height, Shape::D2, 1)?;
    let image = Image::from_blocks(blocks, layout, Packing::new())?;
    cells.fill_from(&reference::decode(&image, DecodeOptions::new().output(parse_output(output)?))?);
    Ok(())
}

/// What a kernel binds as its tables, if anything.
#[wasm_bindgen]
pub fn tables(format: &str, output: &str) -> Result<Option<Vec<u8>>, Failure> {
    Ok(shader::tables_for(parse_format(format)?, DecodeOptions::new().output(parse_output(output)?)))
}
