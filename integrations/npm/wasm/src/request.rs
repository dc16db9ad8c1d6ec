//! What JavaScript asks for, as the library's types.

use std::fmt::Display;

use bcn_wgpu::wgpu::{Features, Limits, TextureUsages};
use bcn_wgpu::{ColorSpace, DecodeOptions, DeviceProfile, Format, Output, Route, TextureOptions};
use wasm_bindgen::prelude::*;

use crate::failure::Failure;

#[wasm_bindgen]
extern "C" {
    pub type Requests;
    #[wasm_bindgen(method, js_name = forFormat)]
    pub fn for_format(this: &Requests, format: &str) -> Request;

    pub type Request;
    #[wasm_bindgen(method, getter)]
    pub fn device(this: &Request) -> Option<Device>;
    #[wasm_bindgen(method, getter, js_name = skipLevels)]
    pub fn skip_levels(this: &Request) -> u32;
    #[wasm_bindgen(method, getter, js_name = bottomUp)]
    pub fn bottom_up(this: &Request) -> Option<bool>;
    #[wasm_bindgen(method, getter, js_name = ignoresOrientation)]
    pub fn ignores_orientation(this: &Request) -> bool;
    #[wasm_bindgen(method, getter, js_name = flipY)]
    pub fn flip_y(this: &Request) -> bool;
    #[wasm_bindgen(method, getter)]
    pub fn unsigned(this: &Request) -> bool;
    #[wasm_bindgen(method, getter, js_name = output)]
    fn output_name(this: &Request) -> String;
    #[wasm_bindgen(method, getter, js_name = colorSpace)]
    fn color_space_name(this: &Request) -> Option<String>;
    #[wasm_bindgen(method, getter, js_name = route)]
    fn route_name(this: &Request) -> Option<String>;
    #[wasm_bindgen(method, getter)]
    fn usage(this: &Request) -> u32;
    #[wasm_bindgen(method, getter)]
    pub fn compress(this: &Request) -> bool;
    #[wasm_bindgen(method, getter, js_name = asSmallAsBc)]
    fn as_small_as_bc(this: &Request) -> bool;
    #[wasm_bindgen(method, getter, js_name = lacksMirrors)]
    fn lacks_mirrors(this: &Request) -> bool;
    #[wasm_bindgen(method, getter, js_name = fitDevice)]
    fn fit_device(this: &Request) -> bool;

    pub type Device;
    #[wasm_bindgen(method, js_name = hasFeature)]
    fn has_feature(this: &Device, feature: &str, format: &str) -> bool;
    #[wasm_bindgen(method, getter, js_name = hasCompute)]
    fn has_compute(this: &Device) -> bool;
    #[wasm_bindgen(method, getter, js_name = maxSide)]
    fn max_side(this: &Device) -> u32;
    #[wasm_bindgen(method, getter, js_name = maxVolumeSide)]
    fn max_volume_side(this: &Device) -> u32;
    #[wasm_bindgen(method, getter, js_name = maxLayers)]
    fn max_layers(this: &Device) -> u32;
}

const FEATURES: [(&str, Features); 5] = [
    ("texture-compression-bc", Features::TEXTURE_COMPRESSION_BC),
    ("texture-compression-bc-sliced-3d", Features::TEXTURE_COMPRESSION_BC_SLICED_3D),
    ("texture-compression-astc", Features::TEXTURE_COMPRESSION_ASTC),
    ("texture-compression-etc2", Features::TEXTURE_COMPRESSION_ETC2),
    ("texture-formats-tier1", Features::TEXTURE_FORMAT_16BIT_NORM),
];

impl Device {
    /// WebGL has BC in parts, so the answer depends on the format.
    pub fn profile(&self, format: Format) -> DeviceProfile {
        let present = FEATURES.iter().filter(|(name, _)| self.has_feature(name, &format.to_string()));
        let limits = Limits {
            max_texture_dimension_2d: self.max_side(),
            max_texture_dimension_3d: self.max_volume_side(),
            max_texture_array_layers: self.max_layers(),
            ..if self.has_compute() {
                Limits::downlevel_defaults()
            } else {
                Limits::downlevel_webgl2_defaults()
            }
        };
        DeviceProfile::new(present.fold(Features::empty(), |all, (_, feature)| all | *feature), limits)
    }
}

impl Request {
    pub fn output(&self) -> Result<Output, Failure> {
        parse_output(&self.output_name())
    }

    pub fn color_space(&self) -> Result<Option<ColorSpace>, Failure> {
        let Some(name) = self.color_space_name() else { return Ok(None) };
        let is_srgb = parse("colorSpace", &name, &["linear", "srgb"])? == "srgb";
        Ok(Some(if is_srgb { ColorSpace::Srgb } else { ColorSpace::Linear }))
    }

    pub fn texture_options(&self) -> Result<TextureOptions<'static>, Failure> {
        let mut options = TextureOptions::new()
            // WebGPU's flags have the same values.
            .usage(TextureUsages::from_bits_retain(self.usage()))
            .decode(DecodeOptions::new().output(self.output()?))
            .keep_compressed(self.compress())
            .as_small_as_bc(self.compress() && self.as_small_as_bc())
            .skip_levels(self.skip_levels())
            .fit_device(self.fit_device())
            .has_mirrors(!self.lacks_mirrors());
        if let Some(color_space) = self.color_space()? {
            options = options.color_space(color_space);
        }
        if let Some(name) = self.route_name() {
            options = options.route(parse_route(&name)?);
        }
        Ok(options)
    }
}

pub fn parse_format(name: &str) -> Result<Format, Failure> {
    parse("format", name, Format::ALL)
}

pub fn parse_output(name: &str) -> Result<Output, Failure> {
    parse("output", name, Output::ALL)
}

pub fn parse_route(name: &str) -> Result<Route, Failure> {
    parse("route", name, &[Route::Native, Route::Kernels, Route::Reference])
}

fn parse<T: Copy + Display>(option: &str, name: &str, choices: &[T]) -> Result<T, Failure> {
    let names: Vec<_> = choices.iter().map(T::to_string).collect();
    let found = names.iter().position(|choice| choice == name).map(|index| choices[index]);
    found.ok_or_else(|| {
        Failure::bad_argument(format!("{option} is \"{name}\", but must be one of {}", names.join(", ")))
    })
}
