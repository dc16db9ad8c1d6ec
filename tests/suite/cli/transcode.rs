//! `bcn transcode`, with its files read by the `ktx2` crate and its blocks by astcenc.

use std::collections::BTreeMap;

use bcn_wgpu::{Image, Output};
use ktx2::{Format, Reader, TransferFunction, dfd};

use super::Sandbox;
use crate::builders::{DDS, Dds, KTX, Ktx};
use crate::transcode::{eac, etc2, hdr, psnr, round_trip, transcode_to};
use crate::{decode, noise, sample};

fn convert(file: &[u8]) -> (Reader<Vec<u8>>, String) {
    convert_to(file, Output::Astc)
}

/// Checks what holds for every output, and returns it with standard error.
fn convert_to(file: &[u8], target: Output) -> (Reader<Vec<u8>>, String) {
    let sandbox = Sandbox::new();
    sandbox.write("in", file);
    let run = sandbox.ok(&format!("transcode in -o out.ktx2 --target {target}"));
    let reader = Reader::new(sandbox.read("out.ktx2")).unwrap();
    let (header, image) = (reader.header(), Image::parse(file).unwrap());
    let layout = image.layout();

    assert_eq!(
        (header.pixel_width, header.pixel_height, header.level_count, header.supercompression_scheme),
        (layout.width(), layout.height(), layout.mip_level_count(), None)
    );
    let (mut descriptor, type_size) = dfd::Basic::from_format(header.format.unwrap()).unwrap();
    descriptor.flags = reader.basic_dfd().unwrap().flags;
    assert_eq!((reader.basic_dfd(), header.type_size), (Some(&descriptor), type_size));

    // Aligned, smallest first, and without gaps.
    let mut end = reader.data().len();
    for (number, level) in (0..).zip(reader.levels()) {
        let planes = image.planes().filter(|(index, _)| index.level == number);
        assert!(
            level.data
                == planes.flat_map(|(_, plane)| transcode_to(&plane.into(), target)).collect::<Vec<_>>()
        );
        let offset = level.data.as_ptr().addr() - reader.data().as_ptr().addr();
        assert_eq!((offset % usize::from(descriptor.bytes_planes[0]), offset + level.data.len()), (0, end));
        assert_eq!(level.uncompressed_byte_length, level.data.len() as u64);
        end = offset;
    }
    assert!(reader.key_value_data().map(|(key, _)| key).is_sorted() && reader.writer().is_some());
    (reader, run.stderr)
}

fn key_values(reader: &Reader<Vec<u8>>) -> BTreeMap<&str, &[u8]> {
    reader.key_value_data().filter(|(key, _)| *key != "KTXwriter").collect()
}

fn stated_psnr(printed: &str) -> f64 {
    printed.split_whitespace().nth_back(1).unwrap().parse().unwrap()
}

#[test]
fn the_sizes_and_the_psnr_are_printed() {
    for (name, format) in [("emblem_bc7.dds", "bc7"), ("postcard_bc3.dds", "bc3")] {
        let file = std::fs::read(sample(name)).unwrap();
        let (_, printed) = convert(&file);
        let image = Image::parse(&file).unwrap();
        let bytes = image.layout().compressed_bytes();
        assert!(
            printed.contains(&format!("in: {bytes} bytes of {format} to {bytes} bytes of astc")),
            "{printed}"
        );

        let texels: Vec<u8> = image.planes().flat_map(|(_, plane)| round_trip(&plane.into())).collect();
        let measured = psnr(&decode(&image), &texels);
        assert!((stated_psnr(&printed) - measured).abs() < 0.3, "{printed}, and astcenc measures {measured}");
    }
    assert!(convert(&DDS.with(&[0; 32])).1.contains("PSNR infinite"));
}

#[test]
fn the_psnr_of_the_other_targets_is_that_of_their_quality_tests() {
    let blocks = noise(1 << 12, 1);
    let column = |dxgi_format| {
        Dds { width: 4, height: 1 << 10, dx10: Some([dxgi_format, 3, 0, 1, 0]), ..DDS }.with(&blocks)
    };
    for (dxgi_format, signed) in [(83, false), (84, true)] {
        let [exact, transcoded] = eac::ramps(&blocks, signed);
        let (_, printed) = convert_to(&column(dxgi_format), Output::Eac);
        assert!((stated_psnr(&printed) - eac::psnr(&exact, &transcoded)).abs() < 0.1, "{printed}");
    }
    for (file, target) in [(column(95), Output::Rgb9e5), (column(96), Output::AstcHdr)] {
        let error = hdr::error_of(&Image::parse(&file).unwrap(), target);
        let (_, printed) = convert_to(&file, target);
        assert!(
            (stated_psnr(&printed) - 20.0 * (f64::from(0x7BFF) / error).log10()).abs() < 0.1,
            "{printed}"
        );
    }
}

#[test]
fn every_shape_keeps_its_levels_and_layers() {
    let data = noise(1 << 16, 1);
    let ktx = |depth, layers, faces| {
        Ktx { format: 145, depth, layers, faces, mips: 4, ..KTX }.version_2(&[&data[..]; 4])
    };
    for counts @ (depth, layers, faces) in
        [(0, 0, 1), (0, 1, 1), (0, 3, 1), (0, 0, 6), (0, 2, 6), (5, 0, 1), (3, 2, 1)]
    {
        let (reader, _) = convert(&ktx(depth, layers, faces));
        let header = reader.header();
        assert_eq!((header.pixel_depth, header.layer_count, header.face_count), counts);
        assert_eq!(key_values(&reader)["KTXorientation"], if depth > 0 { &b"rdi\0"[..] } else { b"rd\0" });
    }

    let (partial_cube, _) = convert(&Dds { caps2: 0x200 | 0x800 | 0x4000, mips: 2, ..DDS }.with(&data));
    assert_eq!((partial_cube.header().layer_count, partial_cube.header().face_count), (2, 1));
    assert_eq!(key_values(&partial_cube)["KTXcubemapIncomplete"], [0b010010]);

    let (_, printed) = convert(&Dds { width: 301, height: 6, mips: 9, ..DDS }.with(&data));
    assert!(printed.contains("warning: in: WebGPU loads only"));
}

#[test]
fn the_colour_space_alpha_mode_orientation_and_swizzle_are_kept() {
    let data = noise(64, 1);
    let (plain, _) = convert(&DDS.with(&data));
    assert_eq!(
        (plain.header().format, plain.transfer_function(), plain.is_alpha_premultiplied()),
        (Some(Format::ASTC_4x4_UNORM_BLOCK), Some(TransferFunction::Linear), Some(false))
    );
    assert_eq!(key_values(&plain).len(), 1);

    let entries = &[("KTXorientation", "lu"), ("KTXswizzle", "ag01")];
    let (marked, _) =
        convert(&Ktx { format: 138, premultiplied: true, key_values: entries, ..KTX }.version_2(&[&data]));
    assert_eq!(
        (marked.header().format, marked.transfer_function(), marked.is_alpha_premultiplied()),
        (Some(Format::ASTC_4x4_SRGB_BLOCK), Some(TransferFunction::SRGB), Some(true))
    );
    assert_eq!(key_values(&marked), [("KTXorientation", &b"lu\0"[..]), ("KTXswizzle", b"ag01\0")].into());

    let with_alpha_mode = |mode| convert(&Dds { dx10: Some([98, 3, 0, 1, mode]), ..DDS }.with(&data));
    assert_eq!(key_values(&with_alpha_mode(3).0)["KTXswizzle"], b"rgb1\0");
    assert!(with_alpha_mode(4).1.contains("cannot record that alpha is data"));
}

#[test]
fn every_target_has_its_format_at_any_size() {
    let data = noise(1 << 14, 1);
    for (dxgi_format, target, format) in [
        (71, Output::Etc2, Format::ETC2_R8G8B8A1_UNORM_BLOCK),
        (72, Output::Etc2, Format::ETC2_R8G8B8A1_SRGB_BLOCK),
        (74, Output::Etc2, Format::ETC2_R8G8B8A8_UNORM_BLOCK),
        (78, Output::Etc2, Format::ETC2_R8G8B8A8_SRGB_BLOCK),
        (99, Output::Etc2, Format::ETC2_R8G8B8A8_SRGB_BLOCK),
        (80, Output::Eac, Format::EAC_R11_UNORM_BLOCK),
        (81, Output::Eac, Format::EAC_R11_SNORM_BLOCK),
        (83, Output::Eac, Format::EAC_R11G11_UNORM_BLOCK),
        (84, Output::Eac, Format::EAC_R11G11_SNORM_BLOCK),
        (95, Output::Rgb9e5, Format::E5B9G9R9_UFLOAT_PACK32),
        (96, Output::Rgb9e5, Format::E5B9G9R9_UFLOAT_PACK32),
        (95, Output::AstcHdr, Format::ASTC_4x4_SFLOAT_BLOCK),
        (96, Output::AstcHdr, Format::ASTC_4x4_SFLOAT_BLOCK),
    ] {
        let file =
            Dds { width: 27, height: 10, mips: 5, dx10: Some([dxgi_format, 3, 0, 2, 0]), ..DDS }.with(&data);
        let length = 148 + Image::parse(&file).unwrap().layout().compressed_bytes() as usize;
        let (reader, printed) = convert_to(&file[..length], target);
        assert_eq!(reader.header().format, Some(format));
        assert_eq!(printed.contains("warning"), target != Output::Rgb9e5);
    }
}

#[test]
fn bc1_without_holes_is_etc2_without_alpha() {
    let blocks: Vec<u8> =
        noise(32, 1).chunks(8).flat_map(|block| [&[255; 2], &block[2..]].concat()).collect();
    let file = Dds { dx10: Some([71, 3, 0, 1, 0]), ..DDS }.with(&blocks);
    let (reader, printed) = convert_to(&file, Output::Etc2);
    assert_eq!(reader.header().format, Some(Format::ETC2_R8G8B8_UNORM_BLOCK));
    let image = Image::parse(&file).unwrap();
    assert!(
        (stated_psnr(&printed) - psnr(&decode(&image), &etc2::round_trip(&image))).abs() < 0.1,
        "{printed}"
    );

    let sandbox = Sandbox::new();
    sandbox.write("in/bc1.dds", &file);
    sandbox.write("in/bc3.dds", &Dds { dx10: Some([77, 3, 0, 1, 0]), ..DDS }.with(&noise(64, 1)));
    sandbox.ok("transcode in -o out --as-small-as-bc");
    assert!(sandbox.read("out/bc1.ktx2") == reader.data());
    assert_eq!(
        Reader::new(sandbox.read("out/bc3.ktx2")).unwrap().header().format,
        Some(Format::ASTC_4x4_UNORM_BLOCK)
    );
}

#[test]
fn a_mixed_folder_converts_in_one_command_and_skips_signed_bc6h() {
    let sandbox = Sandbox::new();
    let file = |dxgi_format| Dds { dx10: Some([dxgi_format, 3, 0, 1, 0]), ..DDS }.with(&noise(64, 1));
    for (name, dxgi_format) in [("a", 71), ("deep/b", 83), ("c", 95), ("signed", 96)] {
        sandbox.write(&format!("in/{name}.dds"), &file(dxgi_format));
    }
    let printed = sandbox.ok("transcode in -o out").stderr;
    assert!(
        printed.contains("signed.dds: signed BC6H would lose")
            && printed.contains("3 converted, 0 failed, 1 skipped"),
        "{printed}"
    );
    let formats = sandbox
        .files("out")
        .into_iter()
        .map(|name| Reader::new(sandbox.read(&format!("out/{name}"))).unwrap().header().format.unwrap());
    assert!(formats.eq([
        Format::ASTC_4x4_UNORM_BLOCK,
        Format::E5B9G9R9_UFLOAT_PACK32,
        Format::EAC_R11G11_UNORM_BLOCK
    ]));
    assert!(sandbox.ok("transcode in/a.dds -o -").stdout == sandbox.read("out/a.ktx2"));
    assert!(sandbox.fails("transcode in/signed.dds -o signed.ktx2", 1).contains("--target"));

    sandbox.write("in/cut.dds", &file(95)[..160]);
    let printed = sandbox.fails("transcode in -o named --target rgb9e5", 1);
    assert!(printed.contains("4 converted, 1 failed"), "{printed}");
    assert_eq!(sandbox.files("named"), ["a.ktx2", "c.ktx2", "deep/b.ktx2", "signed.ktx2"]);
    let printed = sandbox.fails("transcode in/deep/b.dds -o b.ktx2 --target rgb9e5", 1);
    assert!(printed.contains("bc5u cannot become rgb9e5, only eac"), "{printed}");
}

#[test]
fn nothing_is_lost_and_limits_hold() {
    let sandbox = Sandbox::new();
    let file = Ktx { format: 133, ..KTX }.version_2(&[&noise(32, 1)]);
    sandbox.write("in.ktx2", &file);
    sandbox.write("old.ktx2", b"old");
    for (arguments, status, cause) in [
        ("in.ktx2 -o old.ktx2", 1, "--force"),
        ("in.ktx2 -o in.ktx2 --force", 1, "is an input"),
        ("in.ktx2 -o old.ktx2 --force --max-side 4", 1, "--max-side"),
        ("old.ktx2 -o new.ktx2", 1, "old.ktx2"),
        ("in.ktx2 -o new.png", 2, "does not end in .ktx2"),
        ("in.ktx2 old.ktx2 -o new.ktx2", 2, "need an output folder"),
        ("in.ktx2 -o new.ktx2 --target etc1", 2, "astc"),
    ] {
        let printed = sandbox.fails(&format!("transcode {arguments}"), status);
        assert!(printed.contains(cause), "{arguments}: {printed}");
        assert_eq!(sandbox.files(""), ["in.ktx2", "old.ktx2"]);
        assert!(sandbox.read("in.ktx2") == file && sandbox.read("old.ktx2") == b"old");
    }
    sandbox.ok("transcode in.ktx2 -o old.ktx2 --force");
    assert!(Reader::new(sandbox.read("old.ktx2")).is_ok());
}
