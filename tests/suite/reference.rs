//! The reference against known values, and against an independent decoder.

use bcn_wgpu::{DecodeOptions, Destination, Error, Format, Output, Plane, conformance, reference};
use std::collections::HashSet;

use crate::{DEFAULT, decode, flat, from_blocks, noise, peer, upside_down};

fn texels(format: Format, block: &[u8], options: DecodeOptions) -> Vec<u8> {
    reference::decode(&from_blocks(flat(format, 4, 4), block), options).unwrap()
}

fn words(bytes: &[u8]) -> Vec<u16> {
    bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect()
}

/// Texels 0 to 7 have indices 0 to 7.
fn ramp(a: u8, b: u8) -> [u8; 8] {
    (u64::from(a) | u64::from(b) << 8 | 0o7654_3210 << 16).to_le_bytes()
}

#[test]
fn colours_widen_by_repeating_bits_and_round_to_nearest() {
    // (31, 1, 7) and (0, 0, 0), with indices 0 to 3.
    let four = [0x27, 0xF8, 0, 0, 0xE4, 0, 0, 0];
    let expected = [[255, 4, 57, 255], [0, 0, 0, 255], [170, 3, 38, 255], [85, 1, 19, 255]];
    assert_eq!(texels(Format::Bc1, &four, DEFAULT)[..16], *expected.as_flattened());

    let three = [0, 0, 0x27, 0xF8, 0xE4, 0, 0, 0];
    assert_eq!(texels(Format::Bc1, &three, DEFAULT)[8..16], [128, 2, 29, 255, 0, 0, 0, 0]);
    assert_eq!(texels(Format::Bc1Rgb, &three, DEFAULT)[12..16], [0, 0, 0, 255]);
    // BC2 and BC3 have four colours in either order.
    assert_eq!(texels(Format::Bc2, &[[0xA0; 8], three].concat(), DEFAULT)[12..16], [170, 3, 38, 170]);
    assert_eq!(texels(Format::Bc3, &[ramp(70, 0), three].concat(), DEFAULT)[12..16], [170, 3, 38, 50]);
}

#[test]
fn minus_128_is_clamped_before_the_endpoints_are_compared() {
    let signed = |a, b| {
        texels(Format::Bc4Snorm, &ramp(a, b), DEFAULT)[..8].iter().map(|&byte| byte as i8).collect::<Vec<_>>()
    };
    assert_eq!(signed(0x81, 0x80), [-127, -127, -127, -127, -127, -127, -127, 127]);
    assert_eq!(signed(0x7F, 0x80), [127, -127, 91, 54, 18, -18, -54, -91]);
}

#[test]
fn precise_outputs_round_the_fraction_once() {
    let precise =
        |format, block: [u8; 8], output| words(&texels(format, &block, DEFAULT.output(output)))[..4].to_vec();
    // 1, 0, 6/7 and 5/7 of a step of 255.
    assert_eq!(precise(Format::Bc4Unorm, ramp(1, 0), Output::Norm16), [257, 0, 220, 184]);
    // 789/1785 lies a thousandth of a step past the tie between two halves.
    assert_eq!(precise(Format::Bc4Unorm, ramp(127, 27), Output::Float16)[2], 0x3713);
    // 1, -1, 5/7 and 3/7.
    assert_eq!(precise(Format::Bc4Snorm, ramp(0x7F, 0x80), Output::Norm16), [32767, 0x8001, 23405, 14043]);
    assert_eq!(
        precise(Format::Bc4Snorm, ramp(0x7F, 0x80), Output::Float16),
        [0x3C00, 0xBC00, 0x39B7, 0x36DB]
    );
}

#[test]
fn bc6h_has_its_known_values() {
    let example = [0x23, 0x0F, 0, 0, 0, 0, 0, 0, 0x04, 0, 0, 0, 0, 0, 0, 0];
    assert_eq!(words(&texels(Format::Bc6hUfloat, &example, DEFAULT))[0], 0x0CA5);

    // Mode 14, whose 16-bit red base is bits 5-14 and, backwards, 39-44.
    let red = |format, low: u128, high: u128| {
        words(&texels(format, &(0b01111 | low << 5 | high << 39).to_le_bytes(), DEFAULT))[0]
    };
    assert_eq!(red(Format::Bc6hFloat, 0x3FF, 0x3F), 0x0000, "-1 gives +0");
    assert_eq!(red(Format::Bc6hFloat, 0x3FE, 0x3F), 0x8001, "-2 gives the smallest subnormal");
    assert_eq!(red(Format::Bc6hFloat, 0, 1), 0xFC00, "-32768 gives -infinity");
    assert_eq!(red(Format::Bc6hUfloat, 0x3FF, 0x3F), 0x7BFF, "the largest finite half");
}

#[test]
fn reserved_modes_are_black() {
    let block = |first| [&[first][..], &[0xFF; 15]].concat();
    for format in [Format::Bc6hUfloat, Format::Bc6hFloat] {
        for code in [0b10011, 0b10111, 0b11011, 0b11111] {
            assert_eq!(words(&texels(format, &block(code), DEFAULT)), [0, 0, 0, 0x3C00].repeat(16));
        }
    }
    assert_eq!(texels(Format::Bc7, &block(0), DEFAULT), [0; 64]);
}

fn test_blocks(format: Format) -> Vec<u8> {
    crate::blocks(&conformance::test_image(format, 1))
}

#[test]
fn equals_bcdec_on_bc4_to_bc7_and_is_within_one_on_the_rest() {
    for &format in Format::ALL.iter().filter(|&&format| format != Format::Bc1Rgb) {
        let image = conformance::test_image(format, 1);
        let ours = decode(&image);
        let mut theirs = vec![0; ours.len() / 2];
        peer::bcdec(format, &test_blocks(format), image.layout().width() as usize, &mut theirs);
        let their_bytes: &[u8] = bytemuck::cast_slice(&theirs);
        let agrees = match format {
            Format::Bc6hUfloat | Format::Bc6hFloat => {
                words(&ours).chunks(4).zip(theirs.chunks(3)).all(|(rgba, rgb)| rgba[..3] == *rgb)
            }
            Format::Bc1 | Format::Bc2 | Format::Bc3 => {
                ours.iter().zip(their_bytes).all(|(a, b)| a.abs_diff(*b) <= 1)
            }
            _ => ours == their_bytes,
        };
        assert!(agrees, "{format}");
    }
}

#[test]
fn test_blocks_cover_every_mode_shape_rotation_and_selector() {
    // Reserved modes count as one.
    for (format, combinations) in
        [(Format::Bc6hFloat, 10 * 32 + 4 + 1), (Format::Bc7, 16 + 4 * 64 + 8 + 4 + 1 + 1)]
    {
        let blocks = test_blocks(format);
        let headers = blocks.chunks(16).map(|block| reference::inspect(format, block).unwrap());
        let found: HashSet<_> =
            headers.map(|info| (info.mode, info.shape, info.rotation, info.selector)).collect();
        assert_eq!(found.len(), combinations, "{format}");
    }
    let halves = words(&decode(&conformance::test_image(Format::Bc6hFloat, 1)));
    assert!([0xFC00, 0x7BFF, 0x8001, 0].iter().all(|extreme| halves.contains(extreme)));
}

#[test]
fn test_blocks_cover_every_endpoint_pair() {
    let pairs = |format, half: usize, mask: u32| {
        let blocks = test_blocks(format);
        let endpoints = blocks
            .chunks(format.block_bytes() as usize)
            .map(|block| u32::from_le_bytes(block[8 * half..][..4].try_into().unwrap()));
        endpoints.map(|word| word & mask).collect::<HashSet<_>>().len()
    };
    for (format, half) in [(Format::Bc1, 0), (Format::Bc2, 1), (Format::Bc3, 1)] {
        assert_eq!(
            [0xF800_F800, 0x07E0_07E0, 0x001F_001F].map(|mask| pairs(format, half, mask)),
            [1024, 4096, 1024]
        );
    }
    for (format, half) in
        [(Format::Bc3, 0), (Format::Bc4Snorm, 0), (Format::Bc5Unorm, 0), (Format::Bc5Unorm, 1)]
    {
        assert_eq!(pairs(format, half, 0xFFFF), 65536);
    }
}

#[test]
fn inspect_reads_the_header() {
    // Mode 5, rotation 2, and a first red of 127.
    let info = reference::inspect(Format::Bc7, &(1u128 << 5 | 2 << 6 | 127 << 8).to_le_bytes()).unwrap();
    assert_eq!((info.mode, info.shape, info.rotation, info.selector), (Some(5), None, Some(2), None));
    assert_eq!(info.endpoints, [[255.0, 0.0, 0.0, 0.0], [0.0; 4]]);
    assert!(matches!(reference::inspect(Format::Bc7, &[0; 8]), Err(Error::Mismatch { .. })));
}

#[test]
fn padding_texels_are_dropped() {
    let blocks = crate::noise(4 * 16, 1);
    let whole = decode(&from_blocks(flat(Format::Bc7, 8, 8), &blocks));
    let cropped: Vec<u8> = whole.chunks(32).take(7).flat_map(|row| &row[..20]).copied().collect();
    let image = from_blocks(flat(Format::Bc7, 5, 7), &blocks);
    assert_eq!(decode(&image), cropped);
    assert!(matches!(
        reference::decode_into(&image, DEFAULT, &mut [0; 139]),
        Err(Error::TooShort { needed: 140, .. })
    ));
}

#[test]
fn formats_convert_to_and_from_wgpu() {
    use bcn_wgpu::ColorSpace::{Linear, Srgb};
    for &format in Format::ALL.iter().filter(|&&format| format != Format::Bc1Rgb) {
        assert_eq!(Format::from_wgpu(format.to_wgpu(Linear)), Some((format, Linear)));
        assert_eq!(format.to_wgpu(Srgb).block_copy_size(None), Some(format.block_bytes()));
        assert_eq!(format.to_string().parse(), Ok(format));
    }
    assert_eq!(Format::from_wgpu(wgpu::TextureFormat::Bc7RgbaUnormSrgb), Some((Format::Bc7, Srgb)));
    assert_eq!(Format::from_wgpu(wgpu::TextureFormat::Rgba8Unorm), None);
}

#[test]
fn a_plane_goes_to_any_pitch_turned_or_not() {
    const UNTOUCHED: u8 = 0xEE;
    let all = Format::ALL.iter().flat_map(|&format| Output::ALL.iter().map(move |&output| (format, output)));
    for (format, output) in all.filter(|&(format, output)| format.has_output(output)) {
        let options = DEFAULT.output(output);
        let has_blocks = format.decoded_format(Default::default(), options).is_compressed();
        // The widest is more than one run of turned blocks.
        for (size @ [width, height], flip) in
            [([530, 8], true), ([2, 3], true), ([13, 6], true), ([13, 6], false)]
        {
            let pitch = (width as usize).div_ceil(4) * format.block_bytes() as usize + 3;
            let blocks = noise(2 * pitch as u64, 1);
            let plane = Plane::from_blocks(&blocks, format, size, pitch).unwrap();
            let mut memory = vec![UNTOUCHED; 50_000];
            let destination = Destination::new(&mut memory[1..]).bytes_per_row(5001).flip_y(flip);
            let result = reference::decode_plane(plane, options, destination);

            let plain = reference::decode(&plane.into(), options).unwrap();
            let rows = if has_blocks { height.div_ceil(4) } else { height };
            let cells = match (flip, has_blocks, plane.flip_y()) {
                (false, ..) => plain,
                (_, false, _) => upside_down(&plain, rows),
                (_, _, Ok((turned, _))) => {
                    reference::decode(&from_blocks(flat(format, width, height), &turned), options).unwrap()
                }
                (_, _, Err(_)) => Vec::new(),
            };
            let mut expected = vec![UNTOUCHED; 50_000];
            for (place, row) in
                expected[1..].chunks_mut(5001).zip(cells.chunks((cells.len() / rows as usize).max(1)))
            {
                place[..row.len()].copy_from_slice(row);
            }
            assert!(result.is_err() == cells.is_empty() && memory == expected, "{format} {output} {size:?}");
        }
    }
}

#[test]
fn a_short_destination_or_pitch_is_an_error() {
    let plane = Plane::from_blocks(&[0; 16], Format::Bc1, [8, 4], 16).unwrap();
    let refusal = |length: usize, pitch| {
        let mut memory = vec![0; length];
        reference::decode_plane(plane, DEFAULT, Destination::new(&mut memory).bytes_per_row(pitch))
            .unwrap_err()
    };
    assert!(refusal(151, 40).to_string().contains("152 bytes needed"));
    assert!(refusal(1000, 31).to_string().contains("at least 32"));
    assert!(refusal(1000, usize::MAX).to_string().contains("too short"));
    for (size, pitch) in [([8, 5], 16), ([8, 4], 15), ([0, 4], 16)] {
        assert!(Plane::from_blocks(&[0; 16], Format::Bc1, size, pitch).is_err());
    }
}
