//! DDS headers as real tools get them wrong, or leave them ambiguous.

use serde_json::json;

use super::Sandbox;
use super::uncompressed::{RGB, RGBA, masked};
use crate::builders::{DDS, Dds, solid};
use crate::noise;

const ALPHA: u32 = 2;
const PALETTE: u32 = 0x20;
const GREY: u32 = 0x2_0000;
const GREY_ALPHA: u32 = 0x2_0001;
const BUMP_LUMINANCE: u32 = 0x4_0000;
const BUMP: u32 = 0x8_0000;

/// The picture of one row of texels, and what the tool says.
fn row(header: Dds, width: u32, data: &[u8], flags: &str) -> (image::DynamicImage, String) {
    let sandbox = Sandbox::new();
    sandbox.write("in", &Dds { width, height: 1, ..header }.with(data));
    let printed = sandbox.ok(format!("decode in -o out.png {flags}").trim()).stderr;
    (sandbox.picture("out.png"), printed)
}

/// In 16 bits, of which a picture of 8 has each byte twice.
fn first_pixel(header: Dds, data: &[u8]) -> [u16; 4] {
    row(header, 1, data, "--bits 16").0.to_rgba16().get_pixel(0, 0).0
}

fn dxgi(format: u32) -> Dds {
    Dds { dx10: Some([format, 3, 0, 1, 0]), ..DDS }
}

fn grey(value: u16, alpha: u16) -> [u16; 4] {
    [value, value, value, alpha]
}

#[test]
fn grey_is_grey_wherever_its_masks_lie() {
    const TOP: u32 = 0xFF00_0000;
    let cases: [(u32, [u32; 5], &[u8], _); 11] = [
        // As Pillow writes them.
        (GREY, [8, TOP, TOP, TOP, 0], &[0x0A], grey(0x0A0A, 0xFFFF)),
        (GREY_ALPHA, [16, 0xFF, 0xFF, 0xFF, TOP], &[0x0A, 0xC8], grey(0x0A0A, 0xC8C8)),
        (GREY, [16, TOP, TOP, TOP, 0], &[0x34, 0x12], grey(0x1234, 0xFFFF)),
        (GREY, [8, 0, 0, 0, 0], &[0x0A], grey(0x0A0A, 0xFFFF)),
        (GREY_ALPHA, [8, 0xF, 0, 0, 0xF0], &[0xA3], grey(0x3333, 0xAAAA)),
        (GREY_ALPHA, [32, 0xFFFF, 0, 0, 0xFFFF_0000], &[0x34, 0x12, 0x78, 0x56], grey(0x1234, 0x5678)),
        // As NVIDIA's tools wrote them.
        (RGB, [8, 0xFF, 0, 0, 0], &[0x0A], grey(0x0A0A, 0xFFFF)),
        (RGB, [16, 0xFFFF, 0, 0, 0], &[0x34, 0x12], grey(0x1234, 0xFFFF)),
        (RGBA, [16, 0xFF, 0, 0, 0xFF00], &[0x0A, 0xC8], grey(0x0A0A, 0xC8C8)),
        (RGBA, [32, 0xFFFF, 0, 0, 0xFFFF_0000], &[0x34, 0x12, 0x78, 0x56], grey(0x1234, 0x5678)),
        (RGB, [8, 0xFF, 0xFF, 0xFF, 0], &[0x0A], grey(0x0A0A, 0xFFFF)),
    ];
    for (flags, bits_and_masks, texel, pixel) in cases {
        assert_eq!(first_pixel(masked(flags, bits_and_masks), texel), pixel, "{flags:x} {bits_and_masks:x?}");
    }
    assert!(row(masked(RGB, [8, 0xFF, 0, 0, 0]), 1, &[9], "").1.contains("taken for grey"));
    assert!(!row(masked(GREY, [8, TOP, TOP, TOP, 0]), 1, &[9], "").1.contains("warning"));
}

#[test]
fn colour_masks_outside_the_texel_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("in", &masked(RGB, [16, 0xFF_0000, 0xFF00, 0xFF, 0]).with(&[1; 128]));
    assert!(sandbox.fails("decode in -o out.png", 1).contains("uncompressed 16-bit"));
}

#[test]
fn a_missing_bit_count_comes_from_the_masks() {
    let cases: [(_, _, &[u8], [u8; 8]); 4] = [
        (ALPHA, [0, 0, 0, 0, 0xFF], &[10, 200], [0, 0, 0, 10, 0, 0, 0, 200]),
        (GREY_ALPHA, [0, 0xFF, 0, 0, 0xFF00], &[1, 2, 3, 4], [1, 1, 1, 2, 3, 3, 3, 4]),
        (RGB, [0, 0xF800, 0x7E0, 0x1F, 0], &[0, 0xF8, 0x1F, 0], [255, 0, 0, 255, 0, 0, 255, 255]),
        (
            RGBA,
            [0, 0xFF_0000, 0xFF00, 0xFF, 0xFF00_0000],
            &[1, 2, 3, 4, 5, 6, 7, 8],
            [3, 2, 1, 4, 7, 6, 5, 8],
        ),
    ];
    for (flags, bits_and_masks, texels, pixels) in cases {
        assert_eq!(*row(masked(flags, bits_and_masks), 2, texels, "").0.to_rgba8(), pixels);
    }
    assert!(row(masked(RGB, [0, 0xFF, 0xFF00, 0xFF_0000, 0]), 2, &[0; 8], "").1.contains("could be 32"));
}

#[test]
fn palettes_are_looked_up_in_every_level_and_face() {
    let palette = |alpha| (0..=255).flat_map(|at: u8| [at, 255 - at, 7, alpha]).collect::<Vec<u8>>();
    let file = |alpha, texels: &[u8]| [&palette(alpha), texels].concat();
    let indexed = |bits| masked(PALETTE, [bits, 0, 0, 0, 0]);
    assert_eq!(row(indexed(8), 2, &file(255, &[1, 200]), "").0.as_bytes(), [1, 254, 7, 200, 55, 7]);
    assert_eq!(row(indexed(8), 1, &file(9, &[1]), "").0.as_bytes(), [1, 254, 7, 9]);
    assert_eq!(row(indexed(16), 1, &file(0, &[1, 77]), "").0.as_bytes(), [1, 254, 7, 77]);
    let (picture, printed) = row(indexed(8), 1, &file(0, &[1]), "");
    assert!(picture.as_bytes() == [1, 254, 7] && printed.contains("taken as unused"));

    let sandbox = Sandbox::new();
    let cube = Dds { width: 2, height: 2, caps2: 0xFE00, mips: 2, ..indexed(8) };
    sandbox.write("in", &cube.with(&file(255, &Vec::from_iter(0..30))));
    sandbox.ok("decode in -o last.png --face nz --mip 1");
    assert_eq!(sandbox.picture("last.png").as_bytes(), [29, 226, 7]);

    sandbox.write("in", &indexed(8).with(&[0; 500]));
    assert!(sandbox.fails("decode in -o out.png", 1).contains("too short"));
}

#[test]
fn integers_and_bump_maps_fill_the_pictures_range() {
    let cases: [(Dds, &[u8], [u16; 4]); 9] = [
        (dxgi(12), &[0xFF, 0xFF, 0, 0x80, 0, 0, 0xFF, 0xFF], [65535, 32768, 0, 65535]),
        (dxgi(30), &[1, 2, 3, 4], [0x0101, 0x0202, 0x0303, 0x0404]),
        (dxgi(57), &[0x34, 0x12], grey(0x1234, 0xFFFF)),
        (dxgi(42), &[0x34, 0x12, 0x34, 0x12], grey(0x1234, 0xFFFF)),
        (dxgi(52), &[0x81, 0x7F], [0, 0xFFFF, 0, 0xFFFF]),
        (
            masked(BUMP_LUMINANCE, [32, 0xFF, 0xFF00, 0xFF_0000, 0]),
            &[0, 127, 200, 0],
            [0x8080, 0xFFFF, 0xC8C8, 0xFFFF],
        ),
        (masked(BUMP_LUMINANCE, [16, 0x1F, 0x3E0, 0xFC00, 0]), &[0x0F, 0xFE], [0xFFFF, 0, 0xFFFF, 0xFFFF]),
        (masked(BUMP, [16, 0xFF, 0xFF00, 0, 0]), &[0x81, 0x7F], [0, 0xFFFF, 0, 0xFFFF]),
        (
            masked(BUMP | 1, [32, 0x3FF, 0xF_FC00, 0x3FF0_0000, 0xC000_0000]),
            &[0xFF, 1, 8, 0xC0],
            [0xFFFF, 0, 0x8000, 0xFFFF],
        ),
    ];
    for (number, (header, texel, pixel)) in cases.into_iter().enumerate() {
        assert_eq!(first_pixel(header, texel), pixel, "case {number}");
    }
    assert!(row(dxgi(30), 1, &[0; 4], "").1.contains("integers"));
}

#[test]
fn floats_can_be_data() {
    let singles = |values: [f32; 3]| values.map(f32::to_le_bytes).concat();
    let halves = [0.0, 0.5, 1.0].map(|value| half::f16::from_f32(value).to_le_bytes()).concat();
    let old = Dds { four_cc: 114u32.to_le_bytes(), ..DDS };
    for (header, data) in [(old, singles([0.0, 0.5, 1.0])), (dxgi(54), halves)] {
        let (picture, printed) = row(header, 3, &data, "--no-tone-map --bits 16");
        assert!(*picture.to_luma16() == [0, 32768, 65535] && !printed.contains("warning"), "{printed}");
        assert_eq!(row(header, 3, &data, "--no-tone-map").0.as_bytes(), [0, 128, 255]);
        assert_eq!(row(header, 3, &data, "").0.as_bytes(), [0, 168, 208]);
        assert_eq!(row(header, 3, &data, "--bits 16").0.color(), image::ColorType::L16);
    }
    let heights = singles([0.0, 2.0, 4.0]);
    assert!(row(old, 3, &heights, "--no-tone-map").1.contains("clipped"));
    let (picture, printed) = row(old, 3, &heights, "--no-tone-map --exposure -2");
    assert!(picture.as_bytes() == [0, 128, 255] && !printed.contains("clipped"));
}

#[test]
fn padded_rows_give_the_pictures_of_tight_ones() {
    let formats = [
        (1, masked(GREY, [8, 0xFF, 0, 0, 0])),
        (2, masked(RGB, [16, 0xF800, 0x7E0, 0x1F, 0])),
        (3, masked(RGB, [24, 0xFF_0000, 0xFF00, 0xFF, 0])),
        (3, masked(RGB, [24, 0xFF, 0xFF00, 0xFF_0000, 0])),
        (8, dxgi(11)),
    ];
    // The caps, the depth, the levels, and the images that each have those.
    let shapes = [(0, 0, 1, 1), (0, 0, 3, 1), (0xFE00, 0, 3, 6), (0x20_0000, 4, 3, 1)];
    let (sandbox, mut count) = (Sandbox::new(), 0);
    for (texel_bytes, format) in formats {
        for (caps2, depth, mips, images) in
            shapes.into_iter().filter(|shape| format.dx10.is_none() || shape.0 == 0)
        {
            let rows_of =
                |level: u32| vec![(5 >> level) * texel_bytes; (5 >> level) * (depth >> level).max(1)];
            let lengths = (0..mips).flat_map(rows_of).collect::<Vec<usize>>().repeat(images);
            for alignment in [4, 16] {
                let data = |alignment| {
                    let rows = (0..).zip(&lengths).map(|(seed, &length)| {
                        [noise(length as u64, seed), vec![0xEE; length.next_multiple_of(alignment) - length]]
                            .concat()
                    });
                    rows.collect::<Vec<_>>().concat()
                };
                let pitch = (5 * texel_bytes).next_multiple_of(alignment) as u32;
                let header = Dds {
                    width: 5,
                    height: 5,
                    flags: 0x100F,
                    pitch,
                    caps2,
                    depth: depth as u32,
                    mips,
                    ..format
                };
                count += 1;
                sandbox.write(&format!("padded/{count}.dds"), &header.with(&data(alignment)));
                // Its pitch is false, which only its length shows.
                sandbox.write(&format!("tight/{count}.dds"), &header.with(&data(1)));
            }
        }
    }
    for folder in ["padded", "tight"] {
        let printed = sandbox.ok(&format!("decode {folder} -o from-{folder} --all")).stderr;
        assert!(!printed.contains("warning"), "{printed}");
    }
    assert!(sandbox.files("from-tight").len() > 200);
    for name in sandbox.files("from-tight") {
        assert!(
            sandbox.read(&format!("from-padded/{name}")) == sandbox.read(&format!("from-tight/{name}")),
            "{name}"
        );
    }
}

#[test]
fn padding_that_the_header_does_not_settle_is_warned_of() {
    let sandbox = Sandbox::new();
    let padded = [[10, 10, 10, 0], [20, 20, 20, 0], [30, 30, 30, 0]].concat();
    for (pitch, data) in [(0, padded.clone()), (4, [padded, vec![0; 7]].concat())] {
        sandbox
            .write("in", &Dds { width: 3, height: 3, pitch, ..masked(GREY, [8, 0xFF, 0, 0, 0]) }.with(&data));
        assert!(sandbox.ok("decode in -o out.png --force").stderr.contains("taken as padded"));
        assert_eq!(sandbox.picture("out.png").as_bytes(), [[10; 3], [20; 3], [30; 3]].concat());
    }
}

#[test]
fn nvidias_newer_tag_counts_as_the_older_one() {
    let sandbox = Sandbox::new();
    let normal_map = Dds { width: 4, height: 4, tag: *b"NVT3", format_flags: 0x8000_0004, ..DDS };
    let block = |alpha: u64, color| [alpha.to_le_bytes(), solid(color)].concat();
    sandbox.write(
        "in/normal.dds",
        &Dds { dx10: Some([77, 3, 0, 1, 0]), ..normal_map }.with(&block(128, 0xFC00)),
    );
    sandbox.ok("decode in -o out --normal-z");
    assert_eq!(sandbox.picture("out/normal.png").as_bytes()[..3], [128, 130, 255]);

    sandbox.write("agbr", &Dds { four_cc: *b"RXGB", ..normal_map }.with(&block(200, 0x441F)));
    sandbox.ok("decode agbr -o agbr.png");
    assert_eq!(sandbox.picture("agbr.png").as_bytes()[..4], [200, 130, 255, 66]);

    let plain = Dds { tag: *b"NVT3", ..masked(0xC000_0041, [32, 0xFF, 0xFF00, 0xFF_0000, 0xFF00_0000]) };
    sandbox.write("plain", &plain.with(&[0; 256]));
    let facts = sandbox.facts("plain");
    assert_eq!([&facts["color_space"], &facts["normal_map"]], [&json!("srgb"), &json!(true)]);
}

#[test]
fn direct3d_9s_numbers_stand_for_their_masks() {
    let sandbox = Sandbox::new();
    for (number, texel, expected) in [
        (20u32, &[30, 20, 10][..], [10, 20, 30, 255]),
        (21, &[30, 20, 10, 128], [10, 20, 30, 128]),
        (22, &[30, 20, 10, 128], [10, 20, 30, 255]),
        (23, &[0xE0, 0x07], [0, 255, 0, 255]),
        (26, &[0x21, 0x43], [0x33, 0x22, 0x11, 0x44]),
        (32, &[10, 20, 30, 128], [10, 20, 30, 128]),
        (35, &[0xFF, 0x03, 0, 0xC0], [0, 0, 255, 255]),
        (51, &[9, 128], [9, 9, 9, 128]),
    ] {
        sandbox.write("in", &Dds { width: 1, height: 1, four_cc: number.to_le_bytes(), ..DDS }.with(texel));
        sandbox.ok("decode in -o out.png --keep-alpha --force");
        assert_eq!(sandbox.picture("out.png").to_rgba8()[(0, 0)].0, expected, "{number}");
    }
}
