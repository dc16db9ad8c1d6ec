//! The kernels against the reference, on buffers, where no bit can change on the way.

use bcn_wgpu::{DecodeOptions, Decoder, Format, Shape, reference};
use wgpu::{Features, Limits};

use super::Gpu;
use crate::{DEFAULT, codecs, corpus, decode, device, flat, full_chain, noise_image, specification};

#[test]
fn every_kernel_equals_the_plain_decoder_on_the_test_blocks_and_on_noise() {
    let gpu = Gpu::phone();
    assert_eq!(codecs().len(), 23);
    // No optional feature. wgpu 31 lists this one for every device that is not in compatibility mode.
    assert!(gpu.device.features().iter_names().all(|(name, _)| name == "CORE_FEATURES_AND_LIMITS"));
    for (image, options, expected) in specification::cases() {
        let texels = gpu.decoder.read_texels_blocking(image, *options).unwrap();
        assert!(texels == *expected, "{} {options:?}", image.layout());
    }
}

#[test]
#[ignore = "needs BCN_CORPUS"]
fn the_kernels_give_every_hash_of_the_corpus() {
    let gpu = Gpu::phone();
    corpus::check(|image| gpu.decoder.read_texels_blocking(image, DEFAULT).unwrap());
}

/// Sizes that tiny limits cut in each direction.
pub fn check_bands(gpu: &Gpu, format: Format, options: DecodeOptions) {
    for (size, shape) in
        [([1, 1], Shape::D2), ([1101, 21], Shape::D2), ([5, 403], Shape::D2Array(2)), ([13, 9], Shape::D3(5))]
    {
        let image = noise_image(full_chain(format, size, shape), 1);
        let texels = gpu.decoder.read_texels_blocking(&image, options).unwrap();
        assert!(texels == reference::decode(&image, options).unwrap(), "{}", image.layout());
    }
}

#[test]
fn bands_give_the_same_texels_under_tiny_limits() {
    let small_buffers = Limits { max_buffer_size: 4099, ..Limits::downlevel_defaults() };
    for gpu in [Gpu::tiny(), Gpu::new(device::open(Features::empty(), small_buffers))] {
        for (format, options) in codecs() {
            check_bands(&gpu, format, options);
        }
    }
}

#[test]
fn texels_can_be_read_from_an_image_larger_than_any_texture() {
    let image = noise_image(flat(Format::Bc7, 40_001, 9), 1);
    assert!(Gpu::phone().decoder.read_texels_blocking(&image, DEFAULT).unwrap() == decode(&image));
}

#[test]
fn scratch_memory_is_bounded_and_can_be_released() {
    let (device, queue) = device::phone();
    let decoder = Decoder::new(&device, &queue).with_scratch_limit(1 << 20);
    assert_eq!(decoder.scratch_bytes(), 0);
    let image = noise_image(flat(Format::Bc5Unorm, 2048, 2048), 1);
    decoder.create_textures([(&image, Default::default()); 3]).unwrap();
    assert!((1..=1 << 20).contains(&decoder.scratch_bytes()));
    decoder.release_scratch();
    assert_eq!(decoder.scratch_bytes(), 0);
    assert!(decoder.read_texels_blocking(&image, DEFAULT).unwrap() == decode(&image));
}

#[test]
fn threads_share_one_decoder() {
    let gpu = Gpu::phone();
    let formats = [Format::Bc1, Format::Bc3, Format::Bc6hFloat, Format::Bc7];
    gpu.decoder.warm_up(&formats, DEFAULT).unwrap();
    assert!(gpu.decoder.scratch_bytes() > 0, "warming decodes a block");
    let work = |format| {
        for seed in 0..20 {
            let image = noise_image(flat(format, 64 + seed, 64), seed.into());
            assert!(gpu.decoder.read_texels_blocking(&image, DEFAULT).unwrap() == decode(&image));
        }
    };
    std::thread::scope(|scope| drop(formats.map(|format| scope.spawn(move || work(format)))));
}
