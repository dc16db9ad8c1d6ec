//! Reading a texture as a renderer does: in a shader, by load and by filtered sample.

use std::collections::HashMap;

use bcn_wgpu::{DecodeOptions, DecodedTexture, Image, Plane, PlaneIndex, Route, reference};
use half::f16;
use wgpu::{TextureFormat, TextureUsages, TextureViewDimension as Dimension};

use super::Gpu;
use crate::compat::is_srgb;
use crate::transcode::{etc2, round_trip};
use crate::{ASTC, full_screen, upside_down};
use bcn_wgpu::internal::target_decoders::{eac, rgb9e5};

const QUERIES_ACROSS: usize = 256;

/// A point in texels, in one layer or slice of a level.
type Query = [f32; 4];

pub struct Probe<'a> {
    gpu: &'a Gpu,
    pipelines: HashMap<(Dimension, bool), wgpu::RenderPipeline>,
}

fn source(dimension: Dimension, is_filtered: bool) -> String {
    let (kind, load, sample) = match dimension {
        Dimension::D2 => ("2d", "at.xy", "uv"),
        Dimension::D2Array => ("2d_array", "at.xy, at.z", "uv, at.z"),
        Dimension::D3 => (
            "3d",
            "at",
            "vec3(uv, (query.z + 0.5) / f32(max(textureDimensions(source).z >> u32(level), 1u)))",
        ),
        Dimension::Cube => ("cube", "", "direction(uv, at.z)"),
        _ => ("cube_array", "", "direction(uv, at.z % 6), at.z / 6"),
    };
    // A cube has no load, and is sampled at its texels' centres.
    let value = match is_filtered || load.is_empty() {
        true => format!("textureSampleLevel(source, filtering, {sample}, query.w)"),
        false => format!("textureLoad(source, {load}, level)"),
    };
    format!(
        "@group(0) @binding(0) var queries: texture_2d<u32>;
         @group(0) @binding(1) var source: texture_{kind}<f32>;
         @group(0) @binding(2) var filtering: sampler;
         fn direction(uv: vec2<f32>, face: i32) -> vec3<f32> {{
             let s = 2.0 * uv.x - 1.0;
             let t = 2.0 * uv.y - 1.0;
             return array(vec3(1, -t, -s), vec3(-1, -t, s), vec3(s, 1, t), vec3(s, -1, -t), vec3(s, -t, 1), vec3(-s, -t, -1))[face];
         }}
         @vertex fn cover(@builtin(vertex_index) i: u32) -> @builtin(position) vec4<f32> {{
             return vec4(f32(i & 1u) * 4.0 - 1.0, f32(i >> 1u) * 4.0 - 1.0, 0.0, 1.0);
         }}
         @fragment fn read(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {{
             let query = bitcast<vec4<f32>>(textureLoad(queries, vec2<u32>(position.xy), 0));
             let at = vec3<i32>(query.xyz);
             let level = i32(query.w);
             let uv = query.xy / vec2<f32>(max(textureDimensions(source).xy >> vec2(u32(level)), vec2(1u)));
             _ = filtering;
             return bitcast<vec4<u32>>({value});
         }}"
    )
}

impl<'a> Probe<'a> {
    pub fn new(gpu: &'a Gpu) -> Self {
        Self { gpu, pipelines: HashMap::new() }
    }

    /// Loads every texel, and samples halfway between each pair of neighbours in a row.
    pub fn check(
        &mut self,
        texture: &DecodedTexture,
        image: &Image<'_>,
        options: DecodeOptions,
        skipped_levels: u32,
    ) {
        self.compare(texture, image, options, skipped_levels, false);
    }

    pub fn check_upside_down(&mut self, texture: &DecodedTexture, image: &Image<'_>, options: DecodeOptions) {
        self.compare(texture, image, options, 0, true);
    }

    fn compare(
        &mut self,
        texture: &DecodedTexture,
        image: &Image<'_>,
        options: DecodeOptions,
        skipped_levels: u32,
        is_turned: bool,
    ) {
        let format = texture.texture().format();
        let stored = image.layout().format().decoded_format(Default::default(), options);
        let faces = if image.layout().is_cube() { 6 } else { 1 };
        let (mut loads, mut samples) = (Vec::new(), Vec::new());
        for (PlaneIndex { level, layer, face, slice }, plane) in
            image.planes().filter(|(index, _)| index.level >= skipped_levels)
        {
            let texels = expected_texels(plane, options, stored, is_srgb(format));
            let texels = if is_turned { upside_down(&texels, plane.height()) } else { texels };
            for (at, &texel) in (0..).zip(&texels) {
                let (x, y) = (at % plane.width(), at / plane.width());
                let query = |dx: f32| {
                    [
                        x as f32 + dx,
                        y as f32 + 0.5,
                        (layer * faces + face + slice) as f32,
                        (level - skipped_levels) as f32,
                    ]
                };
                loads.push((query(0.5), texel));
                if x > 0 {
                    samples.push((
                        query(0.0),
                        std::array::from_fn(|channel| {
                            (texel[channel] + texels[at as usize - 1][channel]) / 2.0
                        }),
                    ));
                }
            }
        }

        // What drivers may do: approximate sRGB, filter with 8-bit weights, and decode BC1-BC5 their own way.
        let is_hdr = matches!(stored, TextureFormat::Rgba16Float | TextureFormat::Rgb9e5Ufloat);
        let is_vendor_arithmetic =
            texture.route() == Route::Native && !is_hdr && image.layout().format() != bcn_wgpu::Format::Bc7;
        let slack: f32 = if is_vendor_arithmetic {
            0.07
        } else if is_srgb(format) {
            0.004
        } else {
            1e-6
        };
        let slack = slack
            + match format {
                // ASTC's decode modes differ by a step of 255, which at its top the sRGB curve makes 2.3.
                TextureFormat::Astc { .. } => (if is_srgb(format) { 2.3 } else { 1.0 }) / 255.0,
                // SwiftShader scales EAC its own way. Others widen it to 16 bits.
                TextureFormat::EacR11Snorm | TextureFormat::EacRg11Snorm if self.gpu.is_swiftshader() => {
                    5.0 / 1023.0
                }
                _ if texture.output() == bcn_wgpu::Output::Eac => {
                    (if self.gpu.is_swiftshader() { 1.0 } else { 0.1 }) / 2047.0
                }
                _ => 0.0,
            };
        let filter_slack = if is_hdr { 65504.0 * 0.005 } else { 0.02 };
        for (is_filtered, cases, slack) in [(false, loads, slack), (true, samples, slack + filter_slack)] {
            let queries: Vec<Query> = cases.iter().map(|case| case.0).collect();
            for ((query, expected), actual) in cases.iter().zip(self.read(texture, is_filtered, &queries)) {
                // Filtering next to an infinity gives NaN, and a copy may flush subnormals.
                let is_near = |(&expected, actual): (&f32, f32)| {
                    (is_filtered && !actual.is_finite() && is_hdr)
                        || expected == actual
                        || (expected - actual).abs() <= slack.max(if is_hdr { 6.2e-5 } else { 0.0 })
                };
                let name = (image.layout().to_string(), format, texture.route(), is_filtered);
                assert!(
                    expected.iter().zip(actual).all(is_near),
                    "{name:?} at {query:?}: {actual:?}, not {expected:?}"
                );
            }
        }
    }

    fn read(&mut self, texture: &DecodedTexture, is_filtered: bool, queries: &[Query]) -> Vec<[f32; 4]> {
        let (gpu, dimension) = (self.gpu, texture.view_dimension());
        let pipeline = self
            .pipelines
            .entry((dimension, is_filtered))
            .or_insert_with(|| pipeline(gpu, dimension, is_filtered));
        let size = [QUERIES_ACROSS as u32, (queries.len() / QUERIES_ACROSS + 1) as u32, 1];
        let mut padded = queries.to_vec();
        padded.resize(QUERIES_ACROSS * size[1] as usize, [0.0; 4]);
        let queries = gpu.texture(
            TextureFormat::Rgba32Uint,
            size,
            TextureUsages::TEXTURE_BINDING,
            bytemuck::cast_slice(&padded),
        );
        let target = full_screen::target(&gpu.device, TextureFormat::Rgba32Uint, [size[0], size[1]]);

        let filter = if is_filtered { wgpu::FilterMode::Linear } else { wgpu::FilterMode::Nearest };
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: filter,
            min_filter: filter,
            ..Default::default()
        });
        let (queries, source) = (queries.create_view(&Default::default()), texture.create_view());
        use wgpu::BindingResource::{Sampler, TextureView};
        let resources = [TextureView(&queries), TextureView(&source), Sampler(&sampler)];
        let bind_group = gpu.bind_group(&pipeline.get_bind_group_layout(0), resources);

        let mut encoder = gpu.encoder();
        full_screen::draw(&mut encoder, pipeline, Some(&bind_group), &target, 1);
        gpu.queue.submit([encoder.finish()]);
        gpu.read_texture(&target).chunks(16).map(bytemuck::pod_read_unaligned).collect()
    }
}

fn pipeline(gpu: &Gpu, dimension: Dimension, is_filtered: bool) -> wgpu::RenderPipeline {
    let source = wgpu::ShaderSource::Wgsl(source(dimension, is_filtered).into());
    let module = &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    full_screen::pipeline(&gpu.device, module, TextureFormat::Rgba32Uint.into())
}

fn expected_texels(
    plane: Plane<'_>,
    options: DecodeOptions,
    stored: TextureFormat,
    is_srgb: bool,
) -> Vec<[f32; 4]> {
    use TextureFormat::*;
    let bytes = reference::decode(&plane.into(), options).unwrap();
    match stored {
        _ if options == ASTC => to_floats(Rgba8Unorm, is_srgb, &round_trip(&plane.into())),
        Etc2Rgb8Unorm | Etc2Rgb8A1Unorm | Etc2Rgba8Unorm => {
            to_floats(Rgba8Unorm, is_srgb, &etc2::round_trip(&plane.into()))
        }
        Rgb9e5Ufloat => bytes
            .as_chunks()
            .0
            .iter()
            .map(|&texel| rgb9e5::decode(texel))
            .map(|[red, green, blue]| [red, green, blue, 1.0])
            .collect(),
        EacR11Unorm | EacR11Snorm | EacRg11Unorm | EacRg11Snorm => {
            let signed = matches!(stored, EacR11Snorm | EacRg11Snorm);
            let ramps: Vec<_> = bytes.as_chunks().0.iter().map(|&ramp| eac::decode(ramp, signed)).collect();
            let (width, channels) = (plane.width() as usize, usize::from(stored.components()));
            let texel = |at: usize| {
                let (x, y) = (at % width, at / width);
                let block = &ramps[channels * (y / 4 * width.div_ceil(4) + x / 4)..][..channels];
                let [red, green] =
                    [0, 1].map(|channel| block.get(channel).map_or(0.0, |ramp| ramp[y % 4 * 4 + x % 4]));
                [red, green, 0.0, 1.0]
            };
            (0..width * plane.height() as usize).map(texel).collect()
        }
        _ => to_floats(stored, is_srgb, &bytes),
    }
}

/// Texels as a sampler defines them.
fn to_floats(format: TextureFormat, is_srgb: bool, texels: &[u8]) -> Vec<[f32; 4]> {
    use TextureFormat::*;
    let texel_bytes = format.block_copy_size(None).unwrap() as usize;
    let value = |bytes: &[u8]| match format {
        R8Snorm | Rg8Snorm => f32::from(bytes[0] as i8) / 127.0,
        R16Unorm | Rg16Unorm => f32::from(u16::from_le_bytes([bytes[0], bytes[1]])) / 65535.0,
        R16Snorm | Rg16Snorm => f32::from(i16::from_le_bytes([bytes[0], bytes[1]])) / 32767.0,
        R16Float | Rg16Float | Rgba16Float => f16::from_le_bytes([bytes[0], bytes[1]]).to_f32(),
        _ => f32::from(bytes[0]) / 255.0,
    };
    let to_linear =
        |value: f32| if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) };
    let texel = |bytes: &[u8]| {
        let mut color = [0.0, 0.0, 0.0, 1.0];
        for (channel, bytes) in bytes.chunks(texel_bytes / usize::from(format.components())).enumerate() {
            color[channel] = if is_srgb && channel < 3 { to_linear(value(bytes)) } else { value(bytes) };
        }
        color
    };
    texels.chunks(texel_bytes).map(texel).collect()
}
