//! A driver's fault, stood in for by a kernel that is built from another source.

use std::sync::Mutex;

use wgpu::TextureUsages;

use super::*;
use crate::conformance::{Checker, self_check, test_image};
use crate::gpu::commands::Commands;
use crate::{Error, Image, Output, Route, Source, Target, TextureOptions, reference, shader, test_device};

const DEFAULT: DecodeOptions = DecodeOptions::new();

/// It reads a wrong block, but only at the grid's right and bottom edges.
fn miscompiled(source: String) -> String {
    assert!(source.contains("grid.size - 1u"));
    source.replace("grid.size - 1u", "max(grid.size, vec2(2u)) - 2u")
}

fn refused(source: String) -> String {
    source.replace("@workgroup_size(16, 4)", "@workgroup_size(999, 999)")
}

fn plant(decoder: &Decoder, codec: Codec, spoil: fn(String) -> String) {
    decoder.pipelines.plant(
        &decoder.buffers,
        codec,
        spoil(shader::wgsl(codec.format, codec.options())),
        shader::tables_for(codec.format, codec.options()),
    );
}

fn decoder_with(format: Format, spoil: fn(String) -> String) -> Decoder {
    let (device, queue) = test_device::phone();
    let decoder = Decoder::new(&device, &queue);
    plant(&decoder, Codec::new(format, DEFAULT), spoil);
    decoder
}

fn readable() -> TextureOptions<'static> {
    TextureOptions::new().usage(TextureUsages::COPY_SRC)
}

/// The rows of a test image are aligned already.
fn holds(decoder: &Decoder, texture: &wgpu::Texture, image: &Image<'_>) -> bool {
    let expected = reference::decode(image, DEFAULT).unwrap();
    let (mut submission, buffer) =
        (decoder.begin().unwrap(), decoder.buffers.create_readback(expected.len() as u64));
    let rows = wgpu::TexelCopyBufferLayout {
        bytes_per_row: Some(expected.len() as u32 / texture.height()),
        ..Default::default()
    };
    let rows = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout: rows };
    submission.encoder().copy_texture_to_buffer(texture.as_image_copy(), rows, texture.size());
    pollster::block_on(submission.read(buffer, |actual| actual == expected)).unwrap()
}

#[track_caller]
fn assert_names<T>(result: Result<T>, kernel: &str, decoder: &Decoder) {
    let Err(Error::FaultyKernel { reason }) = result else {
        panic!("{kernel} did not fail as a faulty kernel")
    };
    assert!(
        reason.contains(&format!("the {kernel} kernel"))
            && reason.contains(&decoder.device.adapter_info().name),
        "{reason}"
    );
}

#[test]
fn a_fault_in_any_kernel_is_found_before_its_first_use() {
    let features = Decoder::COMPRESSION_FEATURES | wgpu::Features::TEXTURE_FORMAT_16BIT_NORM;
    let (device, queue) = test_device::open(
        features - wgpu::Features::TEXTURE_COMPRESSION_BC - wgpu::Features::TEXTURE_COMPRESSION_BC_SLICED_3D,
        wgpu::Limits::downlevel_defaults(),
    );
    let decoder = Decoder::new(&device, &queue);
    for &format in Format::ALL {
        let image =
            Image::from_blocks(&[0; 16], crate::Layout::flat(format, [4, 4]), crate::Packing::new()).unwrap();
        for &output in Output::ALL.iter().filter(|&&output| format.has_output(output)) {
            let (codec, options) = (Codec { format, output }, DEFAULT.output(output));
            plant(&decoder, codec, miscompiled);
            if device.features().contains(codec.texture_format().required_features()) {
                let texture = decoder.create_texture(&image, TextureOptions::new().decode(options)).unwrap();
                assert_eq!((texture.route(), texture.output()), (Route::Reference, output));
            }
            assert_names(decoder.read_texels_blocking(&image, options), &codec.to_string(), &decoder);
        }
    }
    assert_eq!(decoder.kernel_faults().len(), 41);
}

#[test]
fn its_textures_are_right_and_the_other_kernels_go_on() {
    for spoil in [miscompiled, refused] {
        let decoder = decoder_with(Format::Bc7, spoil);
        let images = [Format::Bc7, Format::Bc1].map(|format| test_image(format, 1));
        let textures = decoder.create_textures(images.iter().map(|image| (image, readable()))).unwrap();
        assert_eq!([textures[0].route(), textures[1].route()], [Route::Reference, Route::Kernels]);
        assert!(textures.iter().zip(&images).all(|(made, image)| holds(&decoder, made.texture(), image)));

        let faults: Vec<_> =
            decoder.kernel_faults().iter().map(|fault| (fault.format(), fault.output())).collect();
        assert_eq!(faults, [(Format::Bc7, Output::Default)]);
        assert_eq!(decoder.blueprint(&images[0], readable()).unwrap().route(), Route::Reference);
    }
}

#[test]
fn a_forced_route_fails_and_conformance_still_runs_the_kernel() {
    for (spoil, is_refused) in [(miscompiled as fn(_) -> _, false), (refused, true)] {
        let (decoder, image) = (decoder_with(Format::Bc2, spoil), check_image(Format::Bc2));
        assert_names(decoder.create_texture(&image, readable().route(Route::Kernels)), "bc2", &decoder);

        let mut checker = pollster::block_on(Checker::new(&decoder)).unwrap();
        pollster::block_on(checker.check_image("", &image)).unwrap();
        let compute = checker.finish().formats.remove(0).compute;
        assert!(compute.mismatches > 0);
        assert_eq!([compute.mismatches == compute.blocks, compute.refusal.is_some()], [is_refused; 2]);
    }
}

#[test]
fn record_waits_for_nothing_and_obeys_a_verdict() {
    let image = test_image(Format::Bc1, 1);
    let blocks = Source::Bytes(image.planes().next().unwrap().1.bytes(), Default::default());
    let is_recorded_rightly = |decoder: &Decoder| {
        let texture =
            decoder.device.create_texture(decoder.blueprint(&image, readable()).unwrap().descriptor());
        let mut encoder = decoder.device.create_command_encoder(&Default::default());
        let target = Target::Texture(texture.as_image_copy());
        decoder.record(&mut encoder, Format::Bc1, blocks, target, texture.size(), DEFAULT).unwrap();
        decoder.queue.submit([encoder.finish()]);
        holds(decoder, &texture, &image)
    };
    assert!(is_recorded_rightly(&decoder_with(Format::Bc1, refused)));

    let decoder = decoder_with(Format::Bc1, miscompiled);
    assert!(!is_recorded_rightly(&decoder) && decoder.kernel_faults().is_empty());
    decoder.warm_up(&[Format::Bc1], DEFAULT).unwrap();
    assert!(is_recorded_rightly(&decoder));

    let buffer = decoder.buffers.create("texels", 64, wgpu::BufferUsages::STORAGE);
    let target = Target::Buffer(wgpu::TexelCopyBufferInfo { buffer: &buffer, layout: Default::default() });
    let (mut encoder, size) =
        (decoder.device.create_command_encoder(&Default::default()), wgpu::Extent3d::default());
    assert_names(decoder.record(&mut encoder, Format::Bc1, blocks, target, size, DEFAULT), "bc1", &decoder);
}

#[test]
fn the_check_can_be_turned_off_and_still_be_asked_for() {
    let image = test_image(Format::Bc1, 1);
    let route = |decoder: &Decoder| decoder.create_texture(&image, readable()).unwrap().route();
    assert_eq!(route(&decoder_with(Format::Bc1, refused).without_self_check()), Route::Reference);

    let decoder = decoder_with(Format::Bc1, miscompiled).without_self_check();
    decoder.warm_up(&[Format::Bc1], DEFAULT).unwrap();
    assert_eq!(route(&decoder), Route::Kernels);
    assert_eq!(
        pollster::block_on(self_check(&decoder, &[Format::Bc2, Format::Bc1, Format::Bc3], DEFAULT)),
        Ok(false)
    );
    assert_eq!(
        (route(&decoder), decoder.verdicts.is_settled(Codec::new(Format::Bc3, DEFAULT))),
        (Route::Reference, true)
    );
}

#[test]
fn a_check_of_many_passes_fails_if_only_its_last_does() {
    let last_row = check_image(Format::Bc1).planes().next().unwrap().1.block_rows().last().unwrap().to_vec();
    let word = u32::from_le_bytes(last_row.as_chunks().0[1]);
    let source = shader::wgsl(Format::Bc1, DEFAULT);
    let source = source.replace("palette + alphas", &format!("palette + alphas + u32(block.y == {word}u)"));
    let (device, queue) = test_device::phone();
    let decoder = Decoder::new(&device, &queue).with_scratch_limit(0);
    decoder.pipelines.plant(&decoder.buffers, Codec::new(Format::Bc1, DEFAULT), source, None);
    let verdicts =
        [Format::Bc1, Format::Bc2].map(|format| pollster::block_on(self_check(&decoder, &[format], DEFAULT)));
    assert_eq!(verdicts, [Ok(false), Ok(true)]);
}

#[test]
fn a_fault_is_logged_once() {
    static LINES: Mutex<Vec<(std::thread::ThreadId, String)>> = Mutex::new(Vec::new());
    struct Recorder;
    impl log::Log for Recorder {
        fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
            metadata.target() == "bcn_wgpu"
        }

        fn log(&self, record: &log::Record<'_>) {
            if self.enabled(record.metadata()) {
                LINES.lock().unwrap().push((std::thread::current().id(), record.args().to_string()));
            }
        }

        fn flush(&self) {}
    }
    log::set_logger(&Recorder).unwrap();
    log::set_max_level(log::LevelFilter::Warn);

    // Each of the check's many passes finds the fault.
    let decoder = decoder_with(Format::Bc3, miscompiled).with_scratch_limit(0);
    for _ in 0..2 {
        decoder.create_texture(&check_image(Format::Bc3), readable()).unwrap();
    }
    let lines = LINES.lock().unwrap();
    let ours: Vec<_> = lines.iter().filter(|(thread, _)| *thread == std::thread::current().id()).collect();
    assert!(
        matches!(ours[..], [(_, line)] if line.starts_with("the bc3 kernel gives wrong results on ")),
        "{ours:?}"
    );
}

#[test]
fn a_check_in_steps_gives_its_verdict_without_a_wait() {
    for (spoil, faults) in
        [(std::convert::identity as fn(String) -> String, 0), (miscompiled, 1), (refused, 1)]
    {
        let decoder = decoder_with(Format::Bc1, spoil);
        let check = decoder.prepare_check(Format::Bc1, DEFAULT).unwrap();
        decoder.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        assert_eq!(
            check.is_done(),
            !decoder.kernel_faults().is_empty(),
            "only a refusal is known unsubmitted"
        );
        decoder.submit_check(&check).unwrap();
        decoder.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        assert_eq!((check.is_done(), decoder.kernel_faults().len()), (true, faults));
    }
}
