//! What a host needs for blocks that are in no file.

use bcn_wgpu::{DecodeOptions, Route, conformance, shader};
use wasm_bindgen::prelude::*;

use crate::failure::Failure;
use crate::names::parse_format;
use crate::object::{Uint8Array, object};
use crate::request::{Layout, Request};

/// The route, the output and the size of the texture that blocks of a layout become.
#[wasm_bindgen]
pub fn choose(layout: &Layout, request: &Request) -> Result<JsValue, Failure> {
    let layout = layout.read()?;
    request.color_space()?;
    let (route, output, bytes) = match request.device() {
        Some(device) => {
            let texture = device.profile(layout.format()).choose(layout, request.texture_options()?)?;
            (texture.route(), texture.output(), texture.bytes())
        }
        None => {
            let output = request.output_without_device(layout.format(), true)?;
            (Route::Reference, output, layout.decoded_bytes(DecodeOptions::new().output(output)))
        }
    };
    Ok(object! { route: route.to_string(), output: output.to_string(), byteLength: bytes as f64 })
}

/// A rectangle of blocks that reach every branch of the kernels.
#[wasm_bindgen(js_name = testBlocks)]
pub fn test_blocks(format: &str) -> Result<JsValue, Failure> {
    let image = conformance::quick_image(parse_format(format)?);
    let plane = image.plane(Default::default())?;
    Ok(object! { width: plane.width(), height: plane.height(), data: Uint8Array::copy_of(plane.bytes()) })
}

/// What a kernel binds as its tables, if anything.
#[wasm_bindgen]
pub fn tables(format: &str) -> Result<Option<Vec<u8>>, Failure> {
    Ok(shader::tables(parse_format(format)?))
}
