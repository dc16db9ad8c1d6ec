//! The flags for pictures, and the kinds of picture.

use image::{ColorType, DynamicImage};

use super::Sandbox;
use crate::builders::{DDS, Dds, KTX, Ktx, RED, solid};
use crate::{noise, sample};

const BLOCK: Dds = Dds { width: 4, height: 4, ..DDS };

fn convert(file: &[u8], output: &str, flags: &str) -> DynamicImage {
    let sandbox = Sandbox::new();
    sandbox.write("in", file);
    sandbox.ok(format!("decode in -o {output} {flags}").trim());
    sandbox.picture(output)
}

fn first_pixel(picture: &DynamicImage) -> &[u8] {
    &picture.as_bytes()[..picture.color().bytes_per_pixel().into()]
}

/// BC3 of one colour and alpha.
fn bc3(header: Dds, color: u16, alpha: u8) -> Vec<u8> {
    Dds { four_cc: *b"DXT5", ..header }.with(&[[alpha, 0, 0, 0, 0, 0, 0, 0], solid(color)].concat())
}

#[test]
fn swizzle_rearranges_the_finished_picture() {
    let invisible = bc3(BLOCK, RED, 0);
    assert_eq!(first_pixel(&convert(&invisible, "a.png", "--swizzle rgb1")), [255, 0, 0]);
    assert_eq!(first_pixel(&convert(&invisible, "a.png", "--swizzle 1arg")), [255, 0, 255, 0]);
    let holes = BLOCK.with(&[0, 0, 0, 0, 255, 255, 255, 255]);
    assert_eq!(first_pixel(&convert(&holes, "a.png", "--swizzle rgb1")), [0, 0, 0]);
    let grey = Dds { four_cc: *b"ATI1", ..BLOCK }.with(&[77, 0, 0, 0, 0, 0, 0, 0]);
    assert_eq!(first_pixel(&convert(&grey, "a.png", "--swizzle 111g")), [255, 255, 255, 77]);
    let moved = Dds { four_cc: *b"RXGB", ..BLOCK }.with(&bc3(BLOCK, 0, 90)[128..]);
    assert_eq!(first_pixel(&convert(&moved, "a.png", "--swizzle 0r01")), [0, 90, 0]);

    let sandbox = Sandbox::new();
    assert!(sandbox.fails("decode in -o a.png --swizzle rgb", 2).contains("four of rgba01"));
    assert!(sandbox.fails("decode in -o a.raw --flip", 2).contains("need a picture"));
}

#[test]
fn flip_turns_the_picture_over_in_strips_and_crosses_too() {
    let blocks = noise(8 * 512 * 301, 1);
    let large = Ktx { format: 0x83F1, width: 2047, height: 1203, ..KTX };
    let bottom_up = Ktx { key_values: &[("KTXorientation", "S=r,T=u")], ..large };
    let cube = Dds { caps2: 0xFE00, ..DDS }.with(&blocks);
    for (file, flags) in
        [(large.version_1(&[&blocks]), ""), (bottom_up.version_1(&[&blocks]), ""), (cube, "--cross")]
    {
        assert!(
            convert(&file, "a.tga", &format!("--flip {flags}")) == convert(&file, "a.tga", flags).flipv()
        );
    }
}

#[test]
fn normal_z_unpacks_bc3_and_in_a_batch_only_where_the_file_says_so() {
    const GREEN_101: u16 = 0xF800 | 25 << 5;
    let sandbox = Sandbox::new();
    sandbox.write("in/plain.dds", &bc3(BLOCK, GREEN_101, 200));
    sandbox.write(
        "in/flagged.dds",
        &bc3(Dds { tag: *b"NVTT", format_flags: 0x8000_0004, ..BLOCK }, GREEN_101, 200),
    );
    let bits_and_masks = [u32::from_le_bytes(*b"A2D5"), 0, 0, 0, 0];
    sandbox.write("in/tagged.dds", &bc3(Dds { bits_and_masks, ..BLOCK }, GREEN_101, 200));
    sandbox.ok("decode in/plain.dds -o alone.png --normal-z");
    assert!(!sandbox.ok("decode in -o out --normal-z").stderr.contains("as stored"));
    for name in ["alone.png", "out/flagged.png", "out/tagged.png"] {
        assert_eq!(first_pixel(&sandbox.picture(name)), [200, 101, 229]);
    }
    assert_eq!(first_pixel(&sandbox.picture("out/plain.png")), [255, 101, 0, 200]);
}

#[test]
fn alpha_is_written_only_where_it_says_something() {
    let large = Dds { width: 2048, height: 2048, ..DDS };
    let mut blocks = solid(RED).repeat(512 * 512);
    assert_eq!(convert(&large.with(&blocks), "a.png", "").color(), ColorType::Rgb8);
    // One hole, in the last strip.
    blocks[8 * 512 * 512 - 8..].copy_from_slice(&[0, 0, 0, 0, 0, 0, 0, 0xC0]);
    assert_eq!(convert(&large.with(&blocks), "a.png", "").color(), ColorType::Rgba8);
}

#[test]
fn every_kind_holds_the_same_picture() {
    for (name, flags) in
        [("postcard_bc3", ""), ("tiles_bc5", "--normal-z"), ("sky_bc6h", "--cross --mip 2 --exposure 1")]
    {
        let file = std::fs::read(sample(&format!("{name}.dds"))).unwrap();
        let expected = convert(&file, "a.png", flags);
        for output in ["a.tga", "a.webp", "a.tif", "a.TIFF"] {
            assert!(convert(&file, output, flags) == expected, "{name} as {output}");
        }
        let (jpeg, expected) = (convert(&file, "a.jpeg", flags).into_bytes(), expected.into_rgb8());
        let error: usize = jpeg.iter().zip(expected.as_raw()).map(|(a, b)| usize::from(a.abs_diff(*b))).sum();
        assert!(jpeg.len() == expected.len() && error < 4 * jpeg.len(), "{name} as JPEG");
    }
    let normals = std::fs::read(sample("tiles_bc5.dds")).unwrap();
    assert_eq!(
        ["a.tif", "a.tga"].map(|name| convert(&normals, name, "--bits 16").color()),
        [ColorType::Rgb16, ColorType::Rgb8]
    );

    let sandbox = Sandbox::new();
    sandbox.write("a.dds", &bc3(BLOCK, RED, 7));
    assert!(sandbox.ok("decode a.dds -o a.jpg").stderr.contains("JPEG has no alpha"));
    sandbox.write("wide.dds", &Dds { width: 16388, height: 4, ..DDS }.with(&[0; 32776]));
    assert!(sandbox.fails("decode wide.dds -o wide.webp", 1).contains("at most 16384"));
    assert_eq!(sandbox.files(""), ["a.dds", "a.jpg", "wide.dds"]);
}
