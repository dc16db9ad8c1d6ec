//! A decoder with only some of the library's parts.

use bcn_wgpu::{Decoder, Error, Format, Output, Parts, Route, TextureOptions};
use wgpu::TextureUsages;

use super::Gpu;
use crate::{ASTC, decode, flat, noise_image, upside_down};

#[test]
fn the_decoders_alone_make_exact_textures_and_refuse_the_rest() {
    const ON_THE_CPU: Parts = Parts::DECODERS.without_kernels();
    let (gpu, image) = (Gpu::desktop(), noise_image(flat(Format::Bc3, 64, 64), 1));
    for (parts, route) in [(&Parts::DECODERS, Route::Kernels), (&ON_THE_CPU, Route::Reference)] {
        let decoder = Decoder::with_parts(&gpu.device, &gpu.queue, parts);
        let options = TextureOptions::new().usage(TextureUsages::COPY_SRC).keep_compressed(true).flip_y(true);
        let made = decoder.create_texture(&image, options).unwrap();
        assert_eq!((made.route(), made.output()), (route, Output::Default));
        assert!(gpu.read_texture(made.texture()) == upside_down(&decode(&image), 64));
        assert!(matches!(decoder.create_texture(&image, options.decode(ASTC)), Err(Error::Mismatch { .. })));
        assert!(decoder.read_texels_blocking(&image, ASTC).is_err() && decoder.kernel_faults().is_empty());
    }
}
