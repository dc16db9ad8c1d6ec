//! The conformance check, on the real driver.

use bcn_wgpu::conformance::{Case, Checker, Report, Status, self_check};
use bcn_wgpu::{Format, Shape};

use super::Gpu;
use crate::{DEFAULT, full_chain, noise_image};

fn report(gpu: &Gpu, formats: &[Format]) -> Report {
    pollster::block_on(async {
        let mut checker = Checker::new(&gpu.decoder).await.unwrap();
        for &format in formats {
            checker.check_generated(format, 1).await.unwrap();
        }
        checker.finish()
    })
}

#[test]
fn the_sampler_is_read_and_its_known_faults_are_found() {
    let report = report(
        &Gpu::desktop(),
        &[Format::Bc7, Format::Bc6hUfloat, Format::Bc6hFloat, Format::Bc4Unorm, Format::Bc5Snorm],
    );
    let [bc7, bc6hu, bc6hs, bc4, bc5] = [0, 1, 2, 3, 4].map(|at| &report.formats[at].native);
    assert!(report.kernels_are_exact() && report.formats.iter().all(|entry| entry.compute.blocks > 10_000));
    // A reading of zeros would be far outside.
    assert!([bc7, bc6hu, bc6hs].iter().all(|native| native.blocks > 10_000 && native.failures == 0));

    for (entry, targets) in report.formats.iter().zip([2, 2, 2, 1, 1]) {
        assert!(
            entry.transcode.len() == targets
                && entry.transcode.values().all(|compute| compute.blocks > 10_000)
        );
    }
    let rgb9e5 = &report.formats[1].transcode_sampler["rgb9e5"];
    assert_eq!((rgb9e5.status, rgb9e5.blocks), (Status::Exact, bc6hu.blocks), "{:?}", rgb9e5.worst_blocks);

    if report.adapter.name.starts_with("llvmpipe") && report.adapter.driver.contains("Mesa 22.3") {
        assert_eq!(
            [bc7.status, bc6hu.status, bc6hs.status],
            [Status::Exact, Status::Exact, Status::WithinTolerance]
        );
        assert_eq!(bc6hs.cases[0].case, Case::NegativeZero);
        for native in [bc4, bc5] {
            assert_eq!(native.status, Status::OutsideTolerance);
            assert!(native.note.as_ref().unwrap().contains("8 bits"));
        }
    }
}

#[test]
fn what_a_device_lacks_is_reported_as_such() {
    let entry = &report(&Gpu::phone(), &[Format::Bc1]).formats[0];
    assert_eq!((entry.native.status, entry.compute.blocks > 0), (Status::Unsupported, true));
    assert_eq!(report(&Gpu::webgl2(), &[Format::Bc1]).formats[0].compute.blocks, 0);
}

#[test]
fn every_block_of_an_image_is_checked() {
    let gpu = Gpu::desktop();
    let image = noise_image(full_chain(Format::Bc6hUfloat, [1030, 7], Shape::D2Array(2)), 1);
    let mut checker = pollster::block_on(Checker::new(&gpu.decoder)).unwrap();
    pollster::block_on(checker.check_image("noise", &image)).unwrap();
    let entry = &checker.finish().formats[0];
    let blocks = image.layout().compressed_bytes() / 16;
    assert_eq!((entry.compute.blocks, entry.native.blocks, entry.native.failures), (blocks, blocks, 0));
}

#[test]
fn the_self_check_passes() {
    assert_eq!(pollster::block_on(self_check(&Gpu::phone().decoder, Format::ALL, DEFAULT)), Ok(true));
}
