//! The library's pictures. The tool's tests cover the rules.

use bcn_wgpu::picture::{self, PictureOptions, Rules};
use bcn_wgpu::{Error, Format, Image, PlaneIndex};
use image::{ColorType, ImageError};

use crate::builders::{DDS, Dds, KTX, Ktx};
use crate::{decode, noise, sample};

#[test]
fn a_plane_is_upright_in_the_type_that_suits_it() {
    let blocks = noise(32, 1);
    let stored = decode(&Image::parse(&DDS.with(&blocks)).unwrap());
    let file =
        Ktx { format: 0x83F1, key_values: &[("KTXorientation", "S=l,T=u")], ..KTX }.version_1(&[&blocks]);
    let picture =
        picture::decode(&Image::parse(&file).unwrap(), PlaneIndex::default(), PictureOptions::new()).unwrap();
    assert_eq!(picture.rotate180().as_bytes(), stored);

    let plain = PictureOptions::new();
    let cases = [
        (b"ATI1", plain, ColorType::L8),
        (b"ATI1", plain.precise(true), ColorType::L16),
        (b"BC5S", plain.precise(true), ColorType::Rgb16),
        (b"BC6H", plain, ColorType::Rgb8),
        (b"BC6H", plain.linear(true), ColorType::Rgb32F),
        (b"DXT5", plain.linear(true), ColorType::Rgba32F),
    ];
    for (four_cc, options, color) in cases {
        let file = Dds { four_cc: *four_cc, mips: 2, ..DDS }.with(&noise(80, 1));
        let (image, level) =
            (Image::parse(&file).unwrap(), |level| PlaneIndex { level, ..Default::default() });
        let picture = picture::decode(&image, level(1), options).unwrap();
        assert_eq!((picture.color(), picture.width()), (color, 4));
        assert!(matches!(picture::decode(&image, level(2), options), Err(Error::OutOfRange { .. })));
        assert!(matches!(Rules::of_image(&image, options).apply(vec![0; 7], 4), Err(Error::Mismatch { .. })));
    }
}

#[test]
fn the_image_crate_opens_all_three_containers() {
    picture::register_hooks();
    picture::register_hooks();
    assert_eq!(image::open(sample("postcard_bc3.dds")).unwrap().width(), 317);

    let blocks = noise(64, 1);
    let dds = Dds { four_cc: *b"BC7L", ..DDS }.with(&blocks);
    let expected = decode(&Image::parse(&dds).unwrap());
    for file in [
        dds.clone(),
        Ktx { format: 0x8E8C, ..KTX }.version_1(&[&blocks]),
        Ktx { format: 145, ..KTX }.version_2(&[&blocks]),
    ] {
        assert_eq!(image::load_from_memory(&file).unwrap().as_bytes(), expected);
    }
    assert!(image::load_from_memory(&dds[..150]).unwrap_err().to_string().contains("192 bytes needed"));
    assert!(matches!(
        image::load_from_memory(&Ktx { format: 157, ..KTX }.version_2(&[&blocks])),
        Err(ImageError::Unsupported(_))
    ));
}

#[test]
fn the_rgba8_output_has_the_colours_of_the_picture() {
    for format in [Format::Bc4Unorm, Format::Bc4Snorm, Format::Bc5Unorm, Format::Bc5Snorm] {
        let image = crate::noise_image(crate::flat(format, 256, 256), 1);
        let options = PictureOptions::new().normal_z(true);
        let picture =
            Rules::of_image(&image, options).apply(crate::decode(&image), 256).unwrap().into_rgba8();
        let texels =
            bcn_wgpu::reference::decode(&image, crate::DEFAULT.output(bcn_wgpu::Output::Rgba8)).unwrap();
        for (ours, theirs) in texels.chunks(4).zip(picture.chunks(4)) {
            // Z is taken from X and Y as they are stored here. Near the horizon, half a step in those moves it far.
            let slack = if format != Format::Bc5Snorm {
                0
            } else if theirs[2] < 192 {
                14
            } else {
                2
            };
            let is_near = ours[2].abs_diff(theirs[2]) <= slack;
            assert!(
                is_near && [0, 1, 3].iter().all(|&at| ours[at] == theirs[at]),
                "{format}: {ours:?}, not {theirs:?}"
            );
        }
    }
}
