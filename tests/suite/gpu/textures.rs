//! Every format, shape and route, read back in a shader.

use bcn_wgpu::{ColorSpace, Format, Image, Layout, Output, Packing, Route, Shape, TextureOptions};

use super::Gpu;
use super::probe::Probe;
use crate::{DEFAULT, codecs, from_blocks, full_chain, noise, noise_image};

pub const SHAPES: [Shape; 9] = [
    Shape::D2,
    Shape::D2Array(1),
    Shape::D2Array(3),
    Shape::D2Array(6),
    Shape::Cube,
    Shape::CubeArray(1),
    Shape::CubeArray(2),
    Shape::PartialCube([false, true, false, false, true, false]),
    Shape::D3(5),
];

/// Noise without the blocks on which samplers may disagree with us.
pub fn undisputed(layout: Layout, seed: u64) -> Image<'static> {
    let mut blocks = noise(layout.compressed_bytes(), seed);
    for block in blocks.chunks_mut(8) {
        match layout.format() {
            Format::Bc1Rgb => block[4..].iter_mut().for_each(|indices| *indices &= !(*indices >> 1 & 0x55)),
            Format::Bc4Snorm | Format::Bc5Snorm if block[..2] == [0x81, 0x80] => block[0] = 0,
            Format::Bc7 if block[0] == 0 => block[0] = 0x40,
            _ => {}
        }
    }
    from_blocks(layout, &blocks).into_owned()
}

fn check_every_format_and_shape(gpu: &Gpu, sizes: &[[u32; 2]], expected: impl Fn(Format, Shape) -> Route) {
    let mut probe = Probe::new(gpu);
    for &format in Format::ALL {
        for (shape, &[width, height]) in
            SHAPES.into_iter().flat_map(|shape| sizes.iter().map(move |size| (shape, size)))
        {
            let is_cube = matches!(shape, Shape::Cube | Shape::CubeArray(_) | Shape::PartialCube(_));
            let image =
                undisputed(full_chain(format, [if is_cube { height } else { width }, height], shape), 1);
            // SwiftShader takes the native route only when told to.
            let is_forced = gpu.is_swiftshader() && expected(format, shape) == Route::Native;
            let options =
                if is_forced { TextureOptions::new().route(Route::Native) } else { TextureOptions::new() };
            let texture = gpu.decoder.create_texture(&image, options).unwrap();
            assert_eq!(texture.route(), expected(format, shape), "{}", image.layout());
            probe.check(&texture, &image, DEFAULT, 0);
        }
    }
}

const SIZES: [[u32; 2]; 4] = [[1, 1], [5, 3], [8, 8], [60, 40]];

#[test]
fn the_kernel_route_gives_every_format_and_shape() {
    check_every_format_and_shape(&Gpu::phone(), &SIZES, |_, _| Route::Kernels);
}

#[test]
fn the_reference_route_gives_every_format_and_shape() {
    check_every_format_and_shape(&Gpu::webgl2(), &SIZES, |_, _| Route::Reference);
}

#[test]
fn the_native_route_gives_every_format_and_shape_that_it_can() {
    let gpu = Gpu::desktop();
    let has_volumes = gpu.device.features().contains(wgpu::Features::TEXTURE_COMPRESSION_BC_SLICED_3D);
    let route = |format, shape| match (shape, format) {
        (Shape::D3(_), Format::Bc6hUfloat | Format::Bc6hFloat | Format::Bc7) if has_volumes => Route::Native,
        (Shape::D3(_), _) if gpu.is_gl() || !has_volumes => Route::Kernels,
        _ => Route::Native,
    };
    check_every_format_and_shape(&gpu, &SIZES[2..], route);
    check_every_format_and_shape(&gpu, &SIZES[..2], |_, _| Route::Kernels);
}

#[test]
fn srgb_samples_as_srgb_on_every_route() {
    let gpu = Gpu::desktop();
    let mut probe = Probe::new(&gpu);
    for route in [Route::Native, Route::Kernels, Route::Reference] {
        for (format, shape) in [
            (Format::Bc1, Shape::D2),
            (Format::Bc2, Shape::D2Array(2)),
            (Format::Bc3, Shape::D2),
            (Format::Bc7, Shape::Cube),
        ] {
            let image = undisputed(full_chain(format, [12, 12], shape), 1);
            let texture = gpu
                .decoder
                .create_texture(&image, TextureOptions::new().route(route).color_space(ColorSpace::Srgb))
                .unwrap();
            assert!(crate::compat::is_srgb(texture.texture().format()));
            probe.check(&texture, &image, DEFAULT, 0);
        }
    }
}

#[test]
fn precise_outputs_make_textures_on_both_engines() {
    let gpu = Gpu::desktop();
    let has_norm16 = gpu.device.features().contains(wgpu::Features::TEXTURE_FORMAT_16BIT_NORM);
    let mut probe = Probe::new(&gpu);
    for (format, decode) in codecs().into_iter().filter(|&(_, options)| options != DEFAULT) {
        for route in [Route::Kernels, Route::Reference] {
            let image = noise_image(full_chain(format, [60, 40], Shape::D2Array(2)), 1);
            let texture =
                gpu.decoder.create_texture(&image, TextureOptions::new().route(route).decode(decode));
            assert_eq!(texture.is_ok(), has_norm16 || decode != DEFAULT.output(Output::Norm16));
            texture.iter().for_each(|texture| probe.check(texture, &image, decode, 0));
        }
    }
}

#[test]
fn a_batch_of_mixed_textures_is_right_in_bands_too() {
    for gpu in [Gpu::desktop(), Gpu::tiny()] {
        let layout = |n: u32| {
            full_chain(
                Format::ALL[n as usize % 11],
                [4 + n * 37 % 300, 4 + n % 30],
                SHAPES[[0, 2, 8][n as usize % 3]],
            )
        };
        let images: Vec<_> = (0..60)
            .map(layout)
            .filter(|layout| layout.depth() == 1 || layout.width() <= 256)
            .map(|layout| undisputed(layout, 2))
            .collect();
        let options =
            [TextureOptions::new(), TextureOptions::new().route(Route::Reference)].into_iter().cycle();
        let textures = gpu.decoder.create_textures(images.iter().zip(options)).unwrap();
        assert_eq!(textures.len(), images.len());
        let mut probe = Probe::new(&gpu);
        textures.iter().zip(&images).for_each(|(texture, image)| probe.check(texture, image, DEFAULT, 0));
    }
}

#[test]
fn padded_rows_and_skipped_levels_work_on_every_route() {
    let gpu = Gpu::desktop();
    let mut probe = Probe::new(&gpu);
    let data = noise(1 << 16, 3);
    let packing = Packing::new().offset(3).bytes_per_row(301).order(wgpu::util::TextureDataOrder::MipMajor);
    let image =
        Image::from_blocks(&data, full_chain(Format::Bc3, [64, 32], Shape::D2Array(2)), packing).unwrap();
    for route in [Route::Native, Route::Kernels, Route::Reference] {
        let texture =
            gpu.decoder.create_texture(&image, TextureOptions::new().route(route).skip_levels(1)).unwrap();
        assert_eq!((texture.texture().width(), texture.texture().mip_level_count()), (32, 6));
        probe.check(&texture, &image, DEFAULT, 1);
    }
}
