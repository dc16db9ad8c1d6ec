//! The other shaders that fill the same texture: the floor, and the driver's own sampler.

use bcn_wgpu::{ColorSpace, DecodeOptions, Format};
use wgpu::{BindingResource, BufferUsages};

use crate::SIDE;
use crate::gpu::{EXTENT, Gpu};
use crate::timing::{medians, timed};

const BLOCKS_ACROSS: u32 = SIDE / 4;

/// A shader that fills a buffer, and the copy of that buffer into a texture.
pub struct Rival<'a> {
    gpu: &'a Gpu,
    pipeline: wgpu::ComputePipeline,
    bind_group: wgpu::BindGroup,
    workgroups: [u32; 2],
    output: &'a Output,
}

pub struct Output {
    pub texels: wgpu::Buffer,
    pub texture: Option<wgpu::Texture>,
}

impl Output {
    pub fn new(gpu: &Gpu, format: Format, options: DecodeOptions) -> Self {
        let texture = gpu.texture(format.decoded_format(ColorSpace::Linear, options), EXTENT, 1);
        let size = SIDE * SIDE * texture.format().block_copy_size(None).unwrap();
        Self {
            texels: gpu.buffer(size.into(), BufferUsages::STORAGE | BufferUsages::COPY_SRC),
            texture: Some(texture),
        }
    }
}

impl<'a> Rival<'a> {
    /// The resources are bound from 0 up.
    pub fn new<'b>(
        gpu: &'a Gpu,
        source: &str,
        resources: impl IntoIterator<Item = BindingResource<'b>>,
        output: &'a Output,
        workgroups: [u32; 2],
    ) -> Self {
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let pipeline = gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module: &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        });
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        let layout = pipeline.get_bind_group_layout(0);
        let bind_group = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &layout,
            entries: &entries,
        });
        Self { gpu, pipeline, bind_group, workgroups, output }
    }

    pub fn run(&self) {
        self.gpu.run(|encoder| {
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&self.pipeline);
            pass.set_bind_group(0, &self.bind_group, &[]);
            pass.dispatch_workgroups(self.workgroups[0], self.workgroups[1], 1);
            drop(pass);
            let Output { texels, texture: Some(texture) } = self.output else { return };
            let bytes_per_row = Some((texels.size() / u64::from(SIDE)) as u32);
            let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row, rows_per_image: None };
            encoder.copy_buffer_to_texture(
                wgpu::TexelCopyBufferInfo { buffer: texels, layout },
                texture.as_image_copy(),
                EXTENT,
            );
        });
    }

    /// The fastest way found to read every block and write as many bytes as decoding does.
    ///
    /// It tries 1, 2 and 4 blocks per invocation, with 16-byte loads and stores wherever the blocks
    /// allow, stores that are side by side or a row apart, and two workgroup sizes.
    pub fn floor(gpu: &'a Gpu, format: Format, blocks: &wgpu::Buffer, output: &'a Output) -> Self {
        let mut candidates = Vec::new();
        for (blocks_each, in_rows, workgroup) in [1, 2, 4]
            .into_iter()
            .flat_map(|n| [(n, true, 64), (n, false, 64), (n, true, 128), (n, false, 128)])
        {
            let across = BLOCKS_ACROSS / blocks_each;
            let (block_type, loads, widen) = match blocks_each * format.block_bytes() {
                8 => ("vec2<u32>", 1, ".xyxy"),
                bytes => ("vec4<u32>", bytes / 16, ""),
            };
            let stores = blocks_each * (output.texels.size() / u64::from(SIDE * SIDE)) as u32;
            let reads: Vec<String> =
                (0..loads).map(|load| format!("blocks[{loads}u * me + {load}u]{widen}")).collect();
            let write = |store| match in_rows {
                true => format!("texels[(id.y * {stores}u + {store}u) * {across}u + id.x] = value;\n"),
                false => format!("texels[me * {stores}u + {store}u] = value;\n"),
            };
            let source = format!(
                "@group(0) @binding(0) var<storage, read> blocks: array<{block_type}>;
                 @group(0) @binding(1) var<storage, read_write> texels: array<vec4<u32>>;
                 @compute @workgroup_size({workgroup}) fn main(@builtin(global_invocation_id) id: vec3<u32>) {{
                     let me = id.y * {across}u + id.x;
                     let value = {};
                     {}
                 }}",
                reads.join(" ^ "),
                (0..stores).map(write).collect::<String>(),
            );
            candidates.push(Self::new(
                gpu,
                &source,
                [blocks.as_entire_binding(), output.texels.as_entire_binding()],
                output,
                [across / workgroup, BLOCKS_ACROSS],
            ));
        }
        let times =
            medians(&mut candidates.iter().map(|candidate| timed(|| candidate.run())).collect::<Vec<_>>(), 5);
        candidates.into_iter().zip(times).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0
    }

    /// Loads the texels of a compressed texture, and packs them as the kernels do.
    pub fn native(gpu: &'a Gpu, format: Format, compressed: &wgpu::TextureView, output: &'a Output) -> Self {
        use Format::*;
        let pack = if matches!(format, Bc4Snorm | Bc5Snorm) { "pack4x8snorm" } else { "pack4x8unorm" };
        let (span_type, span) = match format {
            Bc4Unorm | Bc4Snorm => ("u32", format!("{pack}(vec4(a.r, b.r, c.r, d.r))")),
            Bc5Unorm | Bc5Snorm => {
                ("vec2<u32>", format!("vec2({pack}(vec4(a.rg, b.rg)), {pack}(vec4(c.rg, d.rg)))"))
            }
            Bc6hUfloat | Bc6hFloat => ("array<vec4<u32>, 2>", "array(halves(a, b), halves(c, d))".into()),
            _ => ("vec4<u32>", format!("vec4({pack}(a), {pack}(b), {pack}(c), {pack}(d))")),
        };
        let source = format!(
            "@group(0) @binding(0) var source: texture_2d<f32>;
             @group(0) @binding(1) var<storage, read_write> spans: array<{span_type}>;
             fn halves(a: vec4<f32>, b: vec4<f32>) -> vec4<u32> {{
                 return vec4(pack2x16float(a.rg), pack2x16float(a.ba), pack2x16float(b.rg), pack2x16float(b.ba));
             }}
             @compute @workgroup_size(16, 4) fn main(@builtin(global_invocation_id) id: vec3<u32>) {{
                 let a = textureLoad(source, vec2(4u * id.x, id.y), 0);
                 let b = textureLoad(source, vec2(4u * id.x + 1u, id.y), 0);
                 let c = textureLoad(source, vec2(4u * id.x + 2u, id.y), 0);
                 let d = textureLoad(source, vec2(4u * id.x + 3u, id.y), 0);
                 spans[id.y * {BLOCKS_ACROSS}u + id.x] = {span};
             }}"
        );
        Self::new(
            gpu,
            &source,
            [BindingResource::TextureView(compressed), output.texels.as_entire_binding()],
            output,
            [BLOCKS_ACROSS / 16, SIDE / 4],
        )
    }
}
