//! The core of the package: reading files, choosing, planning and exact decoding. Nothing is kept between calls, so
//! there is nothing to free.
//!
//! `../src/types.js` has the types of the objects that cross.

mod blocks;
mod cpu;
mod describe;
mod failure;
mod job;
mod names;
mod object;
mod plan;
mod request;

use bcn_wgpu::{FileLimits, Image, Output, Parts, reference};
use wasm_bindgen::prelude::*;

use crate::failure::Failure;
use crate::object::Uint8Array;
use crate::request::Requests;

/// The outputs that are texels. `../transcoders.rs` has the others, and the kernels are JavaScript's.
const PARTS: &Parts = &Parts::DECODERS
    .with(Output::Norm16)
    .with(Output::Float16)
    .with(Output::Rgba8)
    .with(Output::Rgb9e5)
    .without_kernels();

/// Whether the file with this header must first go through `../inflaters.rs`.
#[wasm_bindgen(js_name = isSupercompressed)]
pub fn is_supercompressed(header: &[u8]) -> bool {
    Image::is_supercompressed(header)
}

/// A `FileInfo`.
#[wasm_bindgen]
pub fn inspect(file: &[u8]) -> Result<JsValue, Failure> {
    Ok(describe::info(&Image::parse_without_inflating(file, FileLimits::new())?))
}

/// A `Job`. Its planes lie in `original`, which is `file` on JavaScript's side, where they can.
#[wasm_bindgen]
pub fn open(file: &[u8], original: &Uint8Array, requests: &Requests) -> Result<JsValue, Failure> {
    job::describe(&Image::parse_without_inflating(file, FileLimits::new())?, requests, &|blocks| match blocks
        .first()
        .and_then(|first| file.element_offset(first))
    {
        Some(start) => original.subarray(start, start + blocks.len()),
        None => Uint8Array::copy_of(blocks),
    })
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
    let (blocks, is_exact) = cpu::rectangle(format, [width, height], blocks, None)?.flip_y()?;
    turned.fill_from(&blocks);
    Ok(is_exact)
}

#[wasm_bindgen(js_name = makeUnsigned)]
pub fn make_unsigned(blocks: &mut [u8]) {
    reference::make_unsigned(blocks);
}
