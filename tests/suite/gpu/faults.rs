//! Each mistake is a typed error. A wgpu validation error would panic.

use bcn_wgpu::{
    ColorSpace, Error, Format, Output, Route, Shape, Source, Target, TextureOptions, conformance,
};
use wgpu::{
    BufferUsages, TexelCopyBufferInfo, TexelCopyBufferLayout, TexelCopyTextureInfo, TextureFormat,
    TextureUsages,
};

use super::{Gpu, extent};
use crate::{DEFAULT, flat, full_chain, noise_image};

macro_rules! assert_error {
    ($result:expr, $variant:ident) => {
        let result = $result;
        assert!(matches!(result, Err(Error::$variant { .. })), "{result:?}");
    };
}

fn at(buffer: &wgpu::Buffer, offset: u64, bytes_per_row: Option<u32>) -> TexelCopyBufferInfo<'_> {
    TexelCopyBufferInfo {
        buffer,
        layout: TexelCopyBufferLayout { offset, bytes_per_row, rows_per_image: None },
    }
}

#[test]
fn record_refuses_bad_arguments_and_leaves_the_encoder_usable() {
    let gpu = Gpu::tiny();
    let [blocks, texels] = [64, 1 << 16].map(|size| gpu.buffer(&vec![0; size], BufferUsages::STORAGE));
    let vertices = gpu.buffer(&[0; 256], BufferUsages::VERTEX);
    let texture = |format, usage| gpu.texture(format, [8, 8, 1], usage, &[]);
    let rgba = texture(TextureFormat::Rgba8Unorm, TextureUsages::COPY_DST);
    let (source, target) = (Source::Buffer(at(&blocks, 0, None)), Target::Texture(rgba.as_image_copy()));

    let mut encoder = gpu.encoder();
    let mut record = |source: Source<'_>, target: Target<'_>, size| {
        gpu.decoder.record(&mut encoder, Format::Bc7, source, target, extent(size), DEFAULT)
    };
    let whole = [8, 8, 1];
    assert_error!(record(source, target, [0, 8, 1]), InvalidLayout);
    assert_error!(record(source, target, [8, 8, 0]), InvalidLayout);
    assert_error!(record(source, target, [u32::MAX; 3]), InvalidLayout);

    assert_error!(record(Source::Bytes(&[0; 63], Default::default()), target, whole), TooShort);
    assert_error!(record(Source::Buffer(at(&blocks, 16, None)), target, whole), TooShort);
    assert_error!(record(Source::Buffer(at(&blocks, u64::MAX - 15, None)), target, whole), TooShort);
    assert_error!(record(Source::Buffer(at(&texels, 8, None)), target, whole), Misaligned);
    assert_error!(record(Source::Buffer(at(&texels, 0, Some(40))), target, whole), Misaligned);
    assert_error!(record(Source::Buffer(at(&blocks, 0, Some(16))), target, whole), InvalidLayout);
    assert_error!(record(Source::Buffer(at(&vertices, 0, None)), target, whole), MissingUsage);
    assert_error!(
        record(
            Source::Texture(texture(TextureFormat::Rg32Uint, TextureUsages::COPY_SRC).as_image_copy()),
            target,
            whole
        ),
        Mismatch
    );
    assert_error!(
        record(
            Source::Texture(texture(TextureFormat::Rgba32Uint, TextureUsages::COPY_DST).as_image_copy()),
            target,
            whole
        ),
        MissingUsage
    );

    assert_error!(record(source, Target::Buffer(at(&blocks, 0, None)), whole), Mismatch);
    assert_error!(record(source, Target::Buffer(at(&vertices, 0, None)), whole), MissingUsage);
    assert_error!(record(source, Target::Buffer(at(&texels, 4, None)), whole), Misaligned);
    assert_error!(record(source, Target::Buffer(at(&texels, 65296, None)), whole), TooShort);
    assert_error!(record(source, Target::Buffer(at(&texels, 0, Some(4096))), whole), DeviceLimit);
    assert_error!(
        record(
            source,
            Target::Texture(texture(TextureFormat::Bgra8Unorm, TextureUsages::COPY_DST).as_image_copy()),
            whole
        ),
        Mismatch
    );
    assert_error!(
        record(
            source,
            Target::Texture(texture(TextureFormat::Rgba8Unorm, TextureUsages::COPY_SRC).as_image_copy()),
            whole
        ),
        MissingUsage
    );
    assert_error!(
        record(source, Target::Texture(TexelCopyTextureInfo { mip_level: 1, ..rgba.as_image_copy() }), whole),
        OutOfRange
    );
    for [x, y, z] in [[1, 0, 0], [0, u32::MAX, 0], [0, 0, 1]] {
        let origin = wgpu::Origin3d { x, y, z };
        assert_error!(
            record(source, Target::Texture(TexelCopyTextureInfo { origin, ..rgba.as_image_copy() }), whole),
            OutOfRange
        );
    }

    record(source, target, whole).unwrap();
    gpu.queue.submit([encoder.finish()]);
}

#[test]
fn textures_that_the_device_cannot_make_are_refused() {
    let gpu = Gpu::phone();
    let create = |format, shape, options| {
        gpu.decoder.create_texture(&noise_image(full_chain(format, [4, 4], shape), 1), options)
    };
    let plain = TextureOptions::new();
    assert_error!(create(Format::Bc1, Shape::D2Array(257), plain), DeviceLimit);
    assert_error!(create(Format::Bc1, Shape::D3(257), plain), DeviceLimit);
    assert_error!(create(Format::Bc1, Shape::D3Array { depth: 2, layers: 2 }, plain), Unsupported);
    assert_error!(create(Format::Bc1, Shape::D2, plain.route(Route::Native)), Unsupported);
    assert_error!(
        create(Format::Bc4Unorm, Shape::D2, plain.decode(DEFAULT.output(Output::Norm16))),
        Unsupported
    );
    assert_error!(
        create(
            Format::Bc1,
            Shape::D2,
            plain.color_space(ColorSpace::Srgb).usage(TextureUsages::STORAGE_BINDING)
        ),
        Mismatch
    );
    assert_error!(
        create(Format::Bc4Snorm, Shape::D2, plain.usage(TextureUsages::RENDER_ATTACHMENT)),
        Mismatch
    );
}

#[test]
fn a_device_without_compute_says_so() {
    let gpu = Gpu::webgl2();
    let image = noise_image(flat(Format::Bc7, 4, 4), 1);
    assert_error!(gpu.decoder.read_texels_blocking(&image, DEFAULT), Unsupported);
    assert_error!(
        gpu.decoder.create_texture(&image, TextureOptions::new().route(Route::Kernels)),
        Unsupported
    );
    let storage = TextureOptions::new().usage(TextureUsages::STORAGE_BINDING);
    assert_error!(gpu.decoder.create_texture(&image, storage), Mismatch);
    assert_eq!(pollster::block_on(conformance::self_check(&gpu.decoder, Format::ALL, DEFAULT)), Ok(false));
}

#[test]
fn a_lost_device_is_an_error() {
    let gpu = Gpu::desktop();
    let image = noise_image(flat(Format::Bc7, 8, 8), 1);
    let texture = gpu.texture(TextureFormat::Rgba8Unorm, [4, 4, 1], TextureUsages::COPY_DST, &[]);
    let mut encoder = gpu.encoder();
    gpu.decoder.read_texels_blocking(&image, DEFAULT).unwrap();
    gpu.device.destroy();

    assert_error!(gpu.decoder.read_texels_blocking(&image, DEFAULT), DeviceLost);
    for route in [Route::Native, Route::Kernels, Route::Reference] {
        assert_error!(gpu.decoder.create_texture(&image, TextureOptions::new().route(route)), DeviceLost);
    }
    let (source, target) =
        (Source::Bytes(&[0; 8], Default::default()), Target::Texture(texture.as_image_copy()));
    assert_error!(
        gpu.decoder.record(&mut encoder, Format::Bc1, source, target, extent([4, 4, 1]), DEFAULT),
        DeviceLost
    );
    assert_error!(gpu.decoder.warm_up(Format::ALL, DEFAULT), DeviceLost);
    assert_error!(pollster::block_on(conformance::Checker::new(&gpu.decoder)), DeviceLost);
}
