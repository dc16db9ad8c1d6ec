//! What only some drivers show. `tests/run` has plain GLES 3.1, and GLES 3.0 for `downlevel`.

use bcn_wgpu::{Format, conformance};
use wgpu::{TextureFormat, TextureUsages};

use super::Gpu;
use crate::{DEFAULT, noise};

#[test]
fn reading_texels_leaves_the_applications_uploads_alone() {
    let gpu = Gpu::phone();
    assert_eq!(pollster::block_on(conformance::self_check(&gpu.decoder, &[Format::Bc1], DEFAULT)), Ok(true));
    let texels = noise(16 * 16 * 4, 1);
    let texture = gpu.texture(TextureFormat::Rgba8Unorm, [16, 16, 1], TextureUsages::COPY_SRC, &texels);
    assert!(gpu.read_texture(&texture) == texels);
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
