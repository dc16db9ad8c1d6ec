//! DDS headers that miscount their levels, and tags for the channels.

use bcn_wgpu::{Channel, Error, Image, Warning};

use super::{parse, refusal};
use crate::builders::{DDS, Dds};

const SIXTEEN: Dds = Dds { width: 16, height: 16, ..DDS };
/// Of each level of BC1, and of those past the full chain.
const LEVEL_BYTES: [usize; 7] = [128, 32, 8, 8, 8, 8, 8];

/// Every shape of several images, with their count. The last `arraySize` counts faces.
fn shapes() -> [(Dds, u8); 6] {
    let dx10 = |misc_flag, array_size| Dds { dx10: Some([71, 3, misc_flag, array_size, 0]), ..SIXTEEN };
    let old = |caps2| Dds { caps2, ..SIXTEEN };
    [
        (old(0xFE00), 6),
        (old(0x1600), 2),
        (dx10(0, 3), 3),
        (dx10(4, 1), 6),
        (dx10(4, 2), 12),
        (dx10(4, 12), 12),
    ]
}

/// Each image's bytes are all its number.
fn numbered(header: Dds, stated: u32, images: u8, stored: usize) -> Vec<u8> {
    let chain: usize = LEVEL_BYTES[..stored].iter().sum();
    Dds { mips: stated, ..header }
        .with(&(0..images).flat_map(|number| vec![number; chain]).collect::<Vec<_>>())
}

fn assert_numbered(image: &Image<'_>, images: u8, levels: u32) {
    let numbers = image.planes().map(|(_, plane)| (plane.bytes()[0], *plane.bytes().last().unwrap()));
    let expected = (0..levels).flat_map(|_| (0..images).map(|number| (number, number)));
    assert!(numbers.eq(expected), "{image:?}");
}

#[test]
fn images_are_as_many_levels_apart_as_fill_the_file() {
    for (header, images) in shapes() {
        for (stated, stored) in [(6, 6), (7, 7), (7, 6), (7, 5), (5, 3), (7, 2), (3, 1)] {
            let image = parse(&numbered(header, stated, images, stored));
            assert_numbered(&image, images, stored.min(5) as u32);
            let warnings = &image.metadata().warnings;
            assert_eq!(warnings.iter().any(|it| matches!(it, Warning::TooManyLevels { .. })), stated > 5);
            assert_eq!(warnings.iter().any(|it| matches!(it, Warning::MissingLevels { .. })), stored < 5);
        }
    }
}

#[test]
fn without_an_exact_fit_nothing_is_guessed() {
    for (header, images) in &shapes()[..5] {
        let short = numbered(*header, 5, *images, 3);
        assert!(matches!(refusal(&short[..short.len() - 1]), Error::TooShort { .. }));
        let trailing = [numbered(*header, 5, *images, 5), vec![255; 8 * usize::from(*images)]].concat();
        assert_numbered(&parse(&trailing), *images, 5);
    }
}

#[test]
fn a_channel_order_in_the_bit_count_counts_as_in_the_four_cc() {
    let read = |four_cc: &[u8; 4], bit_count: &[u8; 4]| {
        let bits_and_masks = [u32::from_le_bytes(*bit_count), 0, 0, 0, 0];
        let length = if four_cc == b"DXT1" { 32 } else { 64 };
        parse(&Dds { four_cc: *four_cc, bits_and_masks, ..DDS }.with(&vec![0; length])).metadata().clone()
    };
    for code in [b"xGBR", b"A2D5", b"RXGB"] {
        assert_eq!([read(b"DXT5", code), read(code, code)], [read(code, &[0; 4]), read(code, &[0; 4])]);
    }
    assert!(read(b"DXT5", b"xGBR").warnings[0].to_string().contains("xGBR"));
    assert_eq!(read(b"DXT5", b"RXGB").swizzle.unwrap()[0], Channel::Alpha);
    assert!(read(b"DXT1", b"xGBR").warnings.is_empty());
}

#[test]
fn gimps_colour_encodings_are_named() {
    let warnings = |signature: &[u8], tag: &str| {
        let mut file = Dds { four_cc: *b"DXT5", ..DDS }.with(&[0; 64]);
        file[32..40].copy_from_slice(signature);
        file[44..48].copy_from_slice(tag.as_bytes());
        parse(&file).metadata().warnings.iter().map(ToString::to_string).collect::<String>()
    };
    for (tag, name) in [("YCG1", "YCoCg"), ("YCG2", "scaled YCoCg"), ("AEXP", "AEXP")] {
        assert!(warnings(b"GIMP-DDS", tag).contains(name));
    }
    assert_eq!(warnings(b"GIMP-DDS", "\0\0\0\0") + &warnings(b"SOME ONE", "YCG1"), "");
}
