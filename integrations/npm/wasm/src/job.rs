//! An image with all that JavaScript needs to make a texture or texels of it.

use bcn_wgpu::{ColorSpace, DecodeOptions, Image, Layout, Output, Route, Shape};
use wasm_bindgen::JsValue;

use crate::failure::Failure;
use crate::object::{Uint8Array, object};
use crate::request::Request;
use crate::{describe, flip};

/// A `Job`. `export` brings the image's own blocks to JavaScript.
pub fn plan(
    image: &Image<'_>,
    request: &Request,
    export: impl Fn(&[u8]) -> Uint8Array,
) -> Result<JsValue, Failure> {
    let (layout, format) = (image.layout(), image.layout().format());
    let (route, output, skipped) = choose(image, request)?;
    let texture_format = |color_space| match route {
        Route::Native => format.to_wgpu(color_space),
        _ => format.decoded_format(color_space, DecodeOptions::new().output(output)),
    };
    let linear = texture_format(ColorSpace::Linear);
    let color_space = request.color_space()?.unwrap_or(image.metadata().color_space);

    let levels = skipped..layout.mip_level_count();
    let is_upside_down = request.bottom_up().is_some_and(|wanted| wanted != image.metadata().bottom_up);
    let can_turn = levels.clone().all(|level| flip::can_turn(layout.level_size(level)[1]));
    let parts = flip::parts(format).filter(|_| is_upside_down && can_turn && layout.shape() == Shape::D2);

    let faces = if layout.is_cube() { 6 } else { 1 };
    let planes = image.planes().filter(|(index, _)| index.level >= skipped).map(|(index, plane)| {
        object! {
            level: index.level - skipped,
            z: index.layer * faces + index.face + index.slice,
            width: plane.width(),
            height: plane.height(),
            data: match parts {
                Some(parts) => Uint8Array::copy_of(&flip::turn(plane, parts)),
                None => export(plane.bytes()),
            },
        }
    });
    let [width, height, depth] = layout.level_size(skipped);
    Ok(object! {
        info: describe::info(image),
        route: route.to_string(),
        output: output.to_string(),
        format: describe::format_name(linear),
        hasSrgb: texture_format(ColorSpace::Srgb) != linear,
        isSrgb: color_space == ColorSpace::Srgb,
        isBottomUp: image.metadata().bottom_up != parts.is_some(),
        blockBytes: format.block_bytes(),
        blockCost: Layout::new(format, 4, 4, Shape::D2, 1)?.cost(DecodeOptions::new().output(output)),
        cellSide: linear.block_dimensions().0,
        cellBytes: linear.block_copy_size(None),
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
