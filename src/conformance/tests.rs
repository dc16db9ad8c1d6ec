//! The checks must be able to fail.

use super::checker::for_each_expected;
use super::expected::Expected;
use super::judge::Judge;
use super::models::Arithmetic;
use super::*;
use crate::format::Codec;
use crate::{DecodeOptions, Decoder, Format, Image, Layout, Packing, PlaneIndex, Shape, shader, test_device};

/// Judges a made-up sampler.
fn judge(image: &Image<'_>, sampler: impl Fn(&Expected) -> f64) -> NativeReport {
    let mut judge = Judge::new(image.layout().format());
    for_each_expected(image.plane(PlaneIndex::default()).unwrap(), |_, block, _, expected| {
        judge.add_block(
            block,
            "any",
            expected,
            &expected.map(|texel| texel.map(|channel| sampler(&channel) as f32)),
        );
    })
    .unwrap();
    judge.finish()
}

fn one_block(format: Format, block: &[u8]) -> Image<'_> {
    Image::from_blocks(block, Layout::new(format, 4, 4, Shape::D2, 1).unwrap(), Packing::new()).unwrap()
}

#[test]
fn each_vendor_passes_the_tolerance_and_is_identified() {
    use Format::*;
    let nvidia = |toward_zero| Arithmetic::Nvidia { toward_zero };
    for format in [Bc1, Bc2, Bc3, Bc4Unorm, Bc4Snorm, Bc5Unorm, Bc5Snorm] {
        let image = test_image(format, 1);
        for vendor in [Arithmetic::Intel, Arithmetic::Amd, nvidia(false), nvidia(true)] {
            let report = judge(&image, |expected| expected.by(vendor));
            assert_eq!(
                report.status,
                Status::WithinTolerance,
                "{format} {vendor:?}: {:?}",
                report.worst_blocks
            );
            assert_eq!(report.model, Some(vendor.model()), "{format} {vendor:?}");
        }
    }
}

#[test]
fn software_arithmetic_is_identified() {
    let verdict = |format, arithmetic| {
        let report = judge(&test_image(format, 1), |expected| expected.by(arithmetic));
        (report.status, report.model, report.note.is_some())
    };
    assert_eq!(verdict(Format::Bc3, Arithmetic::Rounded), (Status::Exact, Some(Model::Reference), false));
    assert_eq!(
        verdict(Format::Bc1, Arithmetic::Truncating),
        (Status::WithinTolerance, Some(Model::Truncating), false)
    );
    assert_eq!(
        verdict(Format::Bc4Snorm, Arithmetic::Precise),
        (Status::Exact, Some(Model::Reference), false)
    );
    assert_eq!(
        verdict(Format::Bc4Unorm, Arithmetic::Rounded),
        (Status::OutsideTolerance, Some(Model::Reference), true)
    );
}

/// Worked by hand from the published formulas, so that the models are not only checked by themselves.
#[test]
fn vendor_models_give_known_values() {
    // White to black, index 2.
    let color = Expected::texel(Format::Bc1, &[0xFF, 0xFF, 0, 0, 2, 0, 0, 0], 0, &[170, 170, 170, 255]);
    let codes = |arithmetic| color.map(|channel| (channel.by(arithmetic) * 255.0).round() as u8);
    assert_eq!(codes(Arithmetic::Intel), [170, 170, 170, 255]);
    assert_eq!(codes(Arithmetic::Amd), [171, 171, 171, 255]);
    assert_eq!(codes(Arithmetic::Nvidia { toward_zero: false }), [170, 175, 170, 255]);

    // 255 to 0, one seventh along.
    let [red, ..] = Expected::texel(Format::Bc4Unorm, &[255, 0, 2, 0, 0, 0, 0, 0], 0, &[219]);
    assert_eq!(red.by(Arithmetic::Intel), 56173.0 / 65535.0);
    assert_eq!(red.by(Arithmetic::Amd), 14025.0 / 16320.0);
    assert_eq!(red.by(Arithmetic::Nvidia { toward_zero: false }), 56355.0 / 65535.0);
}

#[test]
fn a_value_just_past_the_bound_is_rejected() {
    let cases: [(Format, &[u8], f64); 3] = [
        // Every index is 2. The channels of this BC1 block all run from 1 to 0.
        (Format::Bc1, &[0xFF, 0xFF, 0, 0, 0xAA, 0xAA, 0xAA, 0xAA], 1.0 / 255.0 + 0.03),
        (
            Format::Bc4Unorm,
            &[200, 100, 0x92, 0x24, 0x49, 0x92, 0x24, 0x49],
            1.0 / 65535.0 + 0.03 * 100.0 / 255.0,
        ),
        (
            Format::Bc4Snorm,
            &[50, 40, 0x92, 0x24, 0x49, 0x92, 0x24, 0x49],
            1.0 / 32767.0 + 0.03 * 10.0 / 127.0,
        ),
    ];
    for (format, block, bound) in cases {
        let off_by = |error: f64| {
            judge(&one_block(format, block), |expected| {
                expected.value + if expected.bound > 0.0 { error } else { 0.0 }
            })
        };
        for sign in [1.0, -1.0] {
            assert_eq!(off_by(sign * (bound - 1e-6)).status, Status::WithinTolerance, "{format}");
            let past = off_by(sign * (bound + 1e-6));
            assert_eq!(
                (past.status, past.failures, past.model),
                (Status::OutsideTolerance, 1, None),
                "{format}"
            );
            assert!((past.max_error - bound).abs() < 1e-5);
            assert_eq!(past.worst_blocks[0].block, report::hex(block));
        }
    }
}

#[test]
fn extremes_bc6h_and_bc7_allow_no_error() {
    let white = one_block(Format::Bc1, &[0xFF, 0xFF, 0, 0, 0, 0, 0, 0]);
    assert_eq!(judge(&white, |expected| expected.value - 1e-4).status, Status::OutsideTolerance);
    assert_eq!(judge(&white, |_| f64::NAN).status, Status::OutsideTolerance);
    for format in [Format::Bc6hUfloat, Format::Bc7] {
        let image = one_block(format, &[0x42; 16]);
        assert_eq!(judge(&image, |expected| expected.value).status, Status::Exact);
        assert_eq!(judge(&image, |expected| expected.value * 1.001).status, Status::OutsideTolerance);
    }
}

#[test]
fn disagreements_between_specifications_are_named_and_not_faults() {
    let cases: [(Format, &[u8], Case, f64, f64); 3] = [
        (Format::Bc6hFloat, &[0; 16], Case::NegativeZero, 0.0, -0.0),
        (Format::Bc7, &[0; 16], Case::ReservedModeAlpha, 0.0, 1.0),
        (
            Format::Bc4Snorm,
            &[0x81, 0x80, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF],
            Case::SignedRampOrder,
            1.0,
            -1.0,
        ),
    ];
    for (format, block, case, ours, theirs) in cases {
        let report = judge(&one_block(format, block), |expected| match expected.alternative {
            Some(_) if expected.value == ours => theirs,
            _ => expected.value,
        });
        assert_eq!((report.status, report.cases[0].case), (Status::WithinTolerance, case));
    }
}

#[test]
fn a_kernel_with_one_wrong_table_entry_is_caught_and_its_mode_named() {
    // A texel of shape 20 of three subsets, which only mode 2 reaches; and where mode 7 keeps gy4.
    for (format, byte, mode) in
        [(Format::Bc7, (64 + 20) * 16 + 1, "mode 2"), (Format::Bc6hUfloat, (32 + 0b10010) * 16 + 4, "mode 7")]
    {
        let (device, queue) = test_device::phone();
        let decoder = Decoder::new(&device, &queue);
        let mut tables = shader::tables(format).unwrap();
        tables[byte] ^= 1;
        decoder.plant_tables(Codec::new(format, DecodeOptions::new()), tables);

        let mut checker = pollster::block_on(Checker::new(&decoder)).unwrap();
        pollster::block_on(checker.check_generated(format, 1)).unwrap();
        let report = checker.finish();
        let compute = &report.formats[0].compute;
        let blamed: Vec<_> =
            compute.modes.iter().filter(|entry| entry.failures > 0).map(|entry| &entry.mode).collect();
        assert!(!report.kernels_are_exact());
        assert_eq!(blamed, [mode]);
        assert_eq!(compute.worst_blocks[0].mode, mode);
        assert!(!pollster::block_on(self_check(&decoder, &[format], DecodeOptions::new())).unwrap());
        assert!(pollster::block_on(self_check(&decoder, &[Format::Bc1], DecodeOptions::new())).unwrap());
    }
}

#[test]
fn a_transcoder_with_a_wrong_table_entry_is_caught() {
    let (device, queue) = test_device::phone();
    let decoder = Decoder::new(&device, &queue);
    let astc = DecodeOptions::new().output(crate::Output::Astc);
    let mut tables = shader::tables_for(Format::Bc1, astc).unwrap();
    // Where the search for a partition starts, for each count of texels.
    let first_pages = tables.len() - 17 * 16;
    tables[first_pages..].chunks_mut(4).for_each(|page| page[0] = 27);
    decoder.plant_tables(Codec::new(Format::Bc1, astc), tables);

    let mut checker = pollster::block_on(Checker::new(&decoder)).unwrap();
    pollster::block_on(checker.check_generated(Format::Bc1, 1)).unwrap();
    let report = checker.finish();
    let (decoding, transcoding) = (&report.formats[0].compute, &report.formats[0].transcode["astc"]);
    assert!(!report.kernels_are_exact() && decoding.mismatches == 0 && transcoding.mismatches > 0);
    assert_eq!(transcoding.worst_blocks[0].actual.split(' ').count(), 16);
    assert!(!pollster::block_on(self_check(&decoder, &[Format::Bc1], astc)).unwrap());
}
