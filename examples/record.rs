//! Decodes blocks that are already on the GPU into tiles of an atlas, inside the caller's encoder.
//!
//!     cargo run --example record

mod support;

use bcn_wgpu::wgpu::{self, util::DeviceExt};
use bcn_wgpu::{ColorSpace, DecodeOptions, Decoder, Format, Source, Target};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (device, queue) = support::device()?;
    let decoder = Decoder::new(&device, &queue);
    let options = DecodeOptions::new();
    // `record` waits for nothing, so the kernel is built and checked here.
    decoder.warm_up(&[Format::Bc1], options)?;

    // 64x64 texels of red BC1.
    let blocks = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: Some("streamed blocks"),
        contents: &[0x00, 0xF8, 0, 0, 0, 0, 0, 0].repeat(16 * 16),
        usage: wgpu::BufferUsages::STORAGE,
    });
    let atlas = device.create_texture(&wgpu::TextureDescriptor {
        label: Some("atlas"),
        size: wgpu::Extent3d { width: 256, height: 256, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: Format::Bc1.decoded_format(ColorSpace::Srgb, options),
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    });

    let mut encoder = device.create_command_encoder(&Default::default());
    let source = Source::Buffer(wgpu::TexelCopyBufferInfo { buffer: &blocks, layout: Default::default() });
    let size = wgpu::Extent3d { width: 64, height: 64, depth_or_array_layers: 1 };
    for corner in [0, 64, 128, 192] {
        let origin = wgpu::Origin3d { x: corner, y: corner, z: 0 };
        let target = Target::Texture(wgpu::TexelCopyTextureInfo { origin, ..atlas.as_image_copy() });
        decoder.record(&mut encoder, Format::Bc1, source, target, size, options)?;
    }
    // The frame's render passes would follow here.
    queue.submit([encoder.finish()]);

    println!("decoded four tiles with {} bytes of scratch memory", decoder.scratch_bytes());
    Ok(())
}
