//! Drawing decoded textures inside egui's render pass.

use std::collections::HashMap;

use bcn_wgpu::DecodedTexture;
use eframe::egui::{PaintCallback, PaintCallbackInfo, Rect};
use eframe::egui_wgpu::{Callback, CallbackResources, CallbackTrait};
use wgpu::{BindingResource, TextureViewDimension};

use crate::gpu::Gpu;
use crate::uniforms::Uniforms;
use crate::{meter, modes};

pub struct Renderer {
    pub target: wgpu::TextureFormat,
    pipelines: HashMap<(TextureViewDimension, Program), wgpu::RenderPipeline>,
    uniforms: wgpu::Buffer,
    /// Nearest, and linear.
    samplers: [wgpu::Sampler; 2],
    no_modes: wgpu::TextureView,
}

/// An entry point of the shader.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Program {
    Draw,
    Probe,
    Compare,
}

pub struct Frame<'a> {
    pub uniforms: Uniforms,
    /// The texture shown, and the one that it is compared with.
    pub textures: [&'a DecodedTexture; 2],
    pub modes: Option<&'a wgpu::TextureView>,
    pub is_linear: bool,
}

impl Renderer {
    pub fn new(gpu: &Gpu, target: wgpu::TextureFormat) -> Self {
        let sampler = |filter| {
            gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: filter,
                min_filter: filter,
                ..Default::default()
            })
        };
        let uniforms = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("view"),
            size: size_of::<Uniforms>() as u64,
            usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let samplers = [wgpu::FilterMode::Nearest, wgpu::FilterMode::Linear].map(sampler);
        Self {
            target,
            pipelines: HashMap::new(),
            uniforms,
            samplers,
            no_modes: modes::upload(gpu, [1, 1], &[0]),
        }
    }

    pub fn paint(&mut self, gpu: &Gpu, canvas: Rect, frame: &Frame<'_>) -> PaintCallback {
        Callback::new_paint_callback(canvas, self.prepare(gpu, Program::Draw, frame))
    }

    pub fn prepare(&mut self, gpu: &Gpu, program: Program, frame: &Frame<'_>) -> Draw {
        let dimension = frame.textures[0].view_dimension();
        let pipeline = self.pipelines.entry((dimension, program));
        let pipeline =
            pipeline.or_insert_with(|| make_pipeline(gpu, dimension, program, self.target)).clone();
        gpu.queue.write_buffer(&self.uniforms, 0, bytemuck::bytes_of(&frame.uniforms));

        let [shown, compared] = frame.textures.map(DecodedTexture::create_view);
        let resources = [
            self.uniforms.as_entire_binding(),
            BindingResource::Sampler(
                &self.samplers[usize::from(frame.is_linear && program == Program::Draw)],
            ),
            BindingResource::TextureView(&shown),
            BindingResource::TextureView(&compared),
            BindingResource::TextureView(frame.modes.unwrap_or(&self.no_modes)),
        ];
        let used_bindings = match program {
            Program::Probe => 0..3,
            Program::Compare => 0..4,
            Program::Draw => 0..5,
        };
        let entries: Vec<_> = used_bindings
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        let layout = pipeline.get_bind_group_layout(0);
        let bind_group = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &layout,
            entries: &entries,
        });
        Draw { pipeline, bind_group }
    }
}

pub struct Draw {
    pipeline: wgpu::RenderPipeline,
    bind_group: wgpu::BindGroup,
}

impl Draw {
    pub fn record(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bind_group, &[]);
        pass.draw(0..3, 0..1);
    }
}

impl CallbackTrait for Draw {
    fn paint(&self, _: PaintCallbackInfo, pass: &mut wgpu::RenderPass<'static>, _: &CallbackResources) {
        self.record(pass);
    }
}

fn make_pipeline(
    gpu: &Gpu,
    dimension: TextureViewDimension,
    program: Program,
    screen: wgpu::TextureFormat,
) -> wgpu::RenderPipeline {
    let (entry_point, target) = match program {
        Program::Draw => ("draw", screen),
        Program::Probe => ("probe", meter::FORMAT),
        Program::Compare => ("compare", meter::FORMAT),
    };
    let (kind, coordinates) = match dimension {
        TextureViewDimension::Cube => ("cube", "direction_of(spot)"),
        TextureViewDimension::D3 => ("3d", "vec3(spot.place, view.slice)"),
        _ => ("2d", "spot.place"),
    };
    let source = format!(
        "{}
        alias Texture = texture_{kind}<f32>;
        fn sample(source: Texture, spot: Spot) -> vec4<f32> {{
            return textureSampleLevel(source, filtering, {coordinates}, view.level);
        }}",
        concat!(include_str!("draw.wgsl"), include_str!("measure.wgsl")),
    );
    let source = wgpu::ShaderSource::Wgsl(source.into());
    let module =
        &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("draw"), source });
    let targets = &[Some(target.into())];
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("draw"),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(entry_point),
            compilation_options: Default::default(),
            targets,
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}
