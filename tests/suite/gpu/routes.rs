//! Which route and which texture an image gets.

use bcn_wgpu::{ColorSpace, Error, Format, Image, Output, Route, Shape, TextureOptions};
use wgpu::{Features, Limits, TextureFormat, TextureUsages};

use super::Gpu;
use super::probe::Probe;
use crate::{DEFAULT, decode, device, flat, from_blocks, full_chain, noise_image, sample};

#[test]
fn what_a_sampler_would_get_wrong_takes_the_kernels() {
    let gpu = Gpu::new(device::open(Features::TEXTURE_COMPRESSION_BC, Limits::downlevel_defaults()));
    let plain = TextureOptions::new();
    let transparent = from_blocks(flat(Format::Bc1Rgb, 4, 4), &[0, 0, 0xFF, 0xFF, 0, 0, 0, 0xC0]);
    let cases = [
        (noise_image(flat(Format::Bc7, 8, 6), 1), plain, 0, DEFAULT),
        (noise_image(full_chain(Format::Bc7, [8, 8], Shape::D3(4)), 1), plain, 0, DEFAULT),
        (transparent, plain, 0, DEFAULT),
        (noise_image(full_chain(Format::Bc1, [12, 12], Shape::D2), 1), plain, 1, DEFAULT),
        (noise_image(flat(Format::Bc4Unorm, 8, 8), 1), plain, 0, DEFAULT.output(Output::Float16)),
        (noise_image(flat(Format::Bc7, 8, 8), 1), plain.usage(TextureUsages::RENDER_ATTACHMENT), 0, DEFAULT),
    ];
    for (image, options, skipped, decode) in cases {
        let options = options.skip_levels(skipped).decode(decode);
        let texture = gpu.decoder.create_texture(&image, options).unwrap();
        assert_eq!(texture.route(), Route::Kernels, "{}", image.layout());
        Probe::new(&gpu).check(&texture, &image, decode, skipped);
        assert!(matches!(
            gpu.decoder.create_texture(&image, options.route(Route::Native)),
            Err(Error::Unsupported { .. })
        ));
    }
}

#[test]
fn the_size_is_known_beforehand() {
    let gpu = Gpu::desktop();
    let bytes = |format, options| {
        gpu.decoder.texture_bytes(&noise_image(full_chain(format, [8, 8], Shape::Cube), 1), options).unwrap()
    };
    let kernels = TextureOptions::new().route(Route::Kernels);
    assert_eq!(bytes(Format::Bc7, TextureOptions::new().route(Route::Native)), 6 * 7 * 16);
    assert_eq!(
        bytes(Format::Bc7, TextureOptions::new()),
        if gpu.is_swiftshader() { 2040 } else { 6 * 7 * 16 }
    );
    assert_eq!(
        [Format::Bc4Unorm, Format::Bc5Snorm, Format::Bc7, Format::Bc6hFloat]
            .map(|format| bytes(format, kernels)),
        [510, 1020, 2040, 4080]
    );
    assert_eq!(bytes(Format::Bc7, kernels.skip_levels(1)), 6 * 21 * 4);
    assert_eq!(bytes(Format::Bc7, kernels.skip_levels(99)), 6 * 4);
}

#[test]
fn levels_can_be_skipped_to_fit_the_device() {
    let gpu = Gpu::phone();
    let image = noise_image(full_chain(Format::Bc1, [5000, 8], Shape::D2), 1);
    assert!(matches!(
        gpu.decoder.create_texture(&image, TextureOptions::new()),
        Err(Error::DeviceLimit { value: 5000, limit: 2048, .. })
    ));
    let texture = gpu.decoder.create_texture(&image, TextureOptions::new().fit_device(true)).unwrap();
    assert_eq!(texture.texture().width(), 1250);
    Probe::new(&gpu).check(&texture, &image, DEFAULT, 2);
}

#[test]
fn a_file_gives_its_colour_space_and_the_caller_the_rest() {
    let gpu = Gpu::phone();
    let bytes = std::fs::read(sample("postcard_bc3.dds")).unwrap();
    let image = Image::parse(&bytes).unwrap();
    let create = |options| gpu.decoder.create_texture(&image, options).unwrap();
    assert_eq!(create(TextureOptions::new()).texture().format(), TextureFormat::Rgba8UnormSrgb);

    let linear = create(
        TextureOptions::new()
            .label("postcard")
            .color_space(ColorSpace::Linear)
            .usage(TextureUsages::COPY_SRC),
    );
    assert_eq!(linear.texture().format(), TextureFormat::Rgba8Unorm);
    assert!(decode(&image).starts_with(&gpu.read_texture(linear.texture())));
}

#[test]
fn a_decoder_without_kernels_takes_the_reference() {
    let decoder = Gpu::phone().decoder.without_kernels();
    let texture = decoder.create_texture(&noise_image(flat(Format::Bc7, 8, 8), 1), TextureOptions::new());
    assert_eq!((texture.unwrap().route(), decoder.scratch_bytes()), (Route::Reference, 0));
}
