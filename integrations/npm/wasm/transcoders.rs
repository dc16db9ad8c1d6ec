//! The transcoders to ASTC, EAC and ETC2, behind the functions that the core has for its decoders.
#![allow(dead_code, reason = "the core uses the rest of the modules that they share")]

#[path = "src/cpu.rs"]
mod cpu;
#[path = "src/failure.rs"]
mod failure;
#[path = "src/names.rs"]
mod names;
#[path = "src/object.rs"]
mod object;

use bcn_wgpu::{DecodeOptions, Output, Parts, shader};
use wasm_bindgen::prelude::*;

const PARTS: &Parts = &Parts::NONE
    .with(Output::Astc)
    .with(Output::AstcHdr)
    .with(Output::Eac)
    .with(Output::Etc2)
    .without_kernels();

/// What a kernel binds as its tables, if anything.
#[wasm_bindgen]
pub fn tables(format: &str, output: &str) -> Result<Option<Vec<u8>>, failure::Failure> {
    Ok(shader::tables_for(
        names::parse_format(format)?,
        DecodeOptions::new().output(names::parse_output(output)?),
    ))
}
