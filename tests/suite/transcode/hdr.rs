//! BC6H as ASTC HDR, decoded by astcenc, and as RGB9E5. `--nocapture` prints the figures.

use bcn_wgpu::{Format, Image, Output, conformance};
use ctt_astcenc::{Preset, Profile};
use half::f16;

use super::{PICTURES, column, corpus_files, measured_blocks, transcode_to};
use crate::astcenc::Astcenc;
use crate::{blocks, decode, noise, sample};
use bcn_wgpu::internal::target_decoders::{astc_hdr, rgb9e5};

/// The bits of four halves.
type Texel = [u16; 4];

fn to_texels(bytes: &[u8]) -> Vec<Texel> {
    bytemuck::pod_collect_to_vec(bytes)
}

fn exact(image: &Image<'_>) -> Vec<Texel> {
    without_negatives(&decode(image))
}

fn without_negatives(texels: &[u8]) -> Vec<Texel> {
    to_texels(texels)
        .into_iter()
        .map(|texel| texel.map(|half| if half < 0x8000 { half } else { 0 }))
        .collect()
}

/// In a column.
fn by_astcenc(blocks: &[u8]) -> Vec<Texel> {
    to_texels(
        &Astcenc::new(Profile::HdrRgbLdrA, Preset::Fastest).decode(blocks, [4, blocks.len() as u32 / 4]),
    )
}

/// The root mean square of the differences between bit patterns.
fn error(exact: &[Texel], other: &[Texel]) -> f64 {
    let pairs = exact.iter().zip(other).flat_map(|(a, b)| a.iter().zip(b).take(3));
    (pairs.map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum::<f64>() / (3 * exact.len()) as f64).sqrt()
}

pub fn error_of_texels(image: &Image<'_>, texels: &[u8]) -> f64 {
    error(&exact(image), &without_negatives(texels))
}

/// Of a column.
pub fn error_of(image: &Image<'_>, target: Output) -> f64 {
    let exact = exact(image);
    let to_halves = |&texel: &Texel| {
        let [red, green, blue] = specified_rgb9e5(texel).map(|value| f16::from_f64(value).to_bits());
        [red, green, blue, texel[3]]
    };
    match target {
        Output::Rgb9e5 => error(&exact, &exact.iter().map(to_halves).collect::<Vec<_>>()),
        _ => error(&exact, &by_astcenc(&transcode_to(image, target))),
    }
}

fn check_against_astcenc(paths: &[String]) {
    let files =
        paths.iter().map(|path| measured_blocks(path)).filter(|file| file.1.has_output(Output::AstcHdr));
    let check = |(name, format, blocks): (String, Format, Vec<u8>)| {
        let image = column(format, &blocks);
        let exact = exact(&image);
        let [fastest, medium] = [Preset::Fastest, Preset::Medium].map(|preset| {
            let mut texels = bytemuck::pod_collect_to_vec(&exact);
            let blocks =
                Astcenc::new(Profile::HdrRgbLdrA, preset).encode(&mut texels, [4, image.layout().height()]);
            error(&exact, &by_astcenc(&blocks))
        });
        let [ours, shared] = [Output::AstcHdr, Output::Rgb9e5].map(|target| error_of(&image, target));
        println!(
            "{name} ({format}): {ours:.1} steps; astcenc fastest {fastest:.1}, medium {medium:.1}; RGB9E5 {shared:.1}"
        );
        assert!(ours <= 1.25 * fastest, "{name}: an error of {ours:.1}, and astcenc has {fastest:.1}");
    };
    assert!(files.map(check).count() > 0);
}

#[test]
fn the_sample_has_the_quality_of_astcenc_fastest() {
    check_against_astcenc(&[sample("sky_bc6h.dds")]);
}

#[test]
#[ignore = "needs BCN_CORPUS"]
fn the_corpus_has_the_quality_of_astcenc_fastest() {
    check_against_astcenc(&corpus_files(PICTURES));
}

/// Calls `check` with generated, random and real blocks of each sign.
fn with_each_input(check: impl Fn(&Image<'_>)) {
    for format in [Format::Bc6hUfloat, Format::Bc6hFloat] {
        let real = measured_blocks(&sample("sky_bc6h.dds")).2;
        check(&column(
            format,
            &[blocks(&conformance::test_image(format, 1)), noise(1 << 19, 1), real].concat(),
        ));
    }
}

#[test]
fn astc_is_finite_and_opaque_and_flat_blocks_stay_exact() {
    with_each_input(|image| {
        let blocks = transcode_to(image, Output::AstcHdr);
        let (exact, transcoded) = (exact(image), by_astcenc(&blocks));
        let mut flat_blocks = 0;
        for ((exact, texels), block) in exact.chunks(16).zip(transcoded.chunks(16)).zip(blocks.as_chunks().0)
        {
            assert!(
                texels.iter().all(|texel| texel.iter().all(|&half| half < 0x7C00) && texel[3] == 0x3C00),
                "{block:02X?}"
            );
            let ours = astc_hdr::decode(*block).unwrap();
            assert!(
                ours.iter().zip(texels).all(|(a, b)| a[..] == b[..3]),
                "our reader differs on {block:02X?}"
            );
            if exact == [exact[0]; 16] {
                assert_eq!(exact, texels);
                flat_blocks += 1;
            }
        }
        assert!(flat_blocks > 100);
    });
}

/// Vulkan's "RGB to Shared Exponent Conversion", as written there.
fn specified_rgb9e5(texel: Texel) -> [f64; 3] {
    let clamped = [0, 1, 2].map(|channel| f16::from_bits(texel[channel]).to_f64().min(65408.0));
    let largest = clamped.into_iter().fold(0.0, f64::max);
    let estimate = if largest > 2f64.powi(-16) { largest.log2().floor() as i32 + 16 } else { 0 };
    let rounded = |value: f64, exponent: i32| (value / 2f64.powi(exponent - 24) + 0.5).floor();
    let exponent = estimate + i32::from(rounded(largest, estimate) == 512.0);
    clamped.map(|value| rounded(value, exponent) * 2f64.powi(exponent - 24))
}

/// A block of one colour for each value of mode 14's 16-bit endpoint, which reaches every half.
pub fn every_half() -> Vec<u8> {
    let block = |red: u32| {
        let channels = (0..).zip([red, red * 7 / 8, red / 3]);
        let fields = channels.map(|(at, value)| {
            // The top six bits come after the next field, backwards.
            u128::from(value & 0x3FF) << (5 + 10 * at)
                | u128::from((value >> 10).reverse_bits() >> 26) << (39 + 10 * at)
        });
        (0b01111 + fields.sum::<u128>()).to_le_bytes()
    };
    (0..1 << 16).flat_map(block).collect()
}

#[test]
fn rgb9e5_has_exactly_the_specified_rounding() {
    let check = |image: &Image<'_>| {
        for (exact, &texel) in exact(image).into_iter().zip(transcode_to(image, Output::Rgb9e5).as_chunks().0)
        {
            assert_eq!(rgb9e5::decode(texel).map(f64::from), specified_rgb9e5(exact), "{exact:04X?}");
        }
    };
    with_each_input(check);

    let blocks = every_half();
    let image = column(Format::Bc6hUfloat, &blocks);
    let reds: std::collections::BTreeSet<u16> = exact(&image).iter().map(|texel| texel[0]).collect();
    assert_eq!(reds.len(), 0x7C00);
    check(&image);
}
