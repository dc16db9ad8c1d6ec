//! Uncompressed DDS files as input.

use serde_json::json;

use super::Sandbox;
use crate::builders::{DDS, Dds};
use crate::noise;

pub const RGB: u32 = 0x40;
pub const RGBA: u32 = 0x41;

pub fn masked(format_flags: u32, bits_and_masks: [u32; 5]) -> Dds {
    Dds { four_cc: [0; 4], format_flags, bits_and_masks, ..DDS }
}

#[test]
fn the_tools_own_dds_files_give_the_pictures_that_their_sources_do() {
    let sandbox = Sandbox::new();
    let dx10 = |format, dimension, misc_flag, array_size| Dds {
        dx10: Some([format, dimension, misc_flag, array_size, 0]),
        mips: 3,
        ..DDS
    };
    let mut headers =
        [72, 77, 80, 81, 83, 84, 95, 98].map(|format| Dds { width: 13, ..dx10(format, 3, 0, 1) }).to_vec();
    headers.extend([
        dx10(77, 3, 0, 3),
        dx10(83, 3, 4, 1),
        dx10(96, 3, 4, 2),
        Dds { depth: 5, ..dx10(98, 4, 0, 1) },
    ]);
    for (number, header) in headers.iter().enumerate() {
        sandbox.write(&format!("bc/{number}.dds"), &header.with(&noise(2048, 1)));
    }
    for (bits, flags) in [
        (8, "--to png"),
        (16, "--to png --normal-z --cross --flip"),
        (16, "--to tif --swizzle bgr1 --exposure 2"),
    ] {
        sandbox.ok(&format!("decode bc -o plain --to dds --bits {bits} --force"));
        for folder in ["bc", "plain"] {
            sandbox.ok(&format!("decode {folder} -o from-{folder} --all --bits {bits} {flags} --force"));
        }
        assert_eq!(sandbox.files("from-plain"), sandbox.files("from-bc"));
        for name in sandbox.files("from-bc") {
            assert!(
                sandbox.read(&format!("from-plain/{name}")) == sandbox.read(&format!("from-bc/{name}")),
                "{name} {flags}"
            );
        }
    }
}

#[test]
fn old_masks_and_other_dxgi_formats_have_their_colours() {
    let dxgi = |format| Dds { dx10: Some([format, 3, 0, 1, 0]), ..DDS };
    let cases: [(Dds, &[u8], &str, &[u8]); 12] = [
        (
            masked(RGBA, [32, 0xFF_0000, 0xFF00, 0xFF, 0xFF00_0000]),
            &[1, 2, 3, 4],
            "b8g8r8a8_unorm",
            &[3, 2, 1, 4],
        ),
        (masked(RGB, [32, 0xFF_0000, 0xFF00, 0xFF, 0]), &[1, 2, 3, 4], "b8g8r8x8_unorm", &[3, 2, 1]),
        (masked(RGB, [32, 0xFF, 0xFF00, 0xFF_0000, 0xFF00_0000]), &[1, 2, 3, 4], "r8g8b8", &[1, 2, 3]),
        (masked(RGB, [24, 0xFF_0000, 0xFF00, 0xFF, 0]), &[1, 2, 3], "b8g8r8_unorm", &[3, 2, 1]),
        (masked(RGB, [16, 0xF800, 0x7E0, 0x1F, 0]), &[0x10, 0xF8], "b5g6r5_unorm", &[255, 0, 132]),
        (masked(RGB, [16, 0x7C00, 0x3E0, 0x1F, 0]), &[0x10, 0x7C], "r5g5b5", &[255, 0, 132]),
        (masked(RGB, [8, 0xE0, 0x1C, 3, 0]), &[0b0011_1101], "r3g3b2", &[36, 255, 85]),
        (
            masked(RGBA, [32, 0x3FF, 0xF_FC00, 0x3FF0_0000, 0xC000_0000]),
            &[0xFF, 3, 0, 0x40],
            "r10g10b10a2",
            &[255, 0, 0, 85],
        ),
        (masked(0x2_0001, [16, 0xFF, 0, 0, 0xFF00]), &[9, 200], "l8a8", &[9, 9, 9, 200]),
        (masked(0x2_0000, [8, 0xFF, 0, 0, 0]), &[9], "r8_unorm", &[9]),
        (masked(2, [8, 0, 0, 0, 0xFF]), &[9], "a8_unorm", &[0, 0, 0, 9]),
        (dxgi(115), &[0x21, 0x43], "b4g4r4a4_unorm", &[51, 34, 17, 68]),
    ];
    let sandbox = Sandbox::new();
    for (header, texel, name, pixel) in cases {
        sandbox.write("in", &header.with(&texel.repeat(64)));
        sandbox.ok("decode in -o out.png --force");
        assert_eq!(sandbox.picture("out.png").as_bytes(), pixel.repeat(64), "{name}");
        let facts = sandbox.facts("in");
        assert_eq!([&facts["format"], &facts["decoded_bytes"]], [&json!(name), &json!(64 * texel.len())]);
    }
}

#[test]
fn a_large_file_is_read_in_strips() {
    let (sandbox, texels) = (Sandbox::new(), noise(3 * 1501 * 1500, 1));
    sandbox.write(
        "in",
        &Dds { width: 1501, height: 1500, ..masked(RGB, [24, 0xFF, 0xFF00, 0xFF_0000, 0]) }.with(&texels),
    );
    sandbox.ok("decode in -o out.tga");
    assert!(sandbox.picture("out.tga").as_bytes() == texels);
}

#[test]
fn headers_get_the_same_liberties_and_limits() {
    let sandbox = Sandbox::new();
    let grey = Dds { width: 2, height: 2, ..masked(0x2_0000, [8, 0xFF, 0, 0, 0]) };
    let faces = |count, bytes| (0..count).flat_map(|face| vec![face; bytes]).collect::<Vec<u8>>();
    let cases = [
        (Dds { caps2: 0xFE00, mips: 3, ..grey }, faces(6, 6), "--face nz", 5, "counts 3 levels"),
        (Dds { caps2: 0xFE00, mips: 2, ..grey }, faces(6, 4), "--face nz", 5, "1 of its 2 levels"),
        (Dds { caps2: 0x8600, ..grey }, faces(2, 4), "--face nz", 1, ""),
        (Dds { dx10: Some([61, 0, 4, 6, 0]), ..grey }, faces(6, 4), "--face nz", 5, "counts faces"),
        (Dds { caps2: 0x20_0000, depth: 3, size: 24, ..grey }, faces(3, 4), "--slice 2", 2, ""),
        (Dds { width: 4, mips: 3, ..grey }, faces(2, 8)[..10].to_vec(), "--mip 1", 1, "2 of its 3 levels"),
    ];
    for (header, data, flags, value, warning) in cases {
        sandbox.write("in", &header.with(&data));
        assert!(
            sandbox.ok(&format!("decode in -o out.png --force {flags}")).stderr.contains(warning),
            "{warning}"
        );
        assert_eq!(sandbox.picture("out.png").as_bytes()[0], value, "{flags} {warning}");
    }

    // NVIDIA's flags for sRGB and for a normal map.
    sandbox.write("in", &Dds { tag: *b"NVTT", format_flags: 0xC002_0000, ..grey }.with(&[0; 4]));
    let facts = sandbox.ok("info in").stdout;
    assert!(
        ["color space       srgb", "normal map        true"]
            .iter()
            .all(|fact| String::from_utf8_lossy(facts.as_ref()).contains(fact))
    );

    sandbox.write("in", &Dds { caps2: 0xFE00, ..grey }.with(&[0; 23]));
    assert!(sandbox.fails("decode in -o no.png", 1).contains("152 bytes needed, 151 found"));
    sandbox.write("in", &grey.with(&[0; 4]));
    assert!(sandbox.fails("info in --max-side 1", 1).contains("over the limit of 1 (see --max-side"));
    for command in ["decode in -o no.raw", "decode in -o no.dds", "transcode in -o no.ktx2"] {
        assert!(sandbox.fails(command, 1).contains("uncompressed 8-bit texels; only BC1-BC7"));
    }
    const ASTC_6X6: u32 = 150;
    sandbox.write("in", &Dds { dx10: Some([ASTC_6X6, 3, 0, 1, 0]), ..DDS }.with(&[0; 64]));
    let refusal = sandbox.fails("decode in -o no.png", 1);
    assert!(refusal.contains("ASTC 6x6") && !refusal.contains("only BC1-BC7"), "{refusal}");
}

#[test]
fn no_damage_to_a_header_makes_a_panic() {
    let sandbox = Sandbox::new();
    let mut random = fastrand::Rng::with_seed(1);
    for number in 0..1500 {
        let dx10 = (number % 2 == 0)
            .then(|| [random.u32(..136), random.u32(..5), 4 * random.u32(..2), random.u32(..7), 0]);
        let flags = random.choice([RGBA, RGBA, 2, 0x20, 0x2_0001, 0x4_0000, 0x8_0000]).unwrap();
        let mut file = Dds {
            dx10,
            mips: 3,
            pitch: random.u32(..40),
            ..masked(flags | (4 * u32::from(dx10.is_some())), [16, 0xF00, 0xF0, 0xF, 0xF000])
        }
        .with(&noise(3000, 1));
        for _ in 0..random.u32(..4) {
            let word =
                random.choice([0, 1, 3, 7, 0x200, 0x20_0000, u32::MAX, random.clone().u32(..)]).unwrap();
            file[4 * random.usize(2..37)..][..4].copy_from_slice(&word.to_le_bytes());
        }
        sandbox.write(
            &format!("in/{number}.dds"),
            &file[..if number % 5 == 0 { random.usize(..400) } else { 3000 }],
        );
    }
    sandbox.fails("decode in -o out --to tga", 1);
    assert!(sandbox.files("out").len() > 300);
}
