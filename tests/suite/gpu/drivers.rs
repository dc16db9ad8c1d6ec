//! What only some drivers show. `tests/run` has plain GLES 3.1, and for `downlevel` GLES 3.0 and OpenGL 3.3.

use bcn_wgpu::{Error, Format, Output, TextureOptions, conformance, reference};
use wgpu::{TextureFormat, TextureUsages};

use super::Gpu;
use crate::{DEFAULT, flat, noise, noise_image};

#[test]
fn reading_texels_leaves_the_applications_uploads_alone() {
    let gpu = Gpu::phone();
    assert_eq!(pollster::block_on(conformance::self_check(&gpu.decoder, &[Format::Bc1], DEFAULT)), Ok(true));
    let texels = noise(16 * 16 * 4, 1);
    let texture = gpu.texture(TextureFormat::Rgba8Unorm, [16, 16, 1], TextureUsages::COPY_SRC, &texels);
    assert!(gpu.read_texture(&texture) == texels);
}

#[test]
fn rgb9e5_is_given_only_where_it_can_be_copied_from() {
    let gpu = Gpu::phone();
    // Finite and normal values, which no copy changes.
    let file = std::fs::read(crate::sample("sky_bc6h.dds")).unwrap();
    let sky = bcn_wgpu::Image::parse(&file).unwrap();
    let image = sky.plane(Default::default()).unwrap().into();
    let readable = TextureOptions::new().usage(TextureUsages::COPY_SRC);

    let texture = gpu.decoder.create_texture(&image, readable.keep_compressed(true)).unwrap();
    assert!(
        gpu.read_texture(texture.texture())
            == reference::decode(&image, DEFAULT.output(texture.output())).unwrap()
    );
    assert_eq!(texture.output(), if gpu.is_gl() { Output::Default } else { Output::Rgb9e5 });

    let named = readable.decode(DEFAULT.output(Output::Rgb9e5));
    match gpu.decoder.create_texture(&noise_image(flat(Format::Bc6hFloat, 4, 4), 1), named) {
        Err(error) => assert!(
            gpu.is_gl() && matches!(error, Error::Mismatch { .. }) && error.to_string().contains("COPY_SRC")
        ),
        Ok(_) => assert!(!gpu.is_gl()),
    }
}

mod downlevel {
    use bcn_wgpu::conformance::{Checker, Status};
    use bcn_wgpu::{Error, Format, Route, Shape, TextureOptions};
    use wgpu::{DownlevelFlags, Features, TextureFormat, TextureUsages};

    use crate::gpu::Gpu;
    use crate::gpu::probe::Probe;
    use crate::{DEFAULT, decode, device, flat, full_chain, noise_image};

    #[test]
    fn what_the_adapter_offers_is_used_only_if_it_works() {
        let gpu = Gpu::new(device::open(Features::TEXTURE_COMPRESSION_BC, device::adapter().limits()));
        let mut checker = pollster::block_on(Checker::new(&gpu.decoder)).unwrap();
        pollster::block_on(checker.check_generated(Format::Bc7, 1)).unwrap();
        let report = checker.finish();
        assert!(report.kernels_are_exact() && report.sampler_conforms());

        let image = noise_image(flat(Format::Bc7, 8, 8), 1);
        let route = gpu.decoder.create_texture(&image, TextureOptions::new()).unwrap().route();
        assert!(route != Route::Native || report.formats[0].native.status == Status::Exact);
        let decoded = TextureOptions::new().usage(TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC);
        assert!(
            gpu.read_texture(gpu.decoder.create_texture(&image, decoded).unwrap().texture())
                == decode(&image)
        );
        assert_eq!(gpu.decoder.kernel_faults(), []);
    }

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
