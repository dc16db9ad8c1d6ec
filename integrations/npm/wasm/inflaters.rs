//! Zstandard and zlib, for supercompressed KTX2 files.
#![allow(dead_code, reason = "the core uses the rest of the modules that they share")]

#[path = "src/failure.rs"]
mod failure;
#[path = "src/object.rs"]
mod object;

use bcn_wgpu::{FileLimits, Image};
use wasm_bindgen::prelude::*;

/// What the core can read.
#[wasm_bindgen]
pub fn inflate(file: &[u8]) -> Result<object::Uint8Array, failure::Failure> {
    Ok(object::Uint8Array::copy_of(&Image::inflate_file(file, FileLimits::new())?))
}
