use bcn_wgpu::Format::*;
use bcn_wgpu::{AlphaMode, Channel, ColorSpace, Error, Shape, Warning};

use super::{parse, refusal};
use crate::builders::{KTX, Ktx, zlib, zstandard, zstandard_bomb};
use crate::{blocks, noise};

const GL_BC1: Ktx<'_> = Ktx { format: 0x83F1, ..KTX };
const VK_BC1: Ktx<'_> = Ktx { format: 133, ..KTX };

#[test]
fn every_gl_format() {
    let s3tc = [Bc1Rgb, Bc1, Bc2, Bc3];
    let ramps = [Bc4Unorm, Bc4Snorm, Bc5Unorm, Bc5Snorm];
    for (first, formats) in [
        (0x83F0, s3tc),
        (0x8C4C, s3tc),
        (0x8DBB, ramps),
        (0x8C70, ramps),
        (0x8E8C, [Bc7, Bc7, Bc6hFloat, Bc6hUfloat]),
    ] {
        for (code, format) in (first..).zip(formats) {
            let image = parse(
                &Ktx { format: code, ..KTX }.version_1(&[&noise(4 * u64::from(format.block_bytes()), 1)]),
            );
            assert_eq!(image.layout().format(), format);
            assert_eq!(image.metadata().color_space == ColorSpace::Srgb, first == 0x8C4C || code == 0x8E8D);
        }
    }
}

#[test]
fn every_vulkan_format_wins_over_the_descriptor() {
    let formats = [
        Bc1Rgb, Bc1Rgb, Bc1, Bc1, Bc2, Bc2, Bc3, Bc3, Bc4Unorm, Bc4Snorm, Bc5Unorm, Bc5Snorm, Bc6hUfloat,
        Bc6hFloat, Bc7, Bc7,
    ];
    for (code, format) in (131..).zip(formats) {
        let image = parse(
            &Ktx { format: code, color_model: 166, ..KTX }
                .version_2(&[&noise(4 * u64::from(format.block_bytes()), 1)]),
        );
        assert_eq!(image.layout().format(), format);
        assert_eq!(
            image.metadata().color_space == ColorSpace::Srgb,
            [132, 134, 136, 138, 146].contains(&code)
        );
    }
}

#[test]
fn every_shape_in_every_encoding() {
    // Depth, layers and faces; the planes in each of two levels.
    let shapes = [
        ([0, 0, 0], [1, 1], Shape::D2),
        ([0, 3, 1], [3, 3], Shape::D2Array(3)),
        ([0, 0, 6], [6, 6], Shape::Cube),
        ([0, 2, 6], [12, 12], Shape::CubeArray(2)),
        ([5, 0, 1], [5, 2], Shape::D3(5)),
        ([2, 3, 1], [6, 3], Shape::D3Array { depth: 2, layers: 3 }),
    ];
    for ([depth, layers, faces], [large, small], shape) in shapes {
        let levels = [&noise(32 * large, 1)[..], &noise(8 * small, 2)];
        let header = Ktx { depth, layers, faces, mips: 2, ..KTX };
        let version_1 =
            [false, true].map(|big_endian| Ktx { format: 0x83F1, big_endian, ..header }.version_1(&levels));
        let version_2 = [0, 2, 3].map(|scheme| Ktx { format: 133, scheme, ..header }.version_2(&levels));
        for file in version_1.iter().chain(&version_2) {
            let image = parse(file);
            assert_eq!((image.layout().shape(), blocks(&image)), (shape, levels.concat()));
            assert!(matches!(refusal(&file[..file.len() - 1]), Error::TooShort { .. }));
        }
    }
}

#[test]
fn counts_of_zero_mean_one_and_a_depth_of_one_is_2d() {
    let layout =
        parse(&Ktx { height: 0, depth: 1, faces: 0, mips: 0, ..GL_BC1 }.version_1(&[&[0; 16]])).layout();
    assert_eq!((layout.height(), layout.shape(), layout.mip_level_count()), (1, Shape::D2, 1));
    assert!(matches!(refusal(&Ktx { faces: 3, ..GL_BC1 }.version_1(&[&[0; 96]])), Error::Malformed { .. }));
}

#[test]
fn orientation_is_read_under_both_spellings() {
    for (key, big_endian) in [("KTXorientation", false), ("KTXOrientation", true)] {
        for (value, expected) in
            [("S=r,T=d", (false, false)), ("S=r,T=u", (true, false)), ("S=l,T=d,R=i", (false, true))]
        {
            let image = parse(
                &Ktx { key_values: &[("writer", "u"), (key, value)], big_endian, ..GL_BC1 }
                    .version_1(&[&[0; 32]]),
            );
            assert_eq!((image.metadata().bottom_up, image.metadata().right_to_left), expected);
        }
    }
}

#[test]
fn ktx2_keeps_orientation_swizzle_and_premultiplication() {
    let key_values = &[("KTXorientation", "ru"), ("KTXswizzle", "ga01")];
    let image = parse(&Ktx { key_values, premultiplied: true, ..VK_BC1 }.version_2(&[&[0; 32]]));
    let metadata = image.metadata();
    assert_eq!((metadata.bottom_up, metadata.alpha_mode), (true, AlphaMode::Premultiplied));
    assert_eq!(metadata.swizzle, Some([Channel::Green, Channel::Alpha, Channel::Zero, Channel::One]));

    let damaged = parse(&Ktx { key_values: &[("KTXswizzle", "xyz")], ..VK_BC1 }.version_2(&[&[0; 32]]));
    assert!(matches!(damaged.metadata().warnings[..], [Warning::BadKeyValue { .. }]));
}

#[test]
fn a_level_must_inflate_to_exactly_its_size() {
    let reason = |scheme, stream: Vec<u8>, stated| {
        refusal(&Ktx { scheme, ..VK_BC1 }.version_2_stored(&[(stream, stated)])).to_string()
    };
    for (scheme, compress) in [(2, zstandard as fn(&[u8]) -> Vec<u8>), (3, zlib)] {
        assert!(reason(scheme, compress(&[0; 33]), 32).contains("inflates past"));
        assert!(reason(scheme, compress(&[0; 33]), 1 << 40).contains("inflates past"));
        assert!(reason(scheme, compress(&[0; 31]), 32).contains("needs 32"));
        assert!(reason(scheme, vec![1; 20], 32).contains("not a valid"));
    }
    assert!(reason(2, zstandard_bomb(100_000), 32).contains("inflates past"));
    assert!(reason(7, vec![0; 32], 32).contains("scheme 7"));
}

#[test]
fn a_zstandard_level_can_have_several_frames_and_its_checksum_counts() {
    let data = noise(32, 1);
    let file = |stream| Ktx { scheme: 2, ..VK_BC1 }.version_2_stored(&[(stream, 32)]);
    assert_eq!(blocks(&parse(&file([zstandard(&data[..10]), zstandard(&data[10..])].concat()))), data);
    let mut damaged = zstandard(&data);
    damaged[20] ^= 1;
    assert!(refusal(&file(damaged)).to_string().contains("checksum"));
}

#[test]
fn skippable_zstandard_frames_are_skipped_and_a_large_window_does_no_harm() {
    let data = noise(32, 1);
    let file = |stream| Ktx { scheme: 2, ..VK_BC1 }.version_2_stored(&[(stream, 32)]);
    let skippable = |kind: u8| vec![0x50 + kind, 0x2A, 0x4D, 0x18, 3, 0, 0, 0, 1, 2, 3];
    let frames = [skippable(0), zstandard(&data[..10]), skippable(15), zstandard(&data[10..]), skippable(1)];
    assert_eq!(blocks(&parse(&file(frames.concat()))), data);
    assert!(refusal(&file(skippable(0)[..10].to_vec())).to_string().contains("not a valid"));

    // One raw block, under a window of 2 GiB.
    let honest = [&[0x28, 0xB5, 0x2F, 0xFD, 0, 21 << 3, 1, 1, 0][..], &data].concat();
    assert_eq!(blocks(&parse(&file(honest))), data);
}
