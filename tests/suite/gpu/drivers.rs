//! What only some drivers show. `tests/run` has plain GLES 3.1, and GLES 3.0 for `downlevel`.

use std::time::{Duration, Instant};

use bcn_wgpu::{Format, conformance};
use wgpu::{TextureFormat, TextureUsages};

use super::Gpu;
use crate::{DEFAULT, decode, flat, noise, noise_image};

#[test]
fn reading_texels_leaves_the_applications_uploads_alone() {
    let gpu = Gpu::phone();
    assert_eq!(pollster::block_on(conformance::self_check(&gpu.decoder, &[Format::Bc1], DEFAULT)), Ok(true));
    let texels = noise(16 * 16 * 4, 1);
    let texture = gpu.texture(TextureFormat::Rgba8Unorm, [16, 16, 1], TextureUsages::COPY_SRC, &texels);
    assert!(gpu.read_texture(&texture) == texels);
}

const SLOW_SHADER: &str = "
    @vertex fn cover(@builtin(vertex_index) i: u32) -> @builtin(position) vec4<f32> {
        return vec4(f32(i & 1u) * 4.0 - 1.0, f32(i >> 1u) * 4.0 - 1.0, 0.0, 1.0);
    }
    @fragment fn churn(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
        var value = position;
        for (var turn = 0; turn < 1000; turn++) { value = sin(value.yzwx) * 3.0; }
        return value;
    }";

/// Only on GL, where wgpu cuts a wait at 2.1 s. Elsewhere so long a job could trip a watchdog.
#[test]
fn a_busy_device_is_not_a_lost_one() {
    let gpu = Gpu::phone();
    let image = noise_image(flat(Format::Bc7, 8, 8), 1);
    gpu.decoder.read_texels_blocking(&image, DEFAULT).unwrap();

    let source = wgpu::ShaderSource::Wgsl(SLOW_SHADER.into());
    let module = gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let pipeline =
        gpu.full_screen_pipeline(&module, TextureFormat::Rgba8Unorm, Some(wgpu::BlendState::ALPHA_BLENDING));
    let target = gpu.texture(TextureFormat::Rgba8Unorm, [128, 128, 1], TextureUsages::RENDER_ATTACHMENT, &[]);
    let time_one_draw = |_| {
        let start = Instant::now();
        gpu.draw(&pipeline, None, &target, 1);
        gpu.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        start.elapsed()
    };
    // The clock only sizes the job: nothing is asserted about it.
    let one_draw = (0..4).map(time_one_draw).min().unwrap();
    let busy = Duration::from_millis(if gpu.is_gl() { 6000 } else { 300 });
    gpu.draw(&pipeline, None, &target, busy.div_duration_f64(one_draw).ceil() as u32);
    assert!(gpu.decoder.read_texels_blocking(&image, DEFAULT).unwrap() == decode(&image));
}

mod downlevel {
    use bcn_wgpu::{Error, Format, Shape, TextureOptions};
    use wgpu::{DownlevelFlags, TextureFormat, TextureUsages};

    use crate::gpu::Gpu;
    use crate::gpu::probe::Probe;
    use crate::{DEFAULT, device, flat, full_chain, noise_image};

    #[test]
    fn a_cube_array_is_right_or_refused() {
        let flags = device::adapter().get_downlevel_capabilities().flags;
        let gpu = Gpu::webgl2();
        let image = noise_image(full_chain(Format::Bc1, [8, 8], Shape::CubeArray(2)), 1);
        let texture = gpu.decoder.create_texture(&image, TextureOptions::new());
        if flags.contains(DownlevelFlags::CUBE_ARRAY_TEXTURES) {
            Probe::new(&gpu).check(&texture.unwrap(), &image, DEFAULT, 0);
        } else {
            assert!(matches!(texture, Err(Error::Unsupported { .. })), "{texture:?}");
        }
    }

    #[test]
    fn rendering_to_half_floats_is_possible_or_refused() {
        let usage = TextureUsages::RENDER_ATTACHMENT;
        let allowed =
            device::adapter().get_texture_format_features(TextureFormat::Rgba16Float).allowed_usages;
        let image = noise_image(flat(Format::Bc6hUfloat, 8, 8), 1);
        match Gpu::webgl2().decoder.create_texture(&image, TextureOptions::new().usage(usage)) {
            Ok(texture) => assert!(allowed.contains(usage) && texture.texture().usage().contains(usage)),
            Err(error) => assert!(!allowed.contains(usage) && matches!(error, Error::Mismatch { .. })),
        }
    }
}
