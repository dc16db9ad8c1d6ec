//! What holds for every block.

use bcn_wgpu::{Format, Output, conformance, shader};
use ctt_astcenc::{Preset, Profile};

use super::{FORMATS, column, psnr, round_trip, transcode};
use crate::astcenc::Astcenc;
use crate::{ASTC, DEFAULT, blocks, decode, flat, noise, noise_image};

type Texels = [[u8; 4]; 16];

/// The generated blocks, then noise, then noise with few bits set or clear, which is often flat or opaque.
fn inputs(format: Format) -> Vec<u8> {
    let [a, b, c] = [1, 2, 3].map(|seed| noise(1 << 19, seed));
    let sparse: Vec<u8> = (0..a.len()).map(|at| a[at] & b[at] & c[at] & a[at ^ 1]).collect();
    let dense = sparse.iter().map(|byte| !byte).collect();
    let mut inputs = [blocks(&conformance::test_image(format, 1)), a, sparse, dense].concat();
    if matches!(format, Format::Bc2 | Format::Bc3) {
        // Each colour block again, with one alpha.
        let with_one_alpha = |block: &[u8]| {
            let alpha = match format {
                Format::Bc2 => [block[9] % 16 * 17; 8],
                _ => [block[9], block[0], 0, 0, 0, 0, 0, 0],
            };
            [&alpha, &block[8..]].concat()
        };
        inputs.extend(inputs.chunks(16).flat_map(with_one_alpha).collect::<Vec<_>>());
    }
    inputs
}

/// Checks the exact and the transcoded texels of each block that `applies` to.
fn check(
    formats: &[Format],
    applies: impl Fn(Format, &[u8], &Texels) -> bool,
    holds: impl Fn(&Texels, &Texels) -> bool,
) {
    for &format in formats {
        let inputs = inputs(format);
        let image = column(format, &inputs);
        let texels = [decode(&image), round_trip(&image)];
        let [exact, transcoded] = texels.each_ref().map(|texels| bytemuck::cast_slice::<u8, Texels>(texels));
        let cases = inputs.chunks(format.block_bytes() as usize).zip(exact.iter().zip(transcoded));
        let mut count = 0;
        for (block, (exact, transcoded)) in cases.filter(|(block, (exact, _))| applies(format, block, exact))
        {
            assert!(holds(exact, transcoded), "{format} {block:02X?}: {transcoded:?}, not {exact:?}");
            count += 1;
        }
        assert!(count > 100, "{format} had only {count} such blocks");
    }
}

fn alphas(texels: &Texels) -> [u8; 16] {
    texels.map(|texel| texel[3])
}

/// Whether a BC1 block uses the entry that is transparent, or in `bc1rgb` black.
fn has_holes(block: &[u8]) -> bool {
    let [first, second] = [0, 2].map(|at| u16::from_le_bytes([block[at], block[at + 1]]));
    first <= second && block[4..].iter().any(|indices| indices & indices >> 1 & 0x55 != 0)
}

#[test]
fn a_block_of_one_line_is_within_2() {
    check(
        &FORMATS[..4],
        |format, block, exact| match format {
            Format::Bc1 | Format::Bc1Rgb => !has_holes(block),
            _ => alphas(exact) == [exact[0][3]; 16],
        },
        |exact, other| {
            exact.as_flattened().iter().zip(other.as_flattened()).all(|(a, b)| a.abs_diff(*b) <= 2)
        },
    );
}

#[test]
fn the_alpha_of_bc1_is_exact() {
    check(&FORMATS[..2], |_, block, _| has_holes(block), |exact, other| alphas(exact) == alphas(other));
}

#[test]
fn an_opaque_block_stays_opaque() {
    check(&FORMATS, |_, _, exact| alphas(exact) == [255; 16], |_, other| alphas(other) == [255; 16]);
}

#[test]
fn every_alpha_of_0_or_255_stays_exact() {
    let is_limit = |alpha: u8| alpha == 0 || alpha == 255;
    check(
        &FORMATS[2..],
        |_, _, exact| alphas(exact).into_iter().any(is_limit) && alphas(exact) != [exact[0][3]; 16],
        |exact, other| alphas(exact).into_iter().zip(alphas(other)).all(|(a, b)| a == b || !is_limit(a)),
    );
}

/// Each was far below astcenc's fastest preset, in its own way.
#[test]
fn blocks_of_fonts_keep_their_quality() {
    let white = 0x0000_0000_FFFF_FFFF_3F58_D03F_58D0_00FF_u128;
    let white_with_an_unused_end = 0x5555_5555_FFFF_0000_3F58_D03F_58D0_00FF;
    let outlined = 0xF10C_C8F5_0F09_F9F9_F9F8_0FC1_F07C_1F10;
    for (format, block, least) in [
        (Format::Bc3, white, 46.0),
        (Format::Bc3, white_with_an_unused_end, 46.0),
        (Format::Bc7, outlined, 42.0),
    ] {
        let bytes = block.to_le_bytes();
        let image = column(format, &bytes);
        let score = psnr(&decode(&image), &round_trip(&image));
        assert!(score >= least, "{block:X}: {score:.1} dB");
    }
}

#[test]
fn a_flat_block_stays_exact() {
    check(&FORMATS, |_, _, exact| *exact == [exact[0]; 16], |exact, other| exact == other);
}

#[test]
fn no_input_gives_an_illegal_block() {
    const ERROR: Texels = [[255, 0, 255, 255]; 16];
    let of_zeros = Astcenc::new(Profile::Ldr, Preset::Fastest).decode(&[0; 16], [4, 4]);
    assert_eq!(of_zeros, ERROR.as_flattened(), "astcenc shows an illegal block as magenta");
    let is_far_from_magenta = |texel: &[u8; 4]| texel.iter().zip(ERROR[0]).any(|(a, b)| a.abs_diff(b) > 24);
    check(&FORMATS, |_, _, exact| exact.iter().any(is_far_from_magenta), |_, other| *other != ERROR);

    // A second decoder says so outright.
    for format in FORMATS {
        for block in transcode(&column(format, &inputs(format))).as_chunks().0 {
            let is_legal =
                astc_decode::astc_decode_block(block, astc_decode::Footprint::ASTC_4X4, |_, _, _| {});
            assert!(is_legal, "{format} gave {block:02X?}");
        }
    }
}

#[test]
fn blocks_follow_row_by_row_and_cover_odd_sizes() {
    let image = noise_image(flat(Format::Bc3, 9, 5), 1);
    assert_eq!(image.layout().decoded_bytes(ASTC), 3 * 2 * 16);
    assert_eq!(transcode(&image), transcode(&column(Format::Bc3, &blocks(&image))));
}

#[test]
fn the_other_formats_ignore_the_output_and_all_tables_fit_a_uniform_buffer() {
    for &format in Format::ALL {
        let image = noise_image(flat(format, 8, 8), 1);
        assert_eq!(format.has_output(Output::Astc), FORMATS.contains(&format));
        assert_eq!(transcode(&image) == decode(&image), !FORMATS.contains(&format));
        assert!(
            shader::tables_for(format, DEFAULT.output(format.targets()[0])).unwrap_or_default().len()
                <= 16 << 10
        );
    }
}
