//! The flags and the batches that texture packs need.

use serde_json::json;

use super::Sandbox;
use super::uncompressed::{RGB, masked};
use crate::builders::{BLUE, DDS, Dds, GREEN, KTX, Ktx, RED, solid};
use crate::{noise, sample, upside_down};

fn dxgi(format: u32) -> Dds {
    Dds { dx10: Some([format, 3, 0, 1, 0]), ..DDS }
}

#[test]
fn flip_turns_every_level_and_face_in_every_target() {
    let sandbox = Sandbox::new();
    for (name, target) in [
        ("postcard_bc3", "astc"),
        ("postcard_bc3", "etc2"),
        ("emblem_bc7", "astc"),
        ("tiles_bc5", "eac"),
        ("sky_bc6h", "rgb9e5"),
        ("sky_bc6h", "astc-hdr"),
    ] {
        let mut file = std::fs::read(sample(&format!("{name}.dds"))).unwrap();
        if name == "postcard_bc3" {
            // Its own height is odd.
            file[12..16].copy_from_slice(&192u32.to_le_bytes());
        }
        sandbox.write("in", &file);
        sandbox.ok(&format!("transcode in -o out.ktx2 --target {target} --flip --max-levels 3 --force"));
        let folder = format!("{name}-{target}");
        sandbox.ok(&format!("decode out.ktx2 -o {folder}/a.tga --all --keep-alpha"));
        sandbox.ok(&format!("decode in -o exact/{folder}/a.tga --all --keep-alpha"));
        assert!(sandbox.files(&folder).len() >= 3);
        for file in sandbox.files(&folder) {
            let [turned, exact] =
                ["", "exact/"].map(|root| sandbox.picture(&format!("{root}{folder}/{file}")));
            let psnr =
                crate::transcode::psnr(&upside_down(exact.as_bytes(), exact.height()), turned.as_bytes());
            assert!(psnr > 28.0, "{folder}/{file}: {psnr} dB");
        }
    }
}

#[test]
fn flip_makes_a_bottom_up_file_top_down_and_names_a_level_that_it_cannot_turn() {
    let sandbox = Sandbox::new();
    let blocks = [solid(RED), solid(RED), solid(BLUE), solid(BLUE)].concat();
    sandbox.write(
        "up",
        &Ktx { format: 133, key_values: &[("KTXorientation", "ru")], ..KTX }.version_2(&[&blocks]),
    );
    sandbox.ok("transcode up -o down.ktx --flip");
    assert_eq!(sandbox.facts("down.ktx")["bottom_up"], json!(false));
    sandbox.ok("decode up down.ktx -o out");
    assert!(sandbox.picture("out/down.png") == sandbox.picture("out/up.png"));

    sandbox.write("12", &Dds { height: 12, mips: 3, ..DDS }.with(&noise(128, 1)));
    assert!(sandbox.ok("transcode 12 -o 12.ktx --flip").stderr.contains("level 1, whose height of 6"));
    assert_eq!(sandbox.facts("12.ktx")["mips"], json!(1));
    sandbox.write("6", &Dds { height: 6, ..DDS }.with(&noise(128, 1)));
    assert!(sandbox.fails("transcode 6 -o 6.ktx --flip", 1).contains("height of 6"));
}

#[test]
fn max_levels_keeps_the_largest() {
    let sandbox = Sandbox::new();
    sandbox
        .write("in", &Dds { width: 16, height: 16, mips: 5, caps2: 0xFE00, ..DDS }.with(&noise(6 * 184, 1)));
    for (flag, levels) in [(2, 2), (7, 5)] {
        sandbox.ok(&format!("transcode in -o {levels}.dds --max-levels {flag}"));
        assert_eq!(sandbox.facts(&format!("{levels}.dds"))["mips"], json!(levels));
    }
    sandbox.ok("decode 2.dds 5.dds -o out --mip 1 --face nz");
    assert!(sandbox.read("out/2.png") == sandbox.read("out/5.png"));
    sandbox.fails("transcode in -o 0.dds --max-levels 0", 2);
}

#[test]
fn the_colour_space_can_be_given_and_its_lack_is_noted() {
    let sandbox = Sandbox::new();
    let normal_map = Dds { tag: *b"NVTT", format_flags: 0x8000_0004, ..DDS };
    let files = [
        ("old", DDS),
        ("typeless", dxgi(70)),
        ("linear", dxgi(71)),
        ("srgb", dxgi(72)),
        ("bc5", dxgi(83)),
        ("normals", normal_map),
    ];
    for (name, header) in files {
        sandbox.write(&format!("in/{name}.dds"), &header.with(&noise(64, 1)));
        let printed = sandbox.ok(&format!("transcode in/{name}.dds -o -")).stderr;
        assert_eq!(printed.contains("states no colour space"), ["old", "typeless"].contains(&name), "{name}");
    }
    for (flags, is_srgb) in [
        ("", [0, 0, 0, 1, 0, 0]),
        (" --color-space linear", [0; 6]),
        (" --color-space srgb", [1, 1, 1, 1, 0, 0]),
    ] {
        let printed = sandbox.ok(&format!("transcode in -o out --force{flags}")).stderr;
        assert_eq!(printed.contains("2 of the files state no colour space"), flags.is_empty(), "{printed}");
        let transfer = |(name, _)| {
            ktx2::Reader::new(sandbox.read(&format!("out/{name}.ktx2"))).unwrap().transfer_function()
        };
        assert_eq!(
            files.map(|file| u8::from(transfer(file) == Some(ktx2::TransferFunction::SRGB))),
            is_srgb,
            "{flags}"
        );
    }
    assert!(sandbox.ok("transcode in/bc5.dds -o - --color-space srgb").stderr.contains("no sRGB form"));
}

#[test]
fn a_batch_passes_over_uncompressed_files() {
    let sandbox = Sandbox::new();
    sandbox.write("in/a.dds", &dxgi(71).with(&noise(32, 1)));
    sandbox.write("in/b.dds", &masked(RGB, [24, 0xFF, 0xFF00, 0xFF_0000, 0]).with(&[0; 192]));
    sandbox.write("in/c.ktx2", &Ktx { format: 37, ..KTX }.version_2(&[&[0; 256]]));
    let printed = sandbox.ok("transcode in -o out --to dds").stderr;
    assert!(printed.contains("1 converted, 0 failed, 2 passed over as uncompressed"), "{printed}");
    assert_eq!(sandbox.files("out"), ["a.dds"]);
    assert!(sandbox.fails("transcode in/b.dds -o b.ktx", 1).contains("uncompressed RGB8"));
}

#[test]
fn pictures_can_keep_alpha_and_have_dolphins_names() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "in/tex1.dds",
        &Dds { width: 4, height: 4, mips: 3, ..DDS }.with(&[RED, GREEN, BLUE].map(solid).concat()),
    );
    sandbox.write("in/grey.dds", &dxgi(80).with(&[9, 0, 0, 0, 0, 0, 0, 0].repeat(4)));
    sandbox.ok("decode in -o out --dolphin-names --keep-alpha");
    let names = ["grey.png", "tex1.png", "tex1_mip1.png", "tex1_mip2.png"];
    assert_eq!(sandbox.files("out"), names);
    let pixels = names.map(|name| sandbox.picture(&format!("out/{name}")).as_rgba8().unwrap()[(0, 0)].0);
    assert_eq!(pixels, [[9, 9, 9, 255], [255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255]]);
    assert!(sandbox.fails("decode in/tex1.dds -o a.jpg --keep-alpha", 2).contains("JPEG has no alpha"));
}

#[test]
fn old_dds_has_masks_and_the_pictures_of_every_level_and_face() {
    let sandbox = Sandbox::new();
    let cube = Dds { caps2: 0xFE00, mips: 2, four_cc: *b"ATI2", ..DDS };
    let volume = Dds { caps2: 0x20_0000, depth: 3, mips: 2, four_cc: *b"RXGB", ..DDS };
    for (number, header) in [Dds { mips: 4, ..DDS }, cube, volume].into_iter().enumerate() {
        sandbox.write("in", &header.with(&noise(480, 1)));
        let file = sandbox.ok("decode in -o - --to old-dds").stdout;
        let theirs = dds::Decoder::new(std::io::Cursor::new(&file)).unwrap();
        assert!(theirs.header().dx9().is_some() && theirs.format() == dds::Format::R8G8B8A8_UNORM);
        sandbox.write("old", &file);
        for source in ["in", "old"] {
            sandbox.ok(&format!("decode {source} -o {source}{number}/a.png --all --keep-alpha"));
        }
        let read = |source| {
            sandbox
                .files(source)
                .into_iter()
                .map(|name| sandbox.read(&format!("{source}/{name}")))
                .collect::<Vec<_>>()
        };
        let [exact, old] = [format!("in{number}"), format!("old{number}")];
        assert!(read(&exact).len() >= 4 && read(&exact) == read(&old), "{number}");
    }
    sandbox.write("array", &Dds { dx10: Some([71, 3, 0, 2, 0]), ..DDS }.with(&noise(64, 1)));
    assert!(sandbox.fails("decode array -o a.dds --to old-dds", 1).contains("cannot hold an array"));
}

#[test]
fn jpeg_ends_where_libjpeg_does() {
    let sandbox = Sandbox::new();
    sandbox.write("in", &Dds { width: 65_501, height: 1, ..DDS }.with(&vec![0; 1 << 17]));
    assert!(sandbox.fails("decode in -o a.jpg", 1).contains("at most 65500") && sandbox.files("") == ["in"]);
}

#[test]
fn skip_levels_drops_the_largest_in_every_shape() {
    let sandbox = Sandbox::new();
    let flat = Dds { width: 16, height: 16, mips: 5, ..DDS };
    for (header, image) in [
        (Dds { caps2: 0xFE00, ..flat }, "--face nz"),
        (Dds { caps2: 0x20_0000, depth: 8, ..flat }, "--slice 1"),
    ] {
        sandbox.write("in", &header.with(&noise(1200, 1)));
        sandbox.ok("transcode in -o all.ktx2 --force");
        sandbox.ok("transcode in -o some.ktx2 --force --skip-levels 1 --max-levels 2");
        assert_eq!(["width", "mips"].map(|name| sandbox.facts("some.ktx2")[name].clone()), [8, 2]);
        let picture =
            |name, level| sandbox.ok(&format!("decode {name}.ktx2 -o - --mip {level} {image}")).stdout;
        assert!(picture("some", 1) == picture("all", 2));
        sandbox.ok("transcode in -o last.ktx2 --force --skip-levels 99");
        assert_eq!(sandbox.facts("last.ktx2")["width"], 1);
    }
}

#[test]
fn bare_blocks_are_transcoded_and_bc1_can_be_called_opaque() {
    let sandbox = Sandbox::new();
    let file = dxgi(71).with(&[0, 0, 255, 255, 0xE4, 0xE4, 0xE4, 0xE4].repeat(4));
    sandbox.write("in", &file);
    for target in ["astc", "etc2"] {
        let transcode =
            |flags: &str| sandbox.ok(&format!("transcode in -o - --target {target}{flags}")).stdout;
        assert!(transcode(" --format bc1 --size 8x8 --offset 148") == transcode(""));
        let opaque = transcode(" --opaque-bc1");
        assert!(transcode(" --format bc1rgb --size 8x8 --offset 148") == opaque);
        for (file, alpha) in [(transcode(""), 0), (opaque, 255)] {
            sandbox.write("out.ktx2", &file);
            sandbox.ok("decode out.ktx2 -o out.png --keep-alpha --force");
            assert_eq!(sandbox.picture("out.png").as_rgba8().unwrap()[(3, 0)][3], alpha);
        }
    }
}

#[test]
fn a_format_that_lacks_the_target_is_named_and_counted() {
    let sandbox = Sandbox::new();
    for (name, format) in [("color", 71), ("normals", 83), ("rough", 80)] {
        sandbox.write(
            &format!("in/{name}.dds"),
            &dxgi(format).with(&noise(64, 1)[..if format == 83 { 64 } else { 32 }]),
        );
    }
    let printed = sandbox.ok("transcode in -o out --target etc2").stderr;
    assert!(
        printed.contains("normals.dds: bc5u cannot become etc2, and became eac")
            && printed.contains("2 of the files cannot become"),
        "{printed}"
    );
}

#[test]
fn opaque_bc4_stays_grey() {
    let sandbox = Sandbox::new();
    let blocks = [128, 128, 0, 0, 0, 0, 0, 0].repeat(4);
    sandbox.write("in", &Dds { dx10: Some([80, 3, 0, 1, 3]), ..DDS }.with(&blocks));
    assert!(!sandbox.ok("transcode in -o a.ktx").stderr.contains("warning"));
    sandbox.ok("transcode in -o b.ktx2");
    let written = ktx2::Reader::new(sandbox.read("b.ktx2")).unwrap();
    assert!(written.key_value_data().all(|(key, _)| key != "KTXswizzle"));
    // As earlier releases wrote it, and the same in BC.
    let key_values = &[("KTXswizzle", "rgb1")];
    sandbox.write(
        "c.ktx2",
        &Ktx { format: 153, key_values, ..KTX }.version_2(&[written.levels().next().unwrap().data]),
    );
    sandbox.write("d.ktx2", &Ktx { format: 139, key_values, ..KTX }.version_2(&[&blocks]));
    sandbox.ok("decode . -o out");
    for name in ["a", "b", "c", "d"] {
        assert_eq!(sandbox.picture(&format!("out/{name}.png")).to_rgb8()[(0, 0)].0, [128; 3], "{name}");
    }
}

#[test]
fn a_cube_in_ktx2_is_top_down() {
    let sandbox = Sandbox::new();
    let face = [RED, RED, BLUE, BLUE].map(solid).concat();
    for (side, orientation, is_turned) in [(8, "S=r,T=u", true), (6, "S=r,T=u", false), (8, "S=l,T=d", false)]
    {
        let key_values = &[("KTXorientation", orientation)];
        sandbox.write(
            "in",
            &Ktx { format: 0x83F1, width: side, height: side, faces: 6, key_values, ..KTX }
                .version_1(&[&face.repeat(6)]),
        );
        let printed = sandbox.ok("transcode in -o out.ktx2 --force").stderr;
        assert_eq!(printed.contains("cannot record a cube's orientation"), !is_turned, "{printed}");
        let written = ktx2::Reader::new(sandbox.read("out.ktx2")).unwrap();
        assert!(written.key_value_data().any(|entry| entry == ("KTXorientation", b"rd\0")));
        let cross = |name| sandbox.ok(&format!("decode {name} -o - --cross")).stdout;
        assert!(!is_turned || cross("in") == cross("out.ktx2"));
    }
}
