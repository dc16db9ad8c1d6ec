use bcn_wgpu::Format::*;
use bcn_wgpu::{AlphaMode, Channel, ColorSpace, Error, Image, PlaneIndex, Shape, Warning};

use super::{parse, refusal};
use crate::builders::{DDS, Dds};
use crate::{blocks, noise};

fn dx10(fields: [u32; 5]) -> Dds {
    Dds { dx10: Some(fields), ..DDS }
}

/// With just the data that the header asks for.
fn read(header: Dds) -> Image<'static> {
    let length = parse(&header.with(&noise(4096, 1))).layout().compressed_bytes();
    parse(&header.with(&noise(length, 1)))
}

#[test]
fn every_dxgi_format() {
    let formats = [
        Bc1, Bc1, Bc1, Bc2, Bc2, Bc2, Bc3, Bc3, Bc3, Bc4Unorm, Bc4Unorm, Bc4Snorm, Bc5Unorm, Bc5Unorm,
        Bc5Snorm,
    ];
    let bptc = [Bc6hUfloat, Bc6hUfloat, Bc6hFloat, Bc7, Bc7, Bc7];
    for (code, format) in (70..).zip(formats).chain((94..).zip(bptc)) {
        let image = read(dx10([code, 3, 0, 1, 0]));
        assert_eq!(image.layout().format(), format);
        assert_eq!(image.metadata().color_space == ColorSpace::Srgb, [72, 75, 78, 99].contains(&code));
    }
}

#[test]
fn every_four_cc() {
    let table = [
        ("DXT1", Bc1),
        ("DXT2 DXT3", Bc2),
        ("DXT4 DXT5 RXGB A2D5 xGBR RxBG RBxG xRBG RGxB xGxR GXRB GRXB BRGX", Bc3),
        ("ATI1 BC4U", Bc4Unorm),
        ("BC4S", Bc4Snorm),
        ("ATI2 A2XY BC5U", Bc5Unorm),
        ("BC5S", Bc5Snorm),
        ("BC6H", Bc6hUfloat),
        ("BC7L BC7\0", Bc7),
    ];
    for (code, format) in
        table.into_iter().flat_map(|(codes, format)| codes.split(' ').map(move |code| (code, format)))
    {
        let image = read(Dds { four_cc: code.as_bytes().try_into().unwrap(), ..DDS });
        let metadata = image.metadata();
        assert_eq!(image.layout().format(), format, "{code}");
        assert_eq!(metadata.alpha_mode == AlphaMode::Premultiplied, ["DXT2", "DXT4"].contains(&code));
        assert_eq!(metadata.swizzle.map(|channels| channels[0]), (code == "RXGB").then_some(Channel::Alpha));
        assert_eq!(
            metadata.warnings.len(),
            usize::from(format == Bc3 && !["DXT4", "DXT5", "RXGB"].contains(&code))
        );
    }
}

#[test]
fn harmless_oddities_are_ignored() {
    for header in [
        Dds { size: 24, ..DDS },
        Dds { format_size: 0, ..DDS },
        Dds { format_size: 24, ..DDS },
        Dds { flags: 0, format_flags: 0, ..DDS },
        Dds { pitch: 12345, bits_and_masks: [32, 0xFF, 0xFF00, 0xFF_0000, 1], format_flags: 0x44, ..DDS },
        Dds { flags: 0x7F00_1007, format_flags: 0xC000_0004, ..DDS },
        Dds { depth: 5, ..DDS },
        Dds { mips: 0, ..DDS },
    ] {
        let image = read(header);
        assert_eq!((image.layout(), image.metadata()), (read(DDS).layout(), read(DDS).metadata()));
        assert_eq!(blocks(&image), noise(4096, 1)[..32]);
    }
    assert!(matches!(refusal(&Dds { size: 100, ..DDS }.with(&[0; 32])), Error::Malformed { .. }));
}

#[test]
fn nvtt_flags_and_alpha_modes_are_kept() {
    let nvtt = |format_flags| read(Dds { tag: *b"NVTT", format_flags, ..DDS }).metadata().clone();
    assert_eq!((nvtt(0x4000_0004).color_space, nvtt(0x4000_0004).normal_map), (ColorSpace::Srgb, false));
    assert_eq!((nvtt(0x8000_0004).color_space, nvtt(0x8000_0004).normal_map), (ColorSpace::Linear, true));
    let modes = [0, 1, 2, 3, 4].map(|mode| read(dx10([77, 3, 0, 1, mode])).metadata().alpha_mode);
    assert_eq!(
        modes,
        [
            AlphaMode::Straight,
            AlphaMode::Straight,
            AlphaMode::Premultiplied,
            AlphaMode::Opaque,
            AlphaMode::Custom
        ]
    );
}

#[test]
fn mip_counts_are_believed_without_their_flag_up_to_a_full_chain() {
    assert_eq!(read(Dds { mips: 3, ..DDS }).layout().mip_level_count(), 3);
    let image = read(Dds { mips: 99, ..DDS });
    assert_eq!(image.layout().mip_level_count(), 4);
    assert!(matches!(
        image.metadata().warnings[..],
        [Warning::TooManyLevels { stated: 99, possible: 4, .. }]
    ));
}

#[test]
fn one_image_that_ends_early_keeps_its_complete_levels() {
    let volume = Dds { mips: 4, depth: 2, caps2: 0x20_0000, ..DDS };
    for (header, length) in [(Dds { mips: 4, ..DDS }, 32 + 8 + 2 + 1), (volume, 64 + 8 + 7)] {
        let image = parse(&header.with(&noise(length, 1)));
        assert_eq!(image.layout().mip_level_count(), 2);
        assert!(matches!(
            image.metadata().warnings[..],
            [Warning::MissingLevels { stated: 4, found: 2, .. }]
        ));
    }
}

#[test]
fn anything_else_that_ends_early_names_the_bytes_needed_and_found() {
    let cases = [
        (Dds { mips: 4, ..DDS }, 31, 128 + 32),
        (Dds { mips: 2, ..dx10([71, 3, 0, 2, 0]) }, 79, 148 + 80),
        (Dds { caps2: 0xFE00, ..DDS }, 191, 128 + 192),
        // Six real cubes, and not one whose faces were counted.
        (dx10([71, 3, 4, 6, 0]), 1000, 148 + 1152),
    ];
    for (header, length, expected) in cases {
        let file = header.with(&noise(length, 1));
        let error = refusal(&file);
        assert!(
            matches!(error, Error::TooShort { needed, found, .. } if (needed, found) == (expected, file.len() as u64)),
            "{error}"
        );
    }
}

#[test]
fn dx10_shapes() {
    let shape = |fields| read(Dds { depth: 3, ..dx10(fields) }).layout().shape();
    assert_eq!(shape([71, 3, 0, 0, 0]), Shape::D2);
    assert_eq!(shape([71, 0, 0, 1, 0]), Shape::D2);
    assert_eq!(shape([71, 3, 0, 4, 0]), Shape::D2Array(4));
    assert_eq!(shape([71, 3, 4, 0, 0]), Shape::Cube);
    assert_eq!(shape([71, 3, 4, 6, 0]), Shape::CubeArray(6));
    assert_eq!(shape([71, 4, 0, 7, 0]), Shape::D3(3));
    assert_eq!(read(dx10([71, 2, 0, 1, 0])).layout().height(), 1);
}

#[test]
fn an_array_size_that_counts_faces_is_divided() {
    for (stated, shape) in [(6, Shape::Cube), (12, Shape::CubeArray(2)), (2400, Shape::CubeArray(400))] {
        let image = parse(&dx10([71, 3, 4, stated, 0]).with(&noise(u64::from(stated) * 32, 1)));
        assert_eq!(image.layout().shape(), shape);
        assert!(matches!(image.metadata().warnings[..], [Warning::ArraySizeCountsFaces { .. }]));
    }
}

#[test]
fn either_flag_makes_an_old_style_volume() {
    for (flags, caps2) in [(0x80_1007, 0), (0x1007, 0x20_0000), (0x80_1007, 0x20_0000)] {
        assert_eq!(read(Dds { flags, caps2, depth: 3, ..DDS }).layout().shape(), Shape::D3(3));
    }
}

#[test]
fn a_partial_cube_keeps_each_face_under_its_name() {
    let data = noise(64, 1);
    let image = parse(&Dds { caps2: 0x200 | 0x800 | 0x4000, ..DDS }.with(&data));
    assert_eq!(image.layout().faces().collect::<Vec<_>>(), [1, 4]);
    let face = |face| image.plane(PlaneIndex { face, ..PlaneIndex::default() });
    assert_eq!(blocks(&face(4).unwrap().into()), data[32..]);
    assert!(face(0).is_err());
}

#[test]
fn each_layer_is_stored_with_its_levels_and_borrowed() {
    let data = noise(80, 1);
    let file = Dds { mips: 2, ..dx10([71, 3, 0, 2, 0]) }.with(&data);
    let image = Image::parse(&file).unwrap();
    assert_eq!(blocks(&image), [&data[..32], &data[40..72], &data[32..40], &data[72..]].concat());
    assert_eq!(
        image.plane(PlaneIndex::default()).unwrap().block_rows().next().unwrap().as_ptr(),
        file[148..].as_ptr()
    );
}
