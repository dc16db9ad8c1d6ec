use bcn_wgpu::{Error, FileLimits, Format, Image, Layout, Packing, Shape};

use super::refusal;
use crate::builders::{DDS, Dds, KTX, Ktx};

#[test]
fn other_formats_are_named() {
    let cases = [
        (Dds { dx10: Some([134, 3, 0, 1, 0]), ..DDS }.with(&[]), "ASTC 4x4"),
        (Dds { dx10: Some([28, 3, 0, 1, 0]), ..DDS }.with(&[]), "uncompressed RGBA8"),
        (
            Dds { four_cc: [0; 4], format_flags: 0x41, bits_and_masks: [32, 0xFF, 0, 0, 0], ..DDS }.with(&[]),
            "uncompressed RGBA8",
        ),
        (Dds { four_cc: *b"\x1B[2J", ..DDS }.with(&[]), "\\x1b[2J"),
        (Ktx { format: 0x9274, ..KTX }.version_1(&[]), "ETC2"),
        (Ktx { format: 0x93B7, ..KTX }.version_1(&[]), "ASTC 8x8"),
        (Ktx { format: 184, ..KTX }.version_2(&[]), "ASTC 12x12"),
        (Ktx { color_model: 166, ..KTX }.version_2(&[]), "Basis Universal UASTC"),
        (Ktx { color_model: 163, scheme: 1, ..KTX }.version_2(&[]), "Basis Universal ETC1S"),
        (b"\x89PNG\r\n\x1A\n".to_vec(), "a PNG image"),
        (b"version https://git-lfs.github.com/spec/v1\n".to_vec(), "a Git LFS pointer"),
        (Vec::new(), "an empty file"),
    ];
    for (file, name) in cases {
        let message = refusal(&file).to_string();
        assert!(message.contains(name) && message.contains("only BC1-BC7"), "{message}");
        let says_so = matches!(refusal(&file), Error::UnsupportedFormat { is_uncompressed: true, .. });
        assert_eq!(says_so, name.starts_with("uncompressed"));
    }
}

#[test]
fn the_smaller_readers_say_what_they_leave_out() {
    let (blocks, limits) = (&[7; 32][..], FileLimits::new());
    let files = [
        DDS.with(blocks),
        Ktx { format: 0x83F1, ..KTX }.version_1(&[blocks]),
        Ktx { format: 133, ..KTX }.version_2(&[blocks]),
        Ktx { format: 133, scheme: 2, ..KTX }.version_2(&[blocks]),
    ];
    for (number, file) in files.iter().enumerate() {
        let inflated = Image::inflate_file(file, limits).unwrap();
        assert_eq!([Image::is_supercompressed(&file[..48]), *inflated != **file], [number == 3; 2]);
        for (result, is_read, cause) in [
            (Image::parse(file), true, ""),
            (Image::parse_without_inflating(&inflated, limits), true, ""),
            (Image::parse_dds(file, limits), number == 0, "reads only DDS"),
            (Image::parse_without_inflating(file, limits), number < 3, "supercompressed"),
        ] {
            match result {
                Ok(image) => assert!(is_read && crate::blocks(&image) == blocks),
                Err(error) => assert!(!is_read && error.to_string().contains(cause), "{error}"),
            }
        }
    }
    assert!(matches!(Image::parse_dds(b"\x89PNG", limits), Err(Error::UnknownContainer { .. })));
}

#[test]
fn the_signatures_tell_bc_files_as_the_readers_do() {
    let (signatures, blocks) = (Image::signatures(), &[0; 64][..]);
    let four_ccs = [b"DXT1", b"DXT6", b"BC7\0", b"BC7X", b"xGxR", b"RXGB", b"ETC2"];
    let mut files = Vec::from(four_ccs.map(|four_cc| Dds { four_cc: *four_cc, ..DDS }.with(blocks)));
    for code in 0..200 {
        files.push(Dds { dx10: Some([code, 3, 0, 1, 0]), ..DDS }.with(blocks));
        files.push(Ktx { format: code, ..KTX }.version_2(&[blocks]));
    }
    for (format, big_endian) in (0x83E0..0x8EA0).flat_map(|code| [(code, false), (code, true)]) {
        files.push(Ktx { format, big_endian, ..KTX }.version_1(&[blocks]));
    }
    for file in files {
        let has = |(offset, bytes): &(usize, Vec<u8>)| file.get(*offset..offset + bytes.len()) == Some(bytes);
        let result = Image::parse(&file);
        assert_eq!(signatures.iter().any(|fields| fields.iter().all(has)), result.is_ok(), "{result:?}");
    }
}

#[test]
fn headers_past_the_limits_are_refused() {
    let bc7 = Ktx { format: 145, scheme: 2, ..KTX };
    let cases = [
        (Dds { width: 65537, ..DDS }.with(&[]), 65536),
        (Dds { dx10: Some([71, 3, 0, 2049, 0]), ..DDS }.with(&[]), 2048),
        (Ktx { format: 0x83F1, depth: 65537, ..KTX }.version_1(&[]), 65536),
        (Ktx { width: 65536, height: 16385, ..bc7 }.version_2(&[&[]]), 4 << 30),
    ];
    for (file, expected) in cases {
        assert!(matches!(refusal(&file), Error::FileLimit { limit, .. } if limit == expected));
    }
}

#[test]
fn limits_are_adjustable() {
    let wide = Dds { width: 65540, height: 4, ..DDS }.with(&vec![0; 65540 * 2]);
    assert!(Image::parse_with_limits(&wide, FileLimits::new().max_side(65540)).is_ok());
    let small = DDS.with(&[0; 32]);
    let fits = |limits| Image::parse_with_limits(&small, limits).is_ok();
    assert!(fits(FileLimits::new().max_side(8).max_layers(1).max_decoded_bytes(256)));
    assert!(!fits(FileLimits::new().max_decoded_bytes(255)) && !fits(FileLimits::new().max_layers(0)));
}

#[test]
fn impossible_descriptions_are_refused() {
    for (width, height, shape, levels) in [
        (0, 4, Shape::D2, 1),
        (4, 4, Shape::D2, 0),
        (4, 4, Shape::D2, 4),
        (4, 4, Shape::D2Array(0), 1),
        (4, 4, Shape::PartialCube([false; 6]), 1),
        (4, 8, Shape::Cube, 1),
        (4, 4, Shape::CubeArray(u32::MAX), 1),
        (u32::MAX, u32::MAX, Shape::D3(u32::MAX), 1),
    ] {
        assert!(matches!(
            Layout::new(Format::Bc7, width, height, shape, levels),
            Err(Error::InvalidLayout { .. })
        ));
    }
    let bare = |packing| Image::from_blocks(&[0; 64], crate::flat(Format::Bc7, 8, 8), packing).map(drop);
    assert!(matches!(bare(Packing::new().offset(1)), Err(Error::TooShort { needed: 65, found: 64, .. })));
    assert!(matches!(bare(Packing::new().offset(u64::MAX)), Err(Error::TooShort { .. })));
    assert!(matches!(bare(Packing::new().bytes_per_row(31)), Err(Error::InvalidLayout { .. })));
    assert!(matches!(bare(Packing::new().row_alignment(0)), Err(Error::InvalidLayout { .. })));
}
