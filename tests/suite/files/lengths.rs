//! Files whose length tells more than their header does.

use bcn_wgpu::{Error, FileLimits, Image, Shape, Warning};

use super::{parse, refusal};
use crate::builders::{DDS, Dds, KTX, Ktx, zlib, zstandard};
use crate::{blocks, noise};

const FOUR: Dds = Dds { width: 4, height: 4, ..DDS };
const GL_BC1: Ktx<'_> = Ktx { format: 0x83F1, ..KTX };

fn patched(mut file: Vec<u8>, offset: usize, bytes: &[u8]) -> Vec<u8> {
    file[offset..][..bytes.len()].copy_from_slice(bytes);
    file
}

fn warnings(image: &Image<'_>) -> String {
    image.metadata().warnings.iter().map(ToString::to_string).collect()
}

#[test]
fn a_cubes_flag_in_the_wrong_field_counts_where_the_faces_are_there() {
    let in_caps = |data: &[u8]| patched(FOUR.with(data), 108, &0x40_FE08u32.to_le_bytes());
    let under_dx10 =
        |layers, data: &[u8]| Dds { caps2: 0xFE00, dx10: Some([71, 3, 0, layers, 0]), ..FOUR }.with(data);
    let data = noise(96, 1);
    for (file, shape) in [
        (in_caps(&data[..48]), Shape::Cube),
        (under_dx10(1, &data[..48]), Shape::Cube),
        (under_dx10(6, &data[..48]), Shape::Cube),
        (under_dx10(2, &data), Shape::CubeArray(2)),
    ] {
        let image = parse(&file);
        assert_eq!(
            (image.layout().shape(), &image.metadata().warnings[..]),
            (shape, &[Warning::MisplacedCubeFlag][..])
        );
        assert!(file.ends_with(&blocks(&image)) && blocks(&image).len() >= 48);
    }
    for file in [in_caps(&data[..8]), under_dx10(1, &data[..47])] {
        assert_eq!(parse(&file).layout().shape(), Shape::D2);
    }
}

#[test]
fn a_trailer_that_could_hold_an_image_gets_a_warning() {
    for file in [DDS.with(&[0; 32]), GL_BC1.version_1(&[&[0; 32]])] {
        let with_trailer = |length| warnings(&parse(&[&file[..], &vec![0; length]].concat()));
        assert_eq!(with_trailer(31), "");
        assert!(with_trailer(64).starts_with("64 bytes are left over"));
    }
}

/// Each level of one 36x68 slice with rounded sizes, and as it should be read. A block holds its own place.
fn rounded_slice(level: usize, slice: u8) -> [Vec<u8>; 2] {
    let (stored, read) = (
        [[9, 17], [5, 9], [3, 5], [2, 3], [1, 2], [1, 1]],
        [[9, 17], [5, 9], [3, 5], [1, 2], [1, 1], [1, 1]],
    );
    [stored[level], read[level]].map(|[across, down]| {
        (0..down)
            .flat_map(|y| (0..across).flat_map(move |x| [x, y, level as u8, slice, 0, 0, 0, 0]))
            .collect()
    })
}

#[test]
fn rounded_levels_are_cut_to_size_in_every_shape() {
    let level = |level: usize, slices: u8, form: usize| {
        Vec::from_iter((0..slices).flat_map(|slice| rounded_slice(level, slice)[form].clone()))
    };
    let levels = |slices: &dyn Fn(usize) -> u8, form| {
        Vec::from_iter((0..6).map(|number| level(number, slices(number), form)))
    };
    let dds = Dds { width: 36, height: 68, mips: 6, ..DDS };
    let ktx = |header: Ktx<'_>, levels: Vec<Vec<u8>>| {
        Ktx { width: 36, height: 68, mips: 6, ..header }
            .version_1(&Vec::from_iter(levels.iter().map(Vec::as_slice)))
    };
    let volume = |level: usize| (32 >> level) as u8;
    let layers = Vec::from_iter(
        (0..2).flat_map(|layer| (0..6).flat_map(move |level| rounded_slice(level, layer)[0].clone())),
    );
    for (file, expected) in [
        (dds.with(&levels(&|_| 1, 0).concat()), levels(&|_| 1, 1)),
        (Dds { dx10: Some([71, 3, 0, 2, 0]), ..dds }.with(&layers), levels(&|_| 2, 1)),
        (Dds { caps2: 0x20_0000, depth: 32, ..dds }.with(&levels(&volume, 0).concat()), levels(&volume, 1)),
        (ktx(GL_BC1, levels(&|_| 1, 0)), levels(&|_| 1, 1)),
        (ktx(Ktx { layers: 2, ..GL_BC1 }, levels(&|_| 2, 0)), levels(&|_| 2, 1)),
        (ktx(Ktx { depth: 32, ..GL_BC1 }, levels(&volume, 0)), levels(&volume, 1)),
    ] {
        let image = parse(&file);
        assert!(
            Vec::from_iter(image.planes().flat_map(|(_, plane)| plane.bytes().to_vec())) == expected.concat(),
            "{image:?}"
        );
        assert_eq!(image.metadata().warnings, [Warning::RoundedLevels]);
    }
    let inexact = [dds.with(&levels(&|_| 1, 0).concat()), vec![0]].concat();
    assert_eq!(warnings(&parse(&inexact)), "");
}

#[test]
fn small_levels_that_are_texels_are_left_out() {
    // In BC3 that makes the file shorter, and in BC1 longer.
    for (four_cc, block_bytes) in [(*b"DXT1", 8), (*b"DXT5", 16)] {
        for (caps2, images) in [(0, 1), (0xFE00, 6)] {
            let chain = |image| [vec![image; 5 * block_bytes], vec![255; 20]].concat();
            let image = parse(
                &Dds { four_cc, caps2, mips: 4, ..DDS }.with(&Vec::from_iter((0..images).flat_map(chain))),
            );
            let firsts = image.planes().map(|(_, plane)| plane.bytes()[0]);
            assert!(firsts.eq((0..images).chain(0..images)), "{image:?}");
            assert!(matches!(
                image.metadata().warnings[..],
                [Warning::SmallLevelsAsTexels { stated: 4, found: 2, .. }]
            ));
        }
    }
    // A level of 2x2 is as long either way.
    assert_eq!(
        parse(&Dds { four_cc: *b"DXT5", mips: 3, ..DDS }.with(&[0; 96])).layout().mip_level_count(),
        3
    );
}

#[test]
fn a_level_that_is_said_to_be_too_long_is_read_with_a_warning() {
    let (data, ktx2) = (noise(32, 1), Ktx { format: 133, ..KTX });
    let padded = [&data[..], &[0; 12]].concat();
    for (file, images) in [
        (GL_BC1.version_1(&[&padded]), 1),
        (Ktx { faces: 6, ..GL_BC1 }.version_1(&[&padded.repeat(6)]), 6),
        (ktx2.version_2(&[&padded]), 1),
        (Ktx { scheme: 2, ..ktx2 }.version_2_stored(&[(zstandard(&data), 1 << 40)]), 1),
        (Ktx { scheme: 3, ..ktx2 }.version_2_stored(&[(zlib(&data), 44)]), 1),
    ] {
        let inflated = Image::inflate_file(&file, FileLimits::new()).unwrap();
        for image in [parse(&file), parse(&inflated)] {
            assert_eq!(blocks(&image), data.repeat(images));
            assert!(matches!(
                image.metadata().warnings[..],
                [Warning::LevelTooLong { level: 0, needed: 32, .. }]
            ));
        }
    }
}

#[test]
fn a_games_own_container_is_refused_by_name() {
    let marked = |length| patched(Dds { mips: 2, ..DDS }.with(&vec![0; length]), 124, b"FYRC");
    for (file, name) in [
        (patched(DDS.with(&[0; 64]), 36, b"ENF1"), "Enfusion"),
        (patched(DDS.with(&[]), 36, b"ENF1"), "Enfusion"),
        (marked(8), "CryEngine"),
        (b"BLP2\x01".to_vec(), "BLP"),
        (b"Hx\0J".to_vec(), "CRN"),
    ] {
        assert!(
            matches!(refusal(&file), Error::UnknownContainer { found, .. } if found.contains(name)),
            "{name}"
        );
    }
    assert_eq!(parse(&marked(40)).layout().mip_level_count(), 2);
}

#[test]
fn planes_are_limited_before_anything_is_inflated() {
    let file = |layers| {
        Ktx { format: 139, width: 1, height: 1, depth: 65536, layers, scheme: 2, ..KTX }.version_2(&[&[]])
    };
    assert!(matches!(refusal(&file(3)), Error::FileLimit { value: 196_608, limit: 131_072, .. }));
    assert!(matches!(refusal(&file(2)), Error::Malformed { .. }));
    let raised = Image::parse_with_limits(&file(3), FileLimits::new().max_layers(4096)).map(drop);
    assert!(matches!(raised, Err(Error::Malformed { .. })));
}
