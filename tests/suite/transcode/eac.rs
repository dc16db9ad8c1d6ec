//! BC4 and BC5 as EAC, against the unrounded ramp and beside etcpak. `--nocapture` prints the figures.
//!
//! The reader here is ours. `gpu::transcode` holds it to Mesa's and SwiftShader's.

use bcn_wgpu::{Format, Output, conformance, reference};

use super::{PICTURES, column, corpus_files, measured_blocks, transcode_to};
use crate::{DEFAULT, blocks, noise, sample};
use bcn_wgpu::internal::target_decoders::eac;

const CAP: f64 = 55.0;

/// Each ramp of some blocks, exact and transcoded, as shares of its whole range.
pub fn ramps(blocks: &[u8], signed: bool) -> [Vec<[f64; 16]>; 2] {
    let image = column(if signed { Format::Bc4Snorm } else { Format::Bc4Unorm }, blocks);
    let share = |value: f64| if signed { (value + 1.0) / 2.0 } else { value };
    let exact = reference::decode(&image, DEFAULT.output(Output::Norm16)).unwrap();
    let exact = exact.as_chunks().0.iter().map(|&bytes| match signed {
        true => share(f64::from(i16::from_le_bytes(bytes)) / 32767.0),
        false => f64::from(u16::from_le_bytes(bytes)) / 65535.0,
    });
    let transcoded = transcode_to(&image, Output::Eac);
    let transcoded = transcoded
        .as_chunks()
        .0
        .iter()
        .map(|&block| eac::decode(block, signed).map(|value| share(value.into())));
    [exact.collect::<Vec<_>>().as_chunks().0.to_vec(), transcoded.collect()]
}

pub fn psnr(exact: &[[f64; 16]], other: &[[f64; 16]]) -> f64 {
    let squares: f64 =
        exact.as_flattened().iter().zip(other.as_flattened()).map(|(a, b)| (a - b).powi(2)).sum();
    (10.0 * (16.0 * exact.len() as f64 / squares).log10()).min(CAP)
}

/// etcpak takes unsigned bytes.
fn by_etcpak(exact: &[[f64; 16]]) -> Vec<[f64; 16]> {
    let texels: Vec<u8> =
        exact.as_flattened().iter().flat_map(|value| [(255.0 * value).round() as u8; 4]).collect();
    let blocks =
        ctt_etcpak::eac_r::compress_blocks(&ctt_etcpak::Surface::new(&texels, 4, 4 * exact.len() as u32));
    blocks.as_chunks().0.iter().map(|&block| eac::decode(block, false).map(f64::from)).collect()
}

fn check_against_etcpak(paths: &[String]) {
    let mut scores = Vec::new();
    for (name, format, blocks) in paths.iter().map(|path| measured_blocks(path)) {
        if format.has_output(Output::Eac) {
            let [exact, ours] = ramps(&blocks, matches!(format, Format::Bc4Snorm | Format::Bc5Snorm));
            let [ours, peer] = [ours, by_etcpak(&exact)].map(|other| psnr(&exact, &other));
            println!("{name} ({format}): {ours:.1} dB; etcpak {peer:.1}");
            assert!(ours >= peer - 1.0, "{name}: {ours:.1} dB, and etcpak has {peer:.1}");
            scores.push([ours, peer]);
        }
    }
    let [ours, peer] = [0, 1].map(|at| scores.iter().map(|pair| pair[at]).sum::<f64>() / scores.len() as f64);
    println!("mean of {} to EAC: {ours:.1} dB; etcpak {peer:.1}", scores.len());
    assert!(ours >= peer + 2.0, "{ours:.2} dB, and etcpak has {peer:.2}");
}

#[test]
fn the_sample_has_more_quality_than_from_etcpak() {
    check_against_etcpak(&[sample("tiles_bc5.dds")]);
}

#[test]
#[ignore = "needs BCN_CORPUS"]
fn the_corpus_has_more_quality_than_from_etcpak() {
    check_against_etcpak(&corpus_files(PICTURES));
}

#[test]
fn signed_is_as_good_as_unsigned() {
    for unsigned in [measured_blocks(&sample("tiles_bc5.dds")).2, noise(1 << 16, 1)] {
        // The same picture, counted from -128.
        let signed: Vec<u8> =
            (0..).zip(&unsigned).map(|(at, byte)| byte ^ if at % 8 < 2 { 0x80 } else { 0 }).collect();
        let [unsigned, signed] =
            [ramps(&unsigned, false), ramps(&signed, true)].map(|[exact, ours]| psnr(&exact, &ours));
        assert!(signed > unsigned - 0.2, "{signed:.2} dB signed, {unsigned:.2} unsigned");
    }
}

#[test]
fn a_flat_block_stays_flat_and_at_either_end_exact() {
    for signed in [false, true] {
        // Every pair of endpoints, with each index throughout.
        let one_index = |pair: u64| {
            (0..8).flat_map(move |index| (pair + ((index * 0x2492_4924_9249) << 16)).to_le_bytes())
        };
        let inputs: Vec<u8> = (0..1 << 16)
            .flat_map(one_index)
            .chain(blocks(&conformance::test_image(Format::Bc4Unorm, 1)))
            .collect();
        let [exact, ours] = ramps(&inputs, signed);
        let mut ends = 0;
        for (exact, ours) in exact.iter().zip(&ours).filter(|(exact, _)| **exact == [exact[0]; 16]) {
            let is_end = exact[0] == 0.0 || exact[0] == 1.0;
            let slack = if is_end { 0.0 } else { 1.0 / 2046.0 };
            assert!(
                *ours == [ours[0]; 16] && (ours[0] - exact[0]).abs() <= slack,
                "{ours:?}, not {}",
                exact[0]
            );
            ends += u32::from(is_end);
        }
        assert!(ends > 60_000);
    }
}

#[test]
fn both_ends_of_the_range_stay_exact_beside_any_other_value() {
    for signed in [false, true] {
        let inputs = [blocks(&conformance::test_image(Format::Bc4Unorm, 1)), noise(1 << 18, 1)].concat();
        // The same endpoints with only the indices that are the two ends, if the ramp has them.
        let masks =
            inputs.as_chunks().0.iter().map(|&ramp| u64::from_le_bytes(ramp) | 0xDB6D_B6DB_6DB6 << 16);
        let inputs = [inputs.clone(), masks.flat_map(u64::to_le_bytes).collect()].concat();
        let [exact, ours] = ramps(&inputs, signed);
        let pairs = exact.as_flattened().iter().zip(ours.as_flattened());
        let ends: Vec<_> = pairs.filter(|(exact, _)| [0.0, 1.0].contains(*exact)).collect();
        assert!(ends.len() > 500_000 && ends.iter().all(|(exact, ours)| exact == ours));
    }
}

#[test]
fn bc5_is_two_blocks_of_bc4() {
    let blocks = noise(1 << 10, 1);
    for formats in [[Format::Bc4Unorm, Format::Bc5Unorm], [Format::Bc4Snorm, Format::Bc5Snorm]] {
        let [one, two] = formats.map(|format| transcode_to(&column(format, &blocks), Output::Eac));
        assert!(one == two && one.len() == blocks.len());
    }
}
