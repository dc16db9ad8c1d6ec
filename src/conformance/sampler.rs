//! Reading a texture through the device's sampler, at full float precision.

use wgpu::{TextureFormat, TextureUsages};

use crate::compat::texture_descriptor;
use crate::error::{Result, check_device_limit};
use crate::gpu::Decoder;
use crate::gpu::commands::Commands;

/// A float target would need an optional feature on GL, and could change -0 and subnormals.
const TARGET_FORMAT: TextureFormat = TextureFormat::Rgba32Uint;
const TARGET_TEXEL_BYTES: u32 = 16;

#[derive(Debug)]
pub(super) struct Sampler<'a> {
    decoder: &'a Decoder,
    pipeline: wgpu::RenderPipeline,
}

impl<'a> Sampler<'a> {
    pub fn new(decoder: &'a Decoder) -> Self {
        let module =
            decoder.device.create_shader_module(wgpu::include_wgsl!("../../shaders/read_sampler.wgsl"));
        let pipeline = decoder.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("bcn read sampler"),
            layout: None,
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(TARGET_FORMAT.into())],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        Self { decoder, pipeline }
    }

    /// Uploads `data`, whose rows are `pitch` bytes apart, and returns the texels as a shader sees them.
    pub async fn read(
        &self,
        format: TextureFormat,
        [width, height]: [u32; 2],
        data: &[u8],
        pitch: u32,
    ) -> Result<Vec<[f32; 4]>> {
        let Decoder { buffers, queue, device, .. } = self.decoder;
        let limits = device.limits();
        let readback_pitch =
            (width * TARGET_TEXEL_BYTES).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let readback_bytes = u64::from(readback_pitch) * u64::from(height);
        check_device_limit(
            "the size of a test texture",
            width.max(height).into(),
            limits.max_texture_dimension_2d.into(),
        )?;
        check_device_limit("the size of a read-back", readback_bytes, limits.max_buffer_size)?;

        let mut submission = self.decoder.begin()?;
        let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
        let rows = |pitch| wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(pitch),
            rows_per_image: None,
        };
        let source = self.texture(format, size, TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST);
        let target =
            self.texture(TARGET_FORMAT, size, TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC);
        let readback = buffers.create_readback(readback_bytes);

        queue.write_texture(source.as_image_copy(), data, rows(pitch), size);
        self.draw(submission.encoder(), &source, &target);
        let destination = wgpu::TexelCopyBufferInfo { buffer: &readback, layout: rows(readback_pitch) };
        submission.encoder().copy_texture_to_buffer(target.as_image_copy(), destination, size);

        let to_floats = |bytes: &[u8]| {
            let rows = bytes.chunks(readback_pitch as usize);
            let texels = rows.flat_map(|row| &row.as_chunks::<16>().0[..width as usize]);
            texels.map(|&bytes| bytemuck::cast(bytes)).collect()
        };
        let texels = submission.read(readback, to_floats).await;
        // A browser would keep them until it collects garbage.
        source.destroy();
        target.destroy();
        texels
    }

    fn texture(&self, format: TextureFormat, size: wgpu::Extent3d, usage: TextureUsages) -> wgpu::Texture {
        let descriptor = texture_descriptor(wgpu::TextureViewDimension::D2, size, format, usage);
        self.decoder
            .device
            .create_texture(&wgpu::TextureDescriptor { label: Some("bcn read sampler"), ..descriptor })
    }

    fn draw(&self, encoder: &mut wgpu::CommandEncoder, source: &wgpu::Texture, target: &wgpu::Texture) {
        let [source, target] = [source, target].map(|texture| texture.create_view(&Default::default()));
        let bind_group = self.decoder.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.pipeline.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry {
                binding: 0,
                resource: wgpu::BindingResource::TextureView(&source),
            }],
        });
        let attachment = wgpu::RenderPassColorAttachment {
            view: &target,
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(attachment)],
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &bind_group, &[]);
        pass.draw(0..3, 0..1);
    }
}
