//! Hands every kernel's source to the build script, which strips it and writes it as JavaScript.

use bcn_wgpu::{DecodeOptions, Format, Output, shader};
use wasm_bindgen::prelude::*;

/// The format, the output and the WGSL of each kernel, one after the other.
#[wasm_bindgen]
pub fn kernels() -> Vec<String> {
    let mut kernels = Vec::new();
    for &format in Format::ALL {
        // WebGPU has no ASTC HDR.
        let outputs =
            Output::ALL.iter().filter(|&&output| format.has_output(output) && output != Output::AstcHdr);
        for &output in outputs {
            let source = shader::wgsl(format, DecodeOptions::new().output(output));
            kernels.extend([format.to_string(), output.to_string(), source]);
        }
    }
    kernels
}
