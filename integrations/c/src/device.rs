//! What a device should get.

use bcn_wgpu::wgpu::{Features, Limits};
use bcn_wgpu::{Blueprint, ColorSpace, DeviceProfile, Format, Layout, Output, Route, TextureOptions};

use crate::arguments::{In, Out, flags, given, null, unknown};
use crate::failure::{Failure, Result, Status, guarded};
use crate::formats::{Conversion, format_number, to_api};
use crate::image::{Image, shape_number, to_layout};
use crate::structs;

/// By `bcn_route`.
pub const ROUTES: [Option<Route>; 4] =
    [None, Some(Route::Native), Some(Route::Kernels), Some(Route::Reference)];

/// The library's decision, with what it was made from.
pub struct Choice {
    pub profile: DeviceProfile,
    pub blueprint: Blueprint<'static>,
    pub texture: structs::Texture,
}

impl Choice {
    /// With an image of that layout, the choice can depend on its blocks and its colour space.
    pub fn new(
        layout: Layout,
        image: Option<&bcn_wgpu::Image<'_>>,
        device: &structs::Device,
        wanted: &structs::Options,
    ) -> Result<Self> {
        let format = layout.format();
        let [keep, small, flip_y, fit, srgb, linear] = flags(wanted.flags, "set of flags for bcn_options")?;
        let color_space = match (srgb, linear) {
            (false, false) => image.map_or(ColorSpace::Linear, |image| image.metadata().color_space),
            (true, false) => ColorSpace::Srgb,
            (false, true) => ColorSpace::Linear,
            (true, true) => {
                return Err(Failure::argument("the flags have both BCN_SRGB and BCN_LINEAR".into()));
            }
        };
        let mut options = TextureOptions::new()
            .color_space(color_space)
            .keep_compressed(keep)
            .as_small_as_bc(small)
            .flip_y(flip_y)
            .fit_device(fit)
            .skip_levels(wanted.skip_levels);
        let route = *ROUTES.get(wanted.route as usize).ok_or_else(|| unknown("bcn_route", wanted.route))?;
        let named = Conversion::new(format, wanted.output)?;
        options = match (named.options(), route) {
            (Some(decode), None) => options.decode(decode),
            (Some(decode), Some(route)) => options.decode(decode).route(route),
            (None, None | Some(Route::Native)) => options.route(Route::Native),
            (None, Some(_)) => {
                return Err(Failure::argument("BCN_OUTPUT_NATIVE needs the native route".into()));
            }
        };

        let features = sampled_features(device, format, color_space);
        // The library's own refusal would name one of wgpu's features.
        let needed =
            if named.output.is_none() || route == Some(Route::Native) { native(format) } else { named }
                .cells();
        if !features.contains(needed.wgpu().required_features()) {
            return Err(Failure(Status::Unsupported, format!("the device does not sample {needed}")));
        }
        let profile = profile(device, features)?;
        let blueprint = image
            .map_or_else(|| profile.choose(layout, options), |image| profile.blueprint(image, options))?;
        let conversion = match blueprint.route() {
            Route::Native => native(format),
            _ => Conversion { format, output: Some(blueprint.output()) },
        };
        let layout = blueprint.layout();
        let texture = structs::Texture {
            struct_size: 0,
            format: format_number(conversion.format),
            output: conversion.output_number(),
            srgb: (blueprint.cell_format().color_space() == ColorSpace::Srgb).into(),
            route: ROUTES.iter().position(|&route| route == Some(blueprint.route())).unwrap_or(0) as u32,
            shape: shape_number(layout.shape()),
            width: layout.width(),
            height: layout.height(),
            depth: layout.depth(),
            layers: layout.texture_layers(),
            levels: layout.mip_level_count(),
            skipped_levels: blueprint.skipped_levels(),
            flip_y: flip_y.into(),
        };
        Ok(Self { profile, blueprint, texture })
    }
}

fn native(format: Format) -> Conversion {
    Conversion { format: format.native_format(), output: None }
}

/// One feature stands for a family of formats. A profile that serves one format needs only that one's part of each.
fn sampled_features(device: &structs::Device, format: Format, color_space: ColorSpace) -> Features {
    let mut features = Features::empty();
    let outputs = Output::ALL.iter().filter(|&&output| format.has_output(output));
    for conversion in
        [native(format)].into_iter().chain(outputs.map(|&output| Conversion { format, output: Some(output) }))
    {
        let needed = conversion.cells().wgpu().required_features();
        if !needed.is_empty()
            && device.samples.is_some_and(|samples| samples(device.user, &conversion.describe(color_space)))
        {
            features |= needed;
        }
    }
    features
}

pub fn profile(device: &structs::Device, mut features: Features) -> Result<DeviceProfile> {
    let [has_compute, has_bc_volumes] = flags(device.flags, "set of flags for bcn_device")?;
    features.set(Features::TEXTURE_COMPRESSION_BC_SLICED_3D, has_bc_volumes);
    let least = if has_compute { Limits::downlevel_defaults() } else { Limits::downlevel_webgl2_defaults() };
    let alignment = given(device.storage_alignment).unwrap_or(least.min_storage_buffer_offset_alignment);
    if !alignment.is_power_of_two() {
        return Err(Failure::argument(format!(
            "`storage_alignment` is {alignment}, which is no power of two"
        )));
    }
    let limits = Limits {
        max_texture_dimension_2d: given(device.max_side).unwrap_or(least.max_texture_dimension_2d),
        max_texture_dimension_3d: given(device.max_volume_side).unwrap_or(least.max_texture_dimension_3d),
        max_texture_array_layers: given(device.max_layers).unwrap_or(least.max_texture_array_layers),
        min_storage_buffer_offset_alignment: alignment,
        ..least
    };
    Ok(DeviceProfile::new(features, limits).with_api(to_api(device.api)?))
}

#[unsafe(no_mangle)]
extern "C" fn bcn_choose(
    image: Option<&Image>,
    device: In<structs::Device>,
    options: In<structs::Options>,
    texture: Out<structs::Texture>,
) -> Status {
    guarded(|| {
        let image = &image.ok_or_else(|| null("image"))?.image;
        texture.write(
            Choice::new(image.layout(), Some(image), &device.read()?, &options.or_defaults()?)?.texture,
        )
    })
}

#[unsafe(no_mangle)]
extern "C" fn bcn_choose_for_layout(
    layout: In<structs::Layout>,
    device: In<structs::Device>,
    options: In<structs::Options>,
    texture: Out<structs::Texture>,
) -> Status {
    guarded(|| {
        let layout = to_layout(&layout.read()?)?;
        texture.write(Choice::new(layout, None, &device.read()?, &options.or_defaults()?)?.texture)
    })
}
