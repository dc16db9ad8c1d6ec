//! Seeded property tests of layouts, and of files that are cut or mutated.

#[path = "../support/consistency.rs"]
mod consistency;

use std::collections::HashSet;
use std::mem::discriminant;

use bcn_wgpu::{Error, Format, Image, Layout, Packing, Shape};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use wgpu::util::TextureDataOrder;

use crate::builders::{DDS, Dds, KTX, Ktx};
use crate::{DEFAULT, noise};
use consistency::check_file;

/// One small file of each kind. They seed the fuzzer too.
fn files() -> Vec<Vec<u8>> {
    let data = noise(4096, 1);
    let key_values = &[("KTXorientation", "ru"), ("KTXswizzle", "bgra")];
    let cube = [&data[..384], &data[..96]];
    let mut files = vec![
        Dds { mips: 4, ..DDS }.with(&data[..56]),
        Dds { caps2: 0x2600, four_cc: *b"BC5S", ..DDS }.with(&data[..128]),
        Dds { dx10: Some([98, 3, 4, 2, 2]), mips: 2, ..DDS }.with(&data[..960]),
        Dds { dx10: Some([96, 4, 0, 1, 0]), depth: 3, mips: 2, ..DDS }.with(&data[..208]),
        Ktx { format: 0x8E8C, faces: 6, mips: 2, key_values, ..KTX }.version_1(&cube),
        Ktx { format: 0x83F3, layers: 6, mips: 2, big_endian: true, ..KTX }.version_1(&cube),
    ];
    let repetitive = [&data[..48].repeat(8)[..], &data[..16].repeat(6)];
    files.extend([0, 2, 3].map(|scheme| {
        Ktx { format: 143, faces: 6, mips: 2, key_values, scheme, ..KTX }.version_2(&repetitive)
    }));
    files.extend(repaired_files());
    files
}

/// A repair needs an exact length, which mutation would seldom find.
fn repaired_files() -> [Vec<u8>; 8] {
    let data = noise(1024, 1);
    let (uneven, bc1) = (Dds { width: 9, height: 17, mips: 2, ..DDS }, Ktx { format: 0x83F1, ..KTX });
    let files = [
        // Too many levels, and too few.
        Dds { mips: 6, caps2: 0xFE00, ..DDS }.with(&data[..432]),
        Dds { mips: 4, caps2: 0xFE00, ..DDS }.with(&data[..240]),
        // A count of faces, and a cube's flag in the wrong field.
        Dds { dx10: Some([71, 3, 4, 12, 0]), ..DDS }.with(&data[..384]),
        Dds { dx10: Some([71, 3, 0, 1, 0]), caps2: 0xFE00, ..DDS }.with(&data[..192]),
        // Small levels as texels, rounded levels, and a level that is too long.
        Dds { mips: 4, ..DDS }.with(&data[..60]),
        uneven.with(&data[..168]),
        Ktx { width: 9, height: 17, mips: 2, ..bc1 }.version_1(&[&data[..120], &data[..48]]),
        bc1.version_1(&[&data[..88]]),
    ];
    let kind_of_warning = |file: &Vec<u8>| discriminant(&Image::parse(file).unwrap().metadata().warnings[0]);
    assert_eq!(files.iter().map(kind_of_warning).collect::<HashSet<_>>().len(), 7);
    files
}

/// Seeds for the fuzzer, in formats that only the tool reads.
fn files_for_the_tool() -> Vec<Vec<u8>> {
    let data = noise(1200, 1);
    let masked = |format_flags, bits_and_masks| Dds {
        width: 3,
        height: 3,
        pitch: 12,
        four_cc: [0; 4],
        format_flags,
        bits_and_masks,
        ..DDS
    };
    let mut files = vec![
        masked(0x40, [24, 0xFF, 0xFF00, 0xFF_0000, 0]).with(&data[..36]),
        masked(0x2_0001, [16, 0xFF, 0, 0, 0xFF00]).with(&data[..18]),
        masked(0x4_0000, [16, 0x1F, 0x3E0, 0xFC00, 0]).with(&data[..18]),
        masked(0x20, [8, 0, 0, 0, 0]).with(&data[..1033]),
        Ktx { format: 0x9278, ..KTX }.version_1(&[&data[..64]]),
        [&b"\x13\xAB\xA1\x5C\x04\x04\x01\x04\0\0\x04\0\0\x01\0\0"[..], &data[..16]].concat(),
    ];
    files.extend(
        [2, 12, 67, 103, 107, 134]
            .map(|format| Dds { dx10: Some([format, 3, 0, 1, 0]), ..DDS }.with(&data[..1024])),
    );
    files
}

#[test]
fn every_cut_of_a_file_gives_an_error_or_a_consistent_texture() {
    for file in &files() {
        assert!(Image::parse(file).is_ok());
        (0..=file.len()).for_each(|length| check_file(&file[..length]));
    }
    let Some(folder) = std::env::var_os("BCN_FUZZ_SEEDS") else { return };
    for (number, file) in files().into_iter().chain(files_for_the_tool()).enumerate() {
        std::fs::write(std::path::Path::new(&folder).join(format!("built-{number}")), file).unwrap();
    }
}

fn any_shape(count: impl Strategy<Value = u32> + Clone + 'static) -> impl Strategy<Value = Shape> {
    prop_oneof![
        Just(Shape::D2),
        Just(Shape::Cube),
        any::<[bool; 6]>().prop_map(Shape::PartialCube),
        count.clone().prop_map(Shape::D2Array),
        count.clone().prop_map(Shape::CubeArray),
        count.clone().prop_map(Shape::D3),
        (count.clone(), count).prop_map(|(depth, layers)| Shape::D3Array { depth, layers }),
    ]
}

fn small_layout() -> impl Strategy<Value = Layout> {
    let parts = (select(Format::ALL), 1u32..40, 1u32..40, any_shape(1u32..5), 1u32..7);
    parts.prop_filter_map("a valid layout", |(format, width, height, shape, levels)| {
        Layout::new(format, width, height, shape, levels)
            .or_else(|_| Layout::new(format, width, width, shape, 1))
            .ok()
    })
}

fn edgy() -> BoxedStrategy<u32> {
    prop_oneof![
        0u32..20,
        (0..32u32, 0..3u32).prop_map(|(bit, offset)| (1 << bit) + offset - 1),
        Just(u32::MAX),
        any::<u32>()
    ]
    .boxed()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_mutated_file_gives_an_error_or_a_consistent_texture(
        mut file in select(files()),
        fields in prop::collection::vec((1usize..37, edgy()), 0..3),
        bytes in prop::collection::vec((any::<Index>(), any::<u8>()), 0..3),
    ) {
        for (word, value) in fields {
            file[4 * word..][..4].copy_from_slice(&value.to_le_bytes());
        }
        for (at, value) in bytes {
            *at.get_mut(&mut file) = value;
        }
        check_file(&file);
    }

    #[test]
    fn no_size_overflows(width in edgy(), height in edgy(), shape in any_shape(edgy()), levels in 0u32..34, pitch in edgy()) {
        if let Ok(layout) = Layout::new(Format::Bc6hFloat, width, height, shape, levels) {
            prop_assert!(layout.compressed_bytes() >= 16 && layout.decoded_bytes(DEFAULT) <= 8 * layout.compressed_bytes());
            for packing in [Packing::new().bytes_per_row(pitch), Packing::new().row_alignment(pitch)] {
                prop_assert!(Image::from_blocks(&[0; 15], layout, packing).is_err());
            }
        }
    }

    /// Lays the rows out by walking through them in storage order, which the library never does.
    #[test]
    fn every_row_is_found_in_any_packing(layout in small_layout(), by_level: bool, offset in 0usize..99, alignment in 1usize..70) {
        let images = layout.layer_count() * layout.face_count();
        let mut order: Vec<_> = (0..layout.mip_level_count()).flat_map(|level| (0..images).map(move |image| (level, image))).collect();
        if !by_level {
            order.sort_by_key(|&(level, image)| (image, level));
        }
        let (mut rows, mut position) = (Vec::new(), offset);
        for (level, image) in order {
            let [width, height, depth] = layout.level_size(level);
            let length = (width.div_ceil(4) * layout.format().block_bytes()) as usize;
            for _ in 0..height.div_ceil(4) * depth {
                rows.push((level, image, position, position + length));
                position += length.next_multiple_of(alignment);
            }
        }
        let data = noise(rows.last().unwrap().3 as u64, 1);
        rows.sort();

        let order = if by_level { TextureDataOrder::MipMajor } else { TextureDataOrder::LayerMajor };
        let packing = Packing::new().order(order).offset(offset as u64).row_alignment(alignment as u32);
        let image = Image::from_blocks(&data, layout, packing).unwrap();
        prop_assert!(image.planes().flat_map(|(_, plane)| plane.block_rows()).eq(rows.iter().map(|row| &data[row.2..row.3])));
        let is_too_short = matches!(Image::from_blocks(&data[1..], layout, packing), Err(Error::TooShort { .. }));
        prop_assert!(is_too_short);
    }
}
