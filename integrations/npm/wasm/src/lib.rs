//! The library's CPU side, for JavaScript. Nothing is kept between calls, so there is nothing to free.
//!
//! `../src/types.js` has the types of the objects that cross.

mod describe;
mod failure;
mod job;
mod object;
mod plan;
mod request;

use bcn_wgpu::internal::to_unsigned;
use bcn_wgpu::plan::Budget;
use bcn_wgpu::{DecodeOptions, Image, Layout, Packing, PlaneIndex, Shape, conformance, reference, shader};
use wasm_bindgen::prelude::*;

use crate::failure::Failure;
use crate::object::Uint8Array;
use crate::request::{Requests, parse_format, parse_output, parse_route};

/// A `FileInfo`.
#[wasm_bindgen]
pub fn inspect(file: &[u8]) -> Result<JsValue, Failure> {
    Ok(describe::info(&Image::parse(file)?))
}

/// A `Job`. Its planes lie in `original`, which is `file` on JavaScript's side, where they can.
#[wasm_bindgen]
pub fn open(file: &[u8], original: &Uint8Array, requests: &Requests) -> Result<JsValue, Failure> {
    job::describe(&Image::parse(file)?, requests, |blocks| {
        match blocks.first().and_then(|first| file.element_offset(first)) {
            Some(start) => original.subarray(start, start + blocks.len()),
            None => Uint8Array::copy_of(blocks),
        }
    })
}

/// A `Job` of blocks that reach every branch of the kernels.
#[wasm_bindgen(js_name = openTestBlocks)]
pub fn open_test_blocks(format: &str, requests: &Requests) -> Result<JsValue, Failure> {
    job::describe(&conformance::quick_image(parse_format(format)?), requests, Uint8Array::copy_of)
}

/// The passes of a plan: see [`plan::passes`].
#[wasm_bindgen]
#[expect(clippy::too_many_arguments, reason = "an object would need a getter for each")]
pub fn plan(
    format: &str,
    output: &str,
    route: &str,
    is_read: bool,
    flips_texels: bool,
    planes: &[u32],
    pass_bytes: f64,
    bands_per_pass: u32,
) -> Result<Vec<JsValue>, Failure> {
    let kernel = (parse_format(format)?, DecodeOptions::new().output(parse_output(output)?));
    let budget = Budget::new().pass_bytes(pass_bytes as u64).bands_per_pass(bands_per_pass);
    plan::passes(kernel, parse_route(route)?, is_read, flips_texels, planes, budget)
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
    let options = DecodeOptions::new().output(parse_output(output)?);
    let decoded = reference::decode(&rectangle(format, width, height, blocks)?, options)?;
    // They must be copied out of the wasm's memory anyway, and in which order costs nothing.
    let piece = if flips_texels { decoded.len() / height as usize } else { decoded.len() };
    decoded.rchunks(piece).enumerate().for_each(|(place, bytes)| cells.fill_from(bytes, place * piece));
    Ok(())
}

/// Writes the blocks of a rectangle upside down to `turned`, and tells whether that is exact.
#[wasm_bindgen]
pub fn flip(
    format: &str,
    width: u32,
    height: u32,
    blocks: &[u8],
    turned: &Uint8Array,
) -> Result<bool, Failure> {
    let (blocks, is_exact) =
        rectangle(format, width, height, blocks)?.plane(PlaneIndex::default())?.flip_y()?;
    turned.fill_from(&blocks, 0);
    Ok(is_exact)
}

/// Makes signed BC4 or BC5 unsigned, by mapping the two endpoints that start each ramp from -1..1 to 0..1.
#[wasm_bindgen(js_name = makeUnsigned)]
pub fn make_unsigned(blocks: &mut [u8]) {
    for [a, b, ..] in blocks.as_chunks_mut::<8>().0 {
        (*a, *b) = (to_unsigned(*a), to_unsigned(*b));
    }
}

fn rectangle<'a>(format: &str, width: u32, height: u32, blocks: &'a [u8]) -> Result<Image<'a>, Failure> {
    let layout = Layout::new(parse_format(format)?, width, height, Shape::D2, 1)?;
    Ok(Image::from_blocks(blocks, layout, Packing::new())?)
}

/// What a kernel binds as its tables, if anything.
#[wasm_bindgen]
pub fn tables(format: &str, output: &str) -> Result<Option<Vec<u8>>, Failure> {
    Ok(shader::tables_for(parse_format(format)?, DecodeOptions::new().output(parse_output(output)?)))
}
