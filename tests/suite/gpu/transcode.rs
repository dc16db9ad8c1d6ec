//! Staying compressed: the kernels against the CPU, and the textures as a shader samples them.
//!
//! GL and SwiftShader sample ASTC, ETC2 and EAC. On an adapter that does not, the same calls must give the exact
//! decode. None of them samples ASTC HDR.

use std::sync::{Mutex, MutexGuard, PoisonError};

use bcn_wgpu::{
    ColorSpace, Decoder, DeviceProfile, Error, Format, Image, Layout, Output, Route, Shape, Source, Target,
    TextureOptions, conformance,
};
use wgpu::{Features, Limits, TextureUsages};

use super::Gpu;
use super::kernels::check_bands;
use super::probe::Probe;
use super::record::{record, with_each_source};
use super::textures::{SHAPES, undisputed};
use super::turn::turned_blocks;
use crate::transcode::{column, hdr, transcode_to, transcoders};
use crate::{ASTC, DEFAULT, corpus, decode, device, flat, from_blocks, full_chain, noise, noise_image};

impl Gpu {
    /// ASTC and ETC2 where the adapter has them, and no BC.
    fn with_targets(limits: Limits) -> Self {
        let gpu = Self::new(device::open(
            Features::TEXTURE_COMPRESSION_ASTC | Features::TEXTURE_COMPRESSION_ETC2,
            limits,
        ));
        let is_known_to_have_them = gpu.is_swiftshader() || gpu.is_gl();
        assert!(
            (gpu.has_astc() && gpu.kept(Format::Bc4Unorm) == Output::Eac) || !is_known_to_have_them,
            "nothing would test the textures"
        );
        gpu
    }

    /// Like a phone without ASTC.
    fn with_etc2(limits: Limits) -> Self {
        Self::new(device::open(Features::TEXTURE_COMPRESSION_ETC2, limits))
    }

    fn has_astc(&self) -> bool {
        self.device.features().contains(Features::TEXTURE_COMPRESSION_ASTC)
    }

    /// What a texture that can stay compressed becomes.
    fn kept(&self, format: Format) -> Output {
        let has_eac = self.device.features().contains(Features::TEXTURE_COMPRESSION_ETC2);
        match format {
            Format::Bc6hUfloat => Output::Rgb9e5,
            _ if format.has_output(Output::Astc) && self.has_astc() => Output::Astc,
            _ if format.has_output(Output::Eac) && has_eac => Output::Eac,
            _ if format.has_output(Output::Etc2) && has_eac => Output::Etc2,
            _ => Output::Default,
        }
    }

    fn equals_the_cpu(&self, image: &Image<'_>, target: Output) -> bool {
        self.decoder.read_texels_blocking(image, DEFAULT.output(target)).unwrap()
            == transcode_to(image, target)
    }
}

/// SwiftShader rebuilds a global table for each ASTC image, and meanwhile other devices' blocks turn magenta.
fn take_turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn keep() -> TextureOptions<'static> {
    TextureOptions::new().keep_compressed(true)
}

/// Whether a texture of this shape can be transcoded to them.
fn has_blocks(shape: Shape) -> bool {
    !matches!(shape, Shape::D3(_) | Shape::PartialCube(_))
}

fn tiny_limits() -> Limits {
    Gpu::tiny().device.limits()
}

#[test]
fn every_kernel_equals_the_cpu_on_the_test_blocks_and_on_noise() {
    let gpu = Gpu::phone();
    assert_eq!(transcoders().count(), 18);
    for (format, target) in transcoders() {
        let options = DEFAULT.output(target);
        gpu.decoder.warm_up(&[format], options).unwrap();
        assert_eq!(pollster::block_on(conformance::self_check(&gpu.decoder, &[format], options)), Ok(true));
        for image in [conformance::test_image(format, 1), noise_image(flat(format, 512, 512), 2)] {
            assert!(gpu.equals_the_cpu(&image, target), "{format} to {target}");
        }
    }
    assert!(gpu.equals_the_cpu(&column(Format::Bc6hUfloat, &hdr::every_half()), Output::Rgb9e5));
}

#[test]
#[ignore = "needs BCN_CORPUS"]
fn the_kernels_equal_the_cpu_on_the_corpus() {
    let gpu = Gpu::phone();
    corpus::check(|image| {
        for &target in image.layout().format().targets() {
            assert!(gpu.equals_the_cpu(image, target), "{image:?} to {target}");
        }
        decode(image)
    });
}

#[test]
fn bands_give_the_same_blocks_and_the_scratch_limit_holds() {
    let _turn = take_turn();
    let gpu = Gpu::tiny();
    for (format, target) in [
        (Format::Bc1, Output::Astc),
        (Format::Bc3, Output::Astc),
        (Format::Bc4Unorm, Output::Eac),
        (Format::Bc1, Output::Etc2),
        (Format::Bc6hFloat, Output::Rgb9e5),
    ] {
        check_bands(&gpu, format, DEFAULT.output(target));
    }

    let gpu = Gpu::with_targets(Limits::downlevel_defaults());
    let decoder = Decoder::new(&gpu.device, &gpu.queue).with_scratch_limit(1 << 20);
    decoder.create_textures([(&noise_image(flat(Format::Bc1, 2048, 1024), 1), keep()); 2]).unwrap();
    assert!((1..=1 << 20).contains(&decoder.scratch_bytes()));
}

#[test]
fn every_level_of_every_size_samples_as_its_blocks_decode() {
    let _turn = take_turn();
    for (limits, route) in [
        (Limits::downlevel_defaults(), Route::Kernels),
        (Limits::downlevel_webgl2_defaults(), Route::Reference),
    ] {
        let gpu = Gpu::with_targets(limits);
        let mut probe = Probe::new(&gpu);
        for (format, size) in
            Format::ALL.iter().flat_map(|&format| [[4, 4], [60, 40], [400, 400]].map(|size| (format, size)))
        {
            let image = noise_image(full_chain(format, size, Shape::D2), 1);
            let texture = gpu.decoder.create_texture(&image, keep()).unwrap();
            assert_eq!((texture.route(), texture.output()), (route, gpu.kept(format)));
            probe.check(&texture, &image, DEFAULT.output(texture.output()), 0);
        }
    }
}

#[test]
fn without_astc_colours_become_etc2_in_every_shape_and_either_way_up() {
    for limits in [Limits::downlevel_defaults(), tiny_limits(), Limits::downlevel_webgl2_defaults()] {
        let gpu = Gpu::with_etc2(limits);
        let mut probe = Probe::new(&gpu);
        let formats = [Format::Bc1, Format::Bc1Rgb, Format::Bc2, Format::Bc3, Format::Bc7];
        let flat =
            formats.into_iter().flat_map(|format| [4, 60, 264].map(|side| (format, (Shape::D2, side))));
        let shaped = formats.into_iter().rev().cycle().zip(SHAPES.map(|shape| (shape, 12)));
        let options = [keep(), keep().color_space(ColorSpace::Srgb)].into_iter().cycle();
        for ((format, (shape, side)), options) in flat.chain(shaped).zip(options) {
            let image = noise_image(full_chain(format, [side; 2], shape), 1);
            let texture = gpu.decoder.create_texture(&image, options).unwrap();
            let can_stay = has_blocks(shape) && !(gpu.is_gl() && matches!(shape, Shape::CubeArray(_)));
            assert_eq!(
                texture.output(),
                if can_stay { gpu.kept(format) } else { Output::Default },
                "{image:?}"
            );
            probe.check(&texture, &image, DEFAULT.output(texture.output()), 0);
        }
        // Decoded, BC7 is turned exactly, and not by its blocks.
        let bc7 = Some(Format::Bc7).filter(|&format| gpu.kept(format) == Output::Etc2);
        for format in [Format::Bc1, Format::Bc3].into_iter().chain(bc7) {
            let image = noise_image(full_chain(format, [256, 16], Shape::D2), 1);
            let texture = gpu.decoder.create_texture(&image, keep().flip_y(true)).unwrap();
            assert_eq!(texture.output(), gpu.kept(format));
            probe.check(&texture, &turned_blocks(&image), DEFAULT.output(texture.output()), 0);
        }
    }
}

#[test]
fn as_small_as_bc_changes_only_bc1() {
    let both = Features::TEXTURE_COMPRESSION_ASTC | Features::TEXTURE_COMPRESSION_ETC2;
    let blueprint = |features, format, options| {
        let profile = DeviceProfile::new(features, Limits::downlevel_defaults());
        let blueprint = profile.blueprint(&undisputed(flat(format, 16, 16), 1), options).unwrap();
        (blueprint.route(), blueprint.output(), blueprint.bytes())
    };
    let small = TextureOptions::new().as_small_as_bc(true);
    for &format in Format::ALL {
        let kept = blueprint(both, format, keep());
        let expected = if kept.2 == 2 * flat(format, 16, 16).compressed_bytes() {
            (Route::Kernels, Output::Etc2, kept.2 / 2)
        } else {
            kept
        };
        assert_eq!(blueprint(both, format, small), expected, "{format}");
        assert_ne!(kept.1, Output::Etc2);
    }
    assert_eq!(blueprint(Features::TEXTURE_COMPRESSION_ASTC, Format::Bc1, small).1, Output::Astc);
    assert_eq!(blueprint(both | Features::TEXTURE_COMPRESSION_BC, Format::Bc1, small).0, Route::Native);
}

#[test]
fn a_batch_of_every_shape_is_right_in_srgb_and_in_bands_too() {
    let _turn = take_turn();
    for limits in [Limits::downlevel_defaults(), tiny_limits(), Limits::downlevel_webgl2_defaults()] {
        let gpu = Gpu::with_targets(limits);
        let formats = [Format::Bc1, Format::Bc3, Format::Bc5Snorm, Format::Bc6hUfloat, Format::Bc4Unorm];
        let layouts =
            SHAPES.into_iter().flat_map(|shape| [(shape, 12), (shape, 72)]).zip(formats.into_iter().cycle());
        let images: Vec<_> = layouts
            .map(|((shape, side), format)| noise_image(full_chain(format, [side; 2], shape), 2))
            .collect();
        let options = [keep(), keep().color_space(ColorSpace::Srgb), keep()].into_iter().cycle();
        let textures = gpu.decoder.create_textures(images.iter().zip(options)).unwrap();

        let mut probe = Probe::new(&gpu);
        for (texture, image) in textures.iter().zip(&images) {
            let format = image.layout().format();
            let shape = image.layout().shape();
            let gl_lacks_it =
                gpu.is_gl() && matches!(shape, Shape::CubeArray(_)) && format.has_output(Output::Eac);
            let can_stay = (has_blocks(shape) && !gl_lacks_it) || format == Format::Bc6hUfloat;
            assert_eq!(
                texture.output(),
                if can_stay { gpu.kept(format) } else { Output::Default },
                "{image:?}"
            );
            probe.check(texture, image, DEFAULT.output(texture.output()), 0);
        }
    }
}

#[test]
fn what_cannot_stay_compressed_is_decoded_and_cannot_be_forced() {
    let gpu = Gpu::with_targets(Limits::downlevel_defaults());
    let square = full_chain(Format::Bc1, [8, 8], Shape::D2);
    for (layout, options, obstacle) in [
        (flat(Format::Bc1, 10, 8), keep(), "multiples of 4"),
        (square, keep().skip_levels(2), "multiples of 4"),
        (Layout::new(Format::Bc1, 8, 8, Shape::D3(2), 1).unwrap(), keep(), "volume"),
        (square, keep().usage(TextureUsages::RENDER_ATTACHMENT), "usages"),
    ] {
        let image = noise_image(layout, 1);
        let texture = gpu.decoder.create_texture(&image, options).unwrap();
        assert!(texture.output() == Output::Default && !texture.texture().format().is_compressed());

        let error = gpu.decoder.create_texture(&image, options.decode(ASTC)).unwrap_err();
        let cause = if gpu.has_astc() { obstacle } else { "TEXTURE_COMPRESSION_ASTC" };
        assert!(matches!(error, Error::Unsupported { .. }) && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn the_default_is_exact_bc_comes_first_and_sizes_are_right() {
    let _turn = take_turn();
    let image = undisputed(full_chain(Format::Bc1, [16, 8], Shape::D2), 1);
    let (blocks, texels) = (8 + 2 + 1 + 1 + 1, 128 + 32 + 8 + 2 + 1);
    let outcome = |gpu: &Gpu, options| {
        let texture = gpu.decoder.create_texture(&image, options).unwrap();
        (texture.route(), texture.output(), gpu.decoder.texture_bytes(&image, options).unwrap())
    };
    let decoded = (Route::Kernels, Output::Default, 4 * texels);

    let phone = Gpu::with_targets(Limits::downlevel_defaults());
    let kept = if phone.has_astc() { (Route::Kernels, Output::Astc, 16 * blocks) } else { decoded };
    assert_eq!([outcome(&phone, TextureOptions::new()), outcome(&phone, keep())], [decoded, kept]);
    assert_eq!(outcome(&Gpu::phone(), keep()), decoded);

    let desktop = Gpu::new(device::open(Decoder::COMPRESSION_FEATURES, Limits::downlevel_defaults()));
    assert_eq!(outcome(&desktop, keep()), (Route::Native, Output::Default, 8 * blocks));
    assert_eq!(outcome(&desktop, keep().route(Route::Kernels)), kept);
    if desktop.has_astc() {
        assert_eq!(outcome(&desktop, TextureOptions::new().decode(ASTC)), kept);
    }
}

#[test]
fn every_source_is_recorded_into_a_texture() {
    let _turn = take_turn();
    let gpu = Gpu::with_targets(Limits::downlevel_defaults());
    let mut probe = Probe::new(&gpu);
    let kept =
        [Format::Bc1, Format::Bc3, Format::Bc4Unorm, Format::Bc6hUfloat].map(|format| (format, keep()));
    for (format, choice) in kept.into_iter().chain([(Format::Bc1, keep().as_small_as_bc(true))]) {
        let layout = Layout::new(format, 204, 12, Shape::D2Array(2), 1).unwrap();
        let blocks = noise(layout.compressed_bytes(), 1);
        let probe = std::cell::RefCell::new(&mut probe);
        with_each_source(&gpu, layout, &blocks, |source| {
            let texture = gpu.decoder.create_texture(&noise_image(layout, 2), choice).unwrap();
            let options = DEFAULT.output(texture.output());
            record(&gpu, layout, source, Target::Texture(texture.texture().as_image_copy()), options);
            probe.borrow_mut().check(&texture, &from_blocks(layout, &blocks), options, 0);
        });
    }
}

#[test]
fn on_gl_a_narrow_region_is_recorded_only_from_bytes() {
    let _turn = take_turn();
    let gpu = Gpu::with_targets(Limits::downlevel_defaults());
    let options = DEFAULT.output(gpu.kept(Format::Bc1));
    let layout = flat(Format::Bc1, 60, 8);
    let blocks = noise(layout.compressed_bytes(), 1);
    with_each_source(&gpu, layout, &blocks, |source| {
        let texture = gpu.decoder.create_texture(&noise_image(layout, 2), keep()).unwrap();
        let (target, size) = (Target::Texture(texture.texture().as_image_copy()), texture.texture().size());
        let mut encoder = gpu.encoder();
        let result = gpu.decoder.record(&mut encoder, layout.format(), source, target, size, options);
        gpu.queue.submit([encoder.finish()]);
        if gpu.is_gl() && !matches!(source, Source::Bytes(..)) {
            assert!(matches!(result, Err(Error::Unsupported { .. })), "{result:?}");
        } else {
            result.unwrap();
            Probe::new(&gpu).check(&texture, &from_blocks(layout, &blocks), options, 0);
        }
    });
}

#[test]
fn rgb9e5_has_any_size_and_signed_bc6h_gets_it_only_by_name() {
    let gpu = Gpu::phone();
    let mut probe = Probe::new(&gpu);
    let named = TextureOptions::new().decode(DEFAULT.output(Output::Rgb9e5));
    for (format, options, output, texel_bytes) in [
        (Format::Bc6hUfloat, keep(), Output::Rgb9e5, 4),
        (Format::Bc6hUfloat, keep().usage(TextureUsages::STORAGE_BINDING), Output::Default, 8),
        (Format::Bc6hFloat, keep(), Output::Default, 8),
        (Format::Bc6hFloat, named, Output::Rgb9e5, 4),
    ] {
        let image = noise_image(flat(format, 13, 7), 1);
        let texture = gpu.decoder.create_texture(&image, options).unwrap();
        let bytes = gpu.decoder.texture_bytes(&image, options).unwrap();
        assert_eq!((texture.output(), bytes), (output, 13 * 7 * texel_bytes));
        probe.check(&texture, &image, DEFAULT.output(output), 0);
    }
}

/// wgpu's backend that does nothing has every feature, and validates like any other.
#[test]
fn astc_hdr_comes_first_where_there_is_the_feature_and_its_copies_are_valid() {
    let required_features = Features::TEXTURE_COMPRESSION_ASTC_HDR;
    let gpu =
        Gpu::new(wgpu::Device::noop(&wgpu::DeviceDescriptor { required_features, ..Default::default() }));
    for route in [Route::Kernels, Route::Reference] {
        for (shape, side) in SHAPES.into_iter().flat_map(|shape| [4, 60, 62, 100].map(|side| (shape, side))) {
            let image = noise_image(full_chain(Format::Bc6hUfloat, [side; 2], shape), 1);
            let texture = gpu.decoder.create_texture(&image, keep().route(route)).unwrap();
            let can_stay = side % 4 == 0 && has_blocks(shape);
            assert_eq!(texture.output(), if can_stay { Output::AstcHdr } else { Output::Rgb9e5 });
        }
    }
    let signed = noise_image(flat(Format::Bc6hFloat, 8, 8), 1);
    let named = TextureOptions::new().decode(DEFAULT.output(Output::AstcHdr));
    let outputs =
        [keep(), named].map(|options| gpu.decoder.create_texture(&signed, options).unwrap().output());
    assert_eq!(outputs, [Output::Default, Output::AstcHdr]);
    let error = Gpu::phone().decoder.create_texture(&signed, named).unwrap_err();
    assert!(error.to_string().contains("TEXTURE_COMPRESSION_ASTC_HDR"), "{error}");

    // That backend reads back zeros, which conformance must notice.
    let mut checker = pollster::block_on(conformance::Checker::new(&gpu.decoder)).unwrap();
    pollster::block_on(checker.check_image("", &signed)).unwrap();
    let sampled = &checker.finish().formats[0].transcode_sampler["astc-hdr"];
    assert_eq!((sampled.blocks, sampled.failures), (4, 4));
}
