//! What JavaScript asks for, as the library's types.

use bcn_wgpu::wgpu::{Features, Limits, TextureUsages};
use bcn_wgpu::{ColorSpace, DecodeOptions, DeviceProfile, Format, Output, Shape, TextureOptions};
use wasm_bindgen::prelude::*;

use crate::failure::Failure;
use crate::names::{FEATURES, parse, parse_format, parse_output, parse_route, shape_name};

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
    #[wasm_bindgen(method)]
    fn limit(this: &Device, name: &str) -> Option<f64>;

    pub type Layout;
    #[wasm_bindgen(method, indexing_getter)]
    fn number(this: &Layout, name: &str) -> u32;
    #[wasm_bindgen(method, indexing_getter)]
    fn text(this: &Layout, name: &str) -> String;
    #[wasm_bindgen(method, getter)]
    fn faces(this: &Layout) -> Vec<u8>;
}

impl Device {
    /// WebGL has BC in parts, so the answer depends on the format.
    pub fn profile(&self, format: Format) -> DeviceProfile {
        let present = FEATURES.iter().filter(|(name, _)| self.has_feature(name, &format.to_string()));
        // WebGL has no limits on buffers and workgroups, and so gets no kernels.
        let limit = |name| self.limit(name).unwrap_or(0.0) as u64;
        let limits = Limits {
            max_texture_dimension_2d: limit("maxTextureDimension2D") as u32,
            max_texture_dimension_3d: limit("maxTextureDimension3D") as u32,
            max_texture_array_layers: limit("maxTextureArrayLayers") as u32,
            max_buffer_size: limit("maxBufferSize"),
            max_storage_buffer_binding_size: limit("maxStorageBufferBindingSize"),
            min_storage_buffer_offset_alignment: limit("minStorageBufferOffsetAlignment") as u32,
            max_compute_workgroups_per_dimension: limit("maxComputeWorkgroupsPerDimension") as u32,
            max_storage_textures_per_shader_stage: limit("maxStorageTexturesPerShaderStage") as u32,
            // Every WebGPU device has enough of the rest.
            ..Limits::downlevel_defaults()
        };
        DeviceProfile::new(present.fold(Features::empty(), |all, (_, feature)| all | *feature), limits)
    }
}

impl Layout {
    pub fn read(&self) -> Result<bcn_wgpu::Layout, Failure> {
        let [width, height, depth, layers, levels] =
            ["width", "height", "depth", "layers", "levels"].map(|name| self.number(name));
        let (name, faces) = (self.text("shape"), self.faces());
        let cube = match faces.len() {
            6 => Shape::Cube,
            _ => Shape::PartialCube([0, 1, 2, 3, 4, 5].map(|face| faces.contains(&face))),
        };
        let shapes = [
            Shape::D2Array(layers),
            cube,
            Shape::CubeArray(layers),
            Shape::D3(depth),
            Shape::D3Array { depth, layers },
        ];
        let shape = shapes.into_iter().find(|&shape| shape_name(shape) == name).unwrap_or(Shape::D2);
        Ok(bcn_wgpu::Layout::new(parse_format(&self.text("format"))?, width, height, shape, levels)?)
    }
}

impl Request {
    pub fn output(&self) -> Result<Output, Failure> {
        parse_output(&self.output_name())
    }

    /// No texture is made, so any output will do in any shape. But not every image can be turned in its blocks.
    pub fn output_without_device(&self, format: Format, may_be_blocks: bool) -> Result<Output, Failure> {
        let named =
            Some(self.output()?).filter(|&output| output != Output::Default && format.has_output(output));
        let device = DeviceProfile::new(
            Features::TEXTURE_COMPRESSION_ASTC | Features::TEXTURE_COMPRESSION_ETC2,
            Limits::downlevel_defaults(),
        );
        let options =
            TextureOptions::new().keep_compressed(self.compress()).as_small_as_bc(self.as_small_as_bc());
        let on_a_phone = device.choose(bcn_wgpu::Layout::new(format, 4, 4, Shape::D2, 1)?, options)?.output();
        let suits = |&output: &Output| {
            may_be_blocks || format.output_cell_format(DecodeOptions::new().output(output)).cell_side() == 1
        };
        Ok(named.or(Some(on_a_phone)).filter(suits).unwrap_or_default())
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
