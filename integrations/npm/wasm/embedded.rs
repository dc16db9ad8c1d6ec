//! What the polyfill needs of the core: bare blocks, and no files.
#![allow(dead_code, reason = "the core uses the rest of the modules that they share")]

#[path = "src/blocks.rs"]
mod blocks;
#[path = "src/cpu.rs"]
mod cpu;
#[path = "src/failure.rs"]
mod failure;
#[path = "src/names.rs"]
mod names;
#[path = "src/object.rs"]
mod object;
#[path = "src/plan.rs"]
mod plan;
#[path = "src/request.rs"]
mod request;

use bcn_wgpu::{Output, Parts};

/// WebGL 1 has signed texels only as floats.
const PARTS: &Parts = &Parts::DECODERS.with(Output::Float16).with(Output::Rgb9e5).without_kernels();
