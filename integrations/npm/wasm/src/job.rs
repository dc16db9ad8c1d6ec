//! An image with all that JavaScript needs to make a texture or texels of it.

use bcn_wgpu::{ColorSpace, DecodeOptions, Format, Image, Layout, Route, Shape};
use wasm_bindgen::JsValue;

use crate::describe;
use crate::failure::Failure;
use crate::names::shape_name;
use crate::object::{Uint8Array, object};
use crate::request::Requests;

/// A `Job`, but for its `Cells`. `export` brings the image's own blocks to JavaScript.
pub fn describe(
    image: &Image<'_>,
    requests: &Requests,
    export: &dyn Fn(&[u8]) -> Uint8Array,
) -> Result<JsValue, Failure> {
    let layout = image.layout();
    let request = &requests.for_format(&layout.format().to_string());
    let is_flat = matches!(layout.shape(), Shape::D2 | Shape::D2Array(1));
    let is_bottom_up = image.metadata().bottom_up && !request.ignores_orientation();
    let is_upside_down = request.bottom_up().is_some_and(|wanted| wanted != is_bottom_up);
    let flip_y = request.flip_y() || (is_flat && is_upside_down);

    let choose = |profile: bcn_wgpu::DeviceProfile| {
        Ok::<_, Failure>(profile.blueprint(image, request.texture_options()?.flip_y(flip_y))?)
    };
    let blueprint = request.device().map(|device| choose(device.profile(layout.format()))).transpose()?;
    let (kept, route, output, flips_blocks) = match &blueprint {
        Some(texture) => (texture.layout(), texture.route(), texture.output(), texture.flips_blocks()),
        None => {
            let kept = layout.skip_levels(request.skip_levels());
            let mut planes = image.planes().skip((layout.plane_count() - kept.plane_count()) as usize);
            let may_be_blocks = !flip_y || planes.all(|(_, plane)| plane.check_flip_y().is_ok());
            let output = request.output_without_device(layout.format(), may_be_blocks)?;
            let cells = layout.format().output_cell_format(DecodeOptions::new().output(output));
            (kept, Route::Reference, output, flip_y && cells.cell_side() > 1)
        }
    };
    let format = match layout.format() {
        Format::Bc4Snorm if request.unsigned() => Format::Bc4Unorm,
        Format::Bc5Snorm if request.unsigned() => Format::Bc5Unorm,
        format => format,
    };
    let kept = Layout::new(format, kept.width(), kept.height(), kept.shape(), kept.mip_level_count())?;
    let options = DecodeOptions::new().output(output);
    let cells = if route == Route::Native {
        format.native_format().cell_format()
    } else {
        format.output_cell_format(options)
    };

    let mut planes = Vec::new();
    for (index, (_, plane)) in
        kept.plane_indices().zip(image.planes().skip((layout.plane_count() - kept.plane_count()) as usize))
    {
        let size @ [width, height] = [plane.width(), plane.height()];
        planes.push(object! {
            level: index.level,
            z: kept.texture_z(index),
            width: width,
            height: height,
            cellBytes: cells.bytes_at_pitch(size, cells.row_bytes(width))? as f64,
            data: export(plane.bytes()),
        });
    }
    Ok(object! {
        info: describe::info(image),
        layout: describe::layout(kept),
        shape: shape_name(layout.shape()),
        depthOrLayers: kept.depth() * kept.texture_layers(),
        byteLength: blueprint.map_or(kept.decoded_bytes(options), |texture| texture.bytes()) as f64,
        route: route.to_string(),
        output: output.to_string(),
        isSrgb: request.color_space()?.unwrap_or(image.metadata().color_space) == ColorSpace::Srgb,
        flipsBlocks: flips_blocks,
        flipsTexels: flip_y && !flips_blocks,
        needsMirrors: route == Route::Native && !request.compress(),
        planes: planes,
    })
}
