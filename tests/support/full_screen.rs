//! Drawing one triangle over a whole target.

use wgpu::{BindGroup, CommandEncoder, Device, RenderPipeline, Texture, TextureUsages};

/// For a module with one vertex and one fragment entry point.
pub fn pipeline(
    device: &Device,
    module: &wgpu::ShaderModule,
    target: wgpu::ColorTargetState,
) -> RenderPipeline {
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(target)],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

pub fn target(device: &Device, format: wgpu::TextureFormat, [width, height]: [u32; 2]) -> Texture {
    let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
    let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
    device.create_texture(&crate::compat::texture_descriptor(
        wgpu::TextureViewDimension::D2,
        size,
        format,
        usage,
    ))
}

pub fn draw(
    encoder: &mut CommandEncoder,
    pipeline: &RenderPipeline,
    bind_group: Option<&BindGroup>,
    target: &Texture,
    times: u32,
) {
    let attachment = wgpu::RenderPassColorAttachment {
        view: &target.create_view(&Default::default()),
        depth_slice: None,
        resolve_target: None,
        ops: Default::default(),
    };
    let descriptor =
        wgpu::RenderPassDescriptor { color_attachments: &[Some(attachment)], ..Default::default() };
    let mut pass = encoder.begin_render_pass(&descriptor);
    pass.set_pipeline(pipeline);
    pass.set_bind_group(0, bind_group, &[]);
    pass.draw(0..3, 0..times);
}
