//! Blocks that are turned upside down. `--nocapture` prints the figures.

use bcn_wgpu::{Error, Format, Image, Output, conformance};

use super::{PICTURES, column, corpus_files, hdr, psnr};
use crate::{blocks, decode, flat, from_blocks, noise, noise_image, sample, upside_down};

/// The texels of its first plane after the turn, turned back, and whether that is said to be exact.
fn there_and_back(image: &Image<'_>) -> (Vec<u8>, bool) {
    let (layout, (_, plane)) = (image.layout(), image.planes().next().unwrap());
    let (turned, is_exact) = plane.flip_y().unwrap();
    let texels = decode(&from_blocks(flat(layout.format(), layout.width(), layout.height()), &turned));
    (upside_down(&texels, layout.height()), is_exact)
}

#[test]
fn a_block_is_exact_unless_it_is_said_not_to_be() {
    for &format in Format::ALL {
        let all = [blocks(&conformance::quick_image(format)), noise(1 << 17, 1)].concat();
        for [width, height] in [[4, 4], [4, 3], [4, 2], [2, 2], [1, 3], [3, 1]] {
            let (mut exact, mut count) = (0, 0);
            for block in all.chunks(format.block_bytes() as usize) {
                let image = from_blocks(flat(format, width, height), block);
                let (texels, is_exact) = there_and_back(&image);
                assert!(!is_exact || texels == decode(&image), "{format} {width}x{height}: {block:02X?}");
                (exact, count) = (exact + usize::from(is_exact), count + 1);
            }
            let least = match format {
                Format::Bc7 if height == 4 => 0.9,
                Format::Bc7 | Format::Bc6hUfloat | Format::Bc6hFloat if height > 1 => 0.3,
                _ => 1.0,
            };
            assert!(exact as f64 >= least * count as f64, "{format} {width}x{height}: {exact} of {count}");
        }
    }
}

#[test]
fn only_the_shapes_without_a_mirror_image_are_refitted() {
    let refitted = |mode: u32, shapes: u32| {
        let block = |shape: u32| (1u128 << mode | u128::from(shape) << (mode + 1)).to_le_bytes();
        (0..shapes).filter(|&shape| !there_and_back(&column(Format::Bc7, &block(shape))).1).count()
    };
    assert_eq!(
        [refitted(0, 16), refitted(1, 64), refitted(2, 64), refitted(3, 64), refitted(7, 64)],
        [2, 2, 5, 2, 2]
    );
}

#[test]
fn rows_of_blocks_change_places_at_heights_that_allow_it() {
    let image = noise_image(flat(Format::Bc3, 21, 12), 1);
    assert_eq!(there_and_back(&image), (decode(&image), true));
    let image = noise_image(flat(Format::Bc3, 8, 6), 1);
    assert!(matches!(image.planes().next().unwrap().1.flip_y(), Err(Error::Unsupported { .. })));
}

fn check_refitted_files(paths: &[String]) {
    let mut count = 0;
    for path in paths {
        let bytes = std::fs::read(path).unwrap();
        let file = Image::parse(&bytes).unwrap();
        let format = file.layout().format();
        if format != Format::Bc7 && !format.has_output(Output::AstcHdr) {
            continue;
        }
        let first_level = file.planes().filter(|(index, _)| index.level == 0);
        let blocks: Vec<u8> =
            first_level.flat_map(|(_, plane)| plane.block_rows()).flatten().copied().collect();
        let image = column(format, &blocks);
        let (exact, (turned, _)) = (decode(&image), there_and_back(&image));
        if format == Format::Bc7 {
            let psnr = psnr(&exact, &turned);
            println!("{path}: {psnr:.1} dB");
            assert!(psnr >= 50.0, "{path}: {psnr:.1} dB");
        } else {
            let [ours, astc] =
                [hdr::error_of_texels(&image, &turned), hdr::error_of(&image, Output::AstcHdr)];
            println!("{path}: {ours:.2} steps, and ASTC HDR has {astc:.2}");
            assert!(ours <= astc, "{path}: {ours:.2} steps, and ASTC HDR has {astc:.2}");
        }
        count += 1;
    }
    assert!(count > 0);
}

#[test]
fn the_samples_lose_next_to_nothing() {
    check_refitted_files(&["emblem_bc7.dds", "sky_bc6h.dds"].map(sample));
}

#[test]
#[ignore = "needs BCN_CORPUS"]
fn the_corpus_loses_next_to_nothing() {
    check_refitted_files(&corpus_files(PICTURES));
}
