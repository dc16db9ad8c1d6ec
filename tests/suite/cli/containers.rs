//! `bcn transcode` to DDS, KTX 1 and `.astc`, read by the crates `dds` and `ktx`.

use bcn_wgpu::{Image, Output};
use dds::DataRegion;
use ktx::KtxInfo;

use super::Sandbox;
use crate::builders::{DDS, Dds, KTX, Ktx};
use crate::noise;
use crate::transcode::transcode_to;

/// The output, and standard error.
fn convert(file: &[u8], flags: &str) -> (Vec<u8>, String) {
    let sandbox = Sandbox::new();
    sandbox.write("in", file);
    let run = sandbox.ok(&format!("transcode in -o - {flags}"));
    (run.stdout, run.stderr)
}

/// BC7, whose counts of 0 mean what they do in KTX2.
fn shaped(depth: u32, layers: u32, faces: u32) -> Vec<u8> {
    let level = |number: u32| {
        noise(
            u64::from(16 * (16u32 >> (2 * number)).max(1) * (depth >> number).max(1) * layers.max(1) * faces),
            1,
        )
    };
    Ktx { format: 145, width: 16, height: 16, depth, layers, faces, mips: 4, ..KTX }.version_2(&[
        &level(0),
        &level(1),
        &level(2),
        &level(3),
    ])
}

fn dxgi(format: u32) -> Vec<u8> {
    Dds { mips: 2, dx10: Some([format, 3, 0, 1, 0]), ..DDS }.with(&noise(80, 1))
}

#[test]
fn dds_holds_astc_of_every_shape_that_it_has() {
    for (depth, layers, faces) in [(0, 0, 1), (0, 3, 1), (0, 0, 6), (0, 2, 6), (5, 0, 1)] {
        let source = shaped(depth, layers, faces);
        let (file, printed) = convert(&source, "--to dds");
        let theirs = dds::Decoder::new(std::io::Cursor::new(&file)).unwrap();
        let header = theirs.header();
        assert_eq!(
            (theirs.format(), theirs.layout().data_len()),
            (dds::Format::ASTC_4X4_UNORM, file.len() as u64 - 148)
        );
        assert_eq!(
            (
                header.depth().unwrap_or(0),
                header.array_size(),
                header.is_cube_map(),
                header.mipmap_count().get()
            ),
            (depth, layers.max(1), faces == 6, 4)
        );
        let image = Image::parse(&source).unwrap();
        let mut planes: Vec<_> = image.planes().collect();
        planes.sort_by_key(|(index, _)| (index.layer, index.face));
        let blocks = planes.into_iter().flat_map(|(_, plane)| transcode_to(&plane.into(), Output::Astc));
        assert!(blocks.eq(file[148..].iter().copied()) && !printed.contains("warning"), "{printed}");
    }
    for (source, code) in [(71, 134), (72, 135), (95, 67)] {
        let (file, _) = convert(&dxgi(source), "--to dds");
        assert_eq!((&file[84..88], file[128]), (&b"DX10"[..], code));
    }
}

#[test]
fn ktx_holds_every_shape() {
    for counts @ (depth, layers, faces) in [(0, 0, 1), (0, 3, 1), (0, 0, 6), (0, 2, 6), (5, 0, 1), (3, 2, 1)]
    {
        let source = shaped(depth, layers, faces);
        let (file, _) = convert(&source, "--to ktx");
        let theirs = ktx::Ktx::new(&file[..]);
        assert_eq!((theirs.pixel_depth(), theirs.array_elements(), theirs.faces()), counts);
        assert_eq!((theirs.pixel_width(), theirs.pixel_height(), theirs.mipmap_levels()), (16, 16, 4));
        assert!(theirs.textures().flatten().eq(&transcode_to(&Image::parse(&source).unwrap(), Output::Astc)));
        let orientation =
            if depth > 0 { "KTXorientation\0S=r,T=d,R=i\0" } else { "KTXorientation\0S=r,T=d\0" };
        assert!(file[68..].starts_with(orientation.as_bytes()));
    }
}

#[test]
fn ktx_names_every_target_as_gl_does() {
    const RGB: u32 = 0x1907;
    const RGBA: u32 = 0x1908;
    for (source, target, internal_format, base_format) in [
        (98, Output::Astc, 0x93B0, RGBA),
        (99, Output::Astc, 0x93D0, RGBA),
        (95, Output::AstcHdr, 0x93B0, RGBA),
        (71, Output::Etc2, 0x9276, RGBA),
        (78, Output::Etc2, 0x9279, RGBA),
        (80, Output::Eac, 0x9270, 0x1903),
        (84, Output::Eac, 0x9273, 0x8227),
        (95, Output::Rgb9e5, 0x8C3D, RGB),
    ] {
        let source = dxgi(source);
        let (file, _) = convert(&source, &format!("--to ktx --target {target}"));
        let theirs = ktx::Ktx::new(&file[..]);
        assert_eq!(
            (theirs.gl_internal_format(), theirs.gl_base_internal_format()),
            (internal_format, base_format)
        );
        let upload = if target == Output::Rgb9e5 { (0x8C3E, 4, RGB) } else { (0, 1, 0) };
        assert_eq!((theirs.gl_type(), theirs.gl_type_size(), theirs.gl_format()), upload);
        assert!(theirs.textures().flatten().eq(&transcode_to(&Image::parse(&source).unwrap(), target)));
    }
}

#[test]
fn an_astc_file_holds_the_largest_level() {
    let source = Dds { width: 261, height: 6, mips: 3, ..DDS }.with(&noise(2048, 1));
    let (file, printed) = convert(&source, "--to astc");
    assert_eq!(file[..16], [0x13, 0xAB, 0xA1, 0x5C, 4, 4, 1, 5, 1, 0, 6, 0, 0, 1, 0, 0]);
    assert!(file[16..] == transcode_to(&Image::parse(&source).unwrap(), Output::Astc)[..66 * 2 * 16]);
    assert!(printed.contains("cannot hold mip levels"), "{printed}");
    assert!(!convert(&source, "--to astc --max-levels 1").1.contains("warning"));
    assert!(convert(&dxgi(95), "--to astc").1.contains("astc-hdr"));
}

#[test]
fn what_a_container_cannot_hold_is_refused_by_name() {
    let sandbox = Sandbox::new();
    let partial_cube = || Dds { caps2: 0x200 | 0x800 | 0x4000, ..DDS }.with(&[0; 64]);
    for (source, arguments, cause) in [
        (dxgi(80), "out.dds", "DDS cannot hold eac"),
        (dxgi(71), "out.dds --target etc2", "DDS cannot hold etc2"),
        (dxgi(95), "out.dds --target astc-hdr", "DDS cannot hold astc-hdr"),
        (shaped(3, 2, 1), "out.dds", "an array of volumes"),
        (partial_cube(), "out.dds", "missing faces"),
        (partial_cube(), "out.ktx", "missing faces"),
        (dxgi(83), "out.astc", "cannot hold eac"),
        (shaped(0, 0, 6), "out.astc", "a cube"),
        (shaped(0, 2, 1), "out.ASTC", "an array"),
    ] {
        sandbox.write("in", &source);
        let printed = sandbox.fails(&format!("transcode in -o {arguments}"), 1);
        assert!(printed.contains(cause) && sandbox.files("") == ["in"], "{arguments}: {printed}");
    }
}

#[test]
fn what_it_cannot_record_is_warned_of_by_name() {
    let key_values = &[("KTXorientation", "ru"), ("KTXswizzle", "ag01"), ("author", "x")];
    let source = Ktx { format: 138, premultiplied: true, key_values, ..KTX }.version_2(&[&noise(64, 1)]);
    let facts = ["sRGB", "orientation", "swizzle", "premultiplied", "key-value"];
    for (kind, lost) in
        [("ktx2", [0, 0, 0, 0, 0]), ("ktx", [0, 0, 1, 1, 0]), ("dds", [0, 1, 1, 0, 1]), ("astc", [1; 5])]
    {
        let (_, printed) = convert(&source, &format!("--to {kind}"));
        assert_eq!(facts.map(|fact| u8::from(printed.contains(fact))), lost, "{printed}");
    }
}

#[test]
fn ktx2_keeps_its_sources_primaries_depth_and_keys() {
    const DISPLAY_P3: u8 = 10;
    let key_values =
        &[("KTXorientation", "rdo"), ("KTXwriter", "another"), ("KTXwriterScParams", "-x"), ("author", "x")];
    let mut source = Ktx { format: 146, depth: 2, key_values, ..KTX }.version_2(&[&noise(128, 1)]);
    source[80 + 24 + 13] = DISPLAY_P3;
    let (file, printed) = convert(&source, "--to ktx2");
    let theirs = ktx2::Reader::new(file).unwrap();
    assert_eq!(theirs.basic_dfd().unwrap().color_primaries, Some(ktx2::ColorPrimaries::DISPLAYP3));
    let [orientation, writer, author] = Vec::from_iter(theirs.key_value_data())[..] else {
        panic!("not three keys")
    };
    assert_eq!([orientation, author], [("KTXorientation", &b"rdo\0"[..]), ("author", b"x\0")]);
    assert!(writer.1.starts_with(b"bcn") && !printed.contains("warning"), "{printed}");
    assert!(convert(&source, "--to ktx").1.contains("primaries"));
}
