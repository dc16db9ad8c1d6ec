//! Hands the build script what a page needs as JavaScript: the kernels, and how to tell a BC file without the wasm.

use bcn_wgpu::{DecodeOptions, Format, Image, Output, Parts};
use wasm_bindgen::prelude::*;

/// The format, the output and the WGSL of each kernel that gives blocks, or else texels, one after the other.
#[wasm_bindgen]
pub fn kernels(gives_blocks: bool) -> Result<Vec<String>, JsError> {
    let mut kernels = Vec::new();
    for &format in Format::ALL {
        // WebGPU has no ASTC HDR.
        for &output in Output::ALL.iter().filter(|&&it| format.has_output(it) && it != Output::AstcHdr) {
            let options = DecodeOptions::new().output(output);
            if (format.output_cell_format(options).cell_side() > 1) == gives_blocks {
                kernels.extend([format.to_string(), output.to_string(), Parts::ALL.wgsl(format, options)?]);
            }
        }
    }
    Ok(kernels)
}

/// As nested arrays of JavaScript.
#[wasm_bindgen]
pub fn signatures() -> String {
    format!("{:?}", Image::signatures()).replace('(', "[").replace(')', "]")
}
