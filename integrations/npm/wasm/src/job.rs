//! An image with all that JavaScript needs to make a texture or texels of it.

use bcn_wgpu::internal::{can_turn, turn_blocks};
use bcn_wgpu::{ColorSpace, DecodeOptions, Format, Image, Output, Route, Shape};
use wasm_bindgen::JsValue;

use crate::describe;
use crate::failure::Failure;
use crate::object::{Uint8Array, object};
use crate::request::Request;

/// A `Job`. `export` brings the image's own blocks to JavaScript.
pub fn describe(
    image: &Image<'_>,
    request: &Request,
    export: impl Fn(&[u8]) -> Uint8Array,
) -> Result<JsValue, Failure> {
    let (layout, format) = (image.layout(), image.layout().format());
    let (route, output, skipped) = choose(image, request)?;
    let cells = match route {
        // Opaque BC1 is native only where it is the same as BC1.
        Route::Native if format == Format::Bc1Rgb => Format::Bc1.cell_format(),
        Route::Native => format.cell_format(),
        _ => format.output_cell_format(DecodeOptions::new().output(output)),
    };
    let color_space = request.color_space()?.unwrap_or(image.metadata().color_space);

    let levels = skipped..layout.mip_level_count();
    let is_upside_down = request.bottom_up().is_some_and(|wanted| wanted != image.metadata().bottom_up);
    let is_turned = is_upside_down
        && layout.shape() == Shape::D2
        && levels.clone().all(|level| can_turn(format, layout.level_size(level)[1]));

    let faces = if layout.is_cube() { 6 } else { 1 };
    let planes = image.planes().filter(|(index, _)| index.level >= skipped).map(|(index, plane)| {
        object! {
            level: index.level - skipped,
            z: index.layer * faces + index.face + index.slice,
            width: plane.width(),
            height: plane.height(),
            data: if is_turned { Uint8Array::copy_of(&turn_blocks(plane)) } else { export(plane.bytes()) },
        }
    });
    let [width, height, depth] = layout.level_size(skipped);
    Ok(object! {
        info: describe::info(image),
        route: route.to_string(),
        output: output.to_string(),
        format: cells.webgpu,
        hasSrgb: cells.has_srgb(),
        isSrgb: color_space == ColorSpace::Srgb,
        isBottomUp: image.metadata().bottom_up != is_turned,
        glFormats: cells.gl.0.to_vec(),
        cellSide: cells.cell().size[0],
        cellBytes: cells.cell().bytes,
        width: width,
        height: height,
        depthOrLayers: depth * layout.layer_count() * faces,
        levels: levels.len() as u32,
        planes: planes.collect::<Vec<_>>(),
    })
}

/// The route, the output and the levels to skip.
fn choose(image: &Image<'_>, request: &Request) -> Result<(Route, Output, u32), Failure> {
    let layout = image.layout();
    if let Some(device) = request.device() {
        let blueprint = device.profile(layout.format()).blueprint(image, request.texture_options()?)?;
        return Ok((blueprint.route(), blueprint.output(), blueprint.skipped_levels()));
    }
    let output = Some(request.output()?).filter(|&output| layout.format().has_output(output));
    Ok((
        Route::Reference,
        output.unwrap_or_default(),
        request.skip_levels().min(layout.mip_level_count() - 1),
    ))
}
