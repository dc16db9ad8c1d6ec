//! An exported kernel, driven from `docs/kernels.md` alone: the library only supplies the answer.

use bcn_wgpu::{Format, reference};
use wgpu::BufferUsages;

use super::Gpu;
use crate::cli::Sandbox;
use crate::{DEFAULT, flat, from_blocks, noise};

#[test]
fn an_exported_kernel_runs_as_documented() {
    let gpu = Gpu::phone();
    // The table in the docs: the bytes of a block, of a span and of a block's part in it, the blocks per
    // span, and the rows of spans per row of blocks.
    for (name, texels, block_bytes, span_bytes, part_bytes, blocks_per_span, span_rows) in [
        ("bc7", "default", 16, 16, 16, 1, 4),
        ("bc6hs", "default", 16, 32, 32, 1, 4),
        ("bc4u", "default", 8, 16, 4, 4, 4),
        ("bc1", "astc", 8, 16, 16, 1, 1),
        ("bc1", "etc2", 8, 16, 8, 2, 1),
        ("bc3", "etc2", 16, 16, 16, 1, 1),
        ("bc7", "etc2", 16, 16, 16, 1, 1),
        ("bc4s", "eac", 8, 16, 8, 2, 1),
        ("bc6hu", "rgb9e5", 16, 16, 16, 1, 4),
    ] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!("shader {name} --texels {texels} --lang wgsl -o {name}.wgsl"));
        let (across, down) = (70u32, 9u32);
        let spans_across = across.div_ceil(blocks_per_span);
        let blocks = noise((across * down * block_bytes).into(), 1);

        let mut buffers = vec![
            gpu.buffer(
                bytemuck::cast_slice(&[across, down, 0, across, 0, spans_across, 0, 0]),
                BufferUsages::UNIFORM,
            ),
            gpu.buffer(&blocks, BufferUsages::STORAGE),
            gpu.buffer(
                &vec![0; (spans_across * span_bytes * span_rows * down) as usize],
                BufferUsages::STORAGE | BufferUsages::COPY_SRC,
            ),
        ];
        buffers.extend(
            std::fs::read(sandbox.path(&format!("{name}.tables.bin")))
                .map(|tables| gpu.buffer(&tables, BufferUsages::UNIFORM)),
        );

        let source = wgpu::ShaderSource::Wgsl(
            String::from_utf8(sandbox.read(&format!("{name}.wgsl"))).unwrap().into(),
        );
        let pipeline = gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module: &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
            entry_point: Some("main"),
            compilation_options: Default::default(),
            cache: None,
        });
        let bind_group = gpu.bind_group(
            &pipeline.get_bind_group_layout(0),
            buffers.iter().map(wgpu::Buffer::as_entire_binding),
        );

        let mut encoder = gpu.encoder();
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &bind_group, &[]);
        pass.dispatch_workgroups(spans_across.div_ceil(16), down.div_ceil(4), 1);
        drop(pass);
        gpu.queue.submit([encoder.finish()]);

        let output = gpu.read_buffer(&buffers[2]);
        let rows = output
            .chunks((spans_across * span_bytes) as usize)
            .flat_map(|row| &row[..(across * part_bytes) as usize]);
        let format: Format = name.parse().unwrap();
        let image = from_blocks(flat(format, 4 * across, 4 * down), &blocks);
        let options = format
            .targets()
            .iter()
            .find(|target| target.to_string() == texels)
            .map_or(DEFAULT, |&target| DEFAULT.output(target));
        assert!(rows.eq(&reference::decode(&image, options).unwrap()), "{name}");
    }
}
