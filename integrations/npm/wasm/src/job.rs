//! An image with all that JavaScript needs to make a texture or texels of it.

use bcn_wgpu::{ColorSpace, DecodeOptions, Format, Image, Output, Route, Shape};
use wasm_bindgen::JsValue;

use crate::describe;
use crate::failure::Failure;
use crate::object::{Uint8Array, object};
use crate::request::{Request, Requests};

/// A `Job`. `export` brings the image's own blocks to JavaScript.
pub fn describe(
    image: &Image<'_>,
    requests: &Requests,
    export: impl Fn(&[u8]) -> Uint8Array,
) -> Result<JsValue, Failure> {
    let layout = image.layout();
    let request = &requests.for_format(&layout.format().to_string());
    let is_flat = matches!(layout.shape(), Shape::D2 | Shape::D2Array(1));
    let is_bottom_up = image.metadata().bottom_up && !request.ignores_orientation();
    let is_upside_down = request.bottom_up().is_some_and(|wanted| wanted != is_bottom_up);
    let flip_y = request.flip_y() || (is_flat && is_upside_down);
    let (route, output, skipped, flips_blocks) = choose(image, request, flip_y)?;

    let format = match layout.format() {
        Format::Bc4Snorm if request.unsigned() => Format::Bc4Unorm,
        Format::Bc5Snorm if request.unsigned() => Format::Bc5Unorm,
        format => format,
    };
    let cells = match route {
        // Opaque BC1 is native only where it is the same as BC1.
        Route::Native if format == Format::Bc1Rgb => Format::Bc1.cell_format(),
        Route::Native => format.cell_format(),
        _ => format.output_cell_format(DecodeOptions::new().output(output)),
    };
    let color_space = request.color_space()?.unwrap_or(image.metadata().color_space);

    let faces = if layout.is_cube() { 6 } else { 1 };
    let planes = image.planes().filter(|(index, _)| index.level >= skipped).map(|(index, plane)| {
        object! {
            level: index.level - skipped,
            z: layout.texture_z(index),
            width: plane.width(),
            height: plane.height(),
            data: export(plane.bytes()),
        }
    });
    let [width, height, depth] = layout.level_size(skipped);
    Ok(object! {
        info: describe::info(image),
        shape: describe::shape(layout.shape()),
        blockFormat: format.to_string(),
        route: route.to_string(),
        output: output.to_string(),
        format: cells.webgpu,
        hasSrgb: cells.has_srgb(),
        isSrgb: color_space == ColorSpace::Srgb,
        flipsBlocks: flips_blocks,
        flipsTexels: flip_y && !flips_blocks,
        needsMirrors: route == Route::Native && !request.compress(),
        glFormats: cells.gl.0.to_vec(),
        cellSide: cells.cell().size[0],
        cellBytes: cells.cell().bytes,
        width: width,
        height: height,
        depthOrLayers: depth * layout.layer_count() * faces,
        levels: layout.mip_level_count() - skipped,
        planes: planes.collect::<Vec<_>>(),
    })
}

/// The route, the output, the levels to skip, and whether a turn is made in the blocks.
fn choose(image: &Image<'_>, request: &Request, flip_y: bool) -> Result<(Route, Output, u32, bool), Failure> {
    let layout = image.layout();
    if let Some(device) = request.device() {
        let blueprint =
            device.profile(layout.format()).blueprint(image, request.texture_options()?.flip_y(flip_y))?;
        return Ok((
            blueprint.route(),
            blueprint.output(),
            blueprint.skipped_levels(),
            blueprint.flips_blocks(),
        ));
    }
    let output = Some(request.output()?).filter(|&output| layout.format().has_output(output));
    Ok((
        Route::Reference,
        output.unwrap_or_default(),
        request.skip_levels().min(layout.mip_level_count() - 1),
        false,
    ))
}
