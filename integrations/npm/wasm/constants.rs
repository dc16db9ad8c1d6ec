//! Hands the build script what a page needs as JavaScript: the kernels, the formats, and how to tell a BC
//! file without the wasm.
#![allow(dead_code, reason = "the core uses the rest of the modules that they share")]

#[path = "src/failure.rs"]
mod failure;
#[path = "src/names.rs"]
mod names;
#[path = "src/object.rs"]
mod object;

use bcn_wgpu::{CellFormat, ColorSpace, DecodeOptions, Format, Image, Output, Parts};
use wasm_bindgen::prelude::*;

use crate::object::{object, with_entries};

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

/// By format, the `Cells` of its own blocks, of a native texture, and of each output that it has.
#[wasm_bindgen]
pub fn formats() -> JsValue {
    let of_format = |format: Format| {
        let own = object! {
            blocks: cells(format.cell_format()),
            native: cells(format.native_format().cell_format()),
        };
        Output::ALL.iter().filter(|&&output| format.has_output(output)).fold(own, |all, &output| {
            let cells = cells(format.output_cell_format(DecodeOptions::new().output(output)));
            with_entries(Some(all), &[(&output.to_string(), cells)])
        })
    };
    let add = |all, &format: &Format| with_entries(Some(all), &[(&format.to_string(), of_format(format))]);
    Format::ALL.iter().fold(object! {}, add)
}

fn cells(cells: CellFormat) -> JsValue {
    let forms = [ColorSpace::Linear, ColorSpace::Srgb].map(|color_space| cells.in_color_space(color_space));
    let feature = names::FEATURES.iter().find(|(_, feature)| cells.wgpu().required_features() == *feature);
    object! {
        formats: forms.map(|form| form.to_string()).to_vec(),
        glFormats: forms.map(|form| JsValue::from(form.gl().unwrap_or(0))).to_vec(),
        glUpload: cells.gl_upload().map(|codes| codes.map(JsValue::from).to_vec()),
        feature: feature.map(|(name, _)| *name),
        hasBlocks: cells.cell_side() > 1,
        hasSrgb: cells.has_srgb(),
        channels: cells.wgpu().components(),
        bytesPerCell: cells.cell_bytes(),
    }
}

/// As nested arrays of JavaScript.
#[wasm_bindgen]
pub fn signatures() -> String {
    format!("{:?}", Image::signatures()).replace('(', "[").replace(')', "]")
}
