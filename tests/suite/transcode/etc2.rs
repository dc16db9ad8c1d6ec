//! BC1, BC2, BC3 and BC7 as ETC2, read by `texture2ddecoder` and beside etcpak. `--nocapture` prints the figures.

use bcn_wgpu::internal::target_decoders::etc2;
use bcn_wgpu::{ColorSpace, Format, Image, Output, conformance};
use wgpu::TextureFormat::{self, Etc2Rgb8A1Unorm, Etc2Rgb8Unorm, Etc2Rgba8Unorm};

use super::{FONTS_AND_ICONS, PICTURES, column, corpus_files, measured_blocks, psnr, transcode_to};
use crate::{DEFAULT, blocks, decode, noise, sample};

const FORMATS: [Format; 5] = [Format::Bc1, Format::Bc1Rgb, Format::Bc2, Format::Bc3, Format::Bc7];
const CAP: f64 = 55.0;

fn read(format: TextureFormat, blocks: &[u8], [width, height]: [usize; 2]) -> Vec<u8> {
    let read = match format {
        Etc2Rgb8Unorm => texture2ddecoder::decode_etc2_rgb,
        Etc2Rgb8A1Unorm => texture2ddecoder::decode_etc2_rgba1,
        _ => texture2ddecoder::decode_etc2_rgba8,
    };
    let mut texels = vec![0; width * height];
    read(blocks, width, height, &mut texels).unwrap();
    // It leaves a colour in holes, which the specification makes black.
    let to_rgba = |[blue, green, red, alpha]: [u8; 4]| match (format, alpha) {
        (Etc2Rgb8A1Unorm, 0) => [0; 4],
        _ => [red, green, blue, alpha],
    };
    texels.into_iter().map(u32::to_le_bytes).flat_map(to_rgba).collect()
}

/// The texels of one plane, after transcoding.
pub fn round_trip(image: &Image<'_>) -> Vec<u8> {
    let layout = image.layout();
    let format = layout.format().decoded_format(ColorSpace::Linear, DEFAULT.output(Output::Etc2));
    read(
        format,
        &transcode_to(image, Output::Etc2),
        [layout.width(), layout.height()].map(|side| side as usize),
    )
}

/// Of a column of blocks. With its heuristics, it is both faster and better on these files.
fn by_etcpak(texels: &[u8], has_alpha: bool) -> Vec<u8> {
    let bgra: Vec<u8> = texels.chunks(4).flat_map(|texel| [texel[2], texel[1], texel[0], texel[3]]).collect();
    let height = texels.len() / 16;
    let surface = ctt_etcpak::Surface::new(&bgra, 4, height as u32);
    match has_alpha {
        true => read(Etc2Rgba8Unorm, &ctt_etcpak::etc2_rgba::compress_blocks(&surface, true), [4, height]),
        false => read(Etc2Rgb8Unorm, &ctt_etcpak::etc2_rgb::compress_blocks(&surface, true), [4, height]),
    }
}

fn opaque(texels: Vec<u8>) -> Vec<u8> {
    texels.chunks(4).flat_map(|texel| [texel[0], texel[1], texel[2], 255]).collect()
}

/// BC1 is measured over RGB, with holes as black. `least_gain` is in dB, and holds for the mean.
fn check_against_etcpak(files: impl Iterator<Item = (String, Format, Vec<u8>)>, least_gain: f64) {
    let mut scores = Vec::new();
    for (name, format, blocks) in files {
        let (image, has_alpha) = (column(format, &blocks), format.block_bytes() == 16);
        let [exact, ours] =
            [decode(&image), round_trip(&image)].map(|all| if has_alpha { all } else { opaque(all) });
        let [ours, peer] = [ours, by_etcpak(&exact, has_alpha)].map(|other| psnr(&exact, &other).min(CAP));
        println!("{name} ({format}): {ours:.1} dB; etcpak {peer:.1}");
        assert!(ours >= peer - 1.0, "{name}: {ours:.1} dB, and etcpak has {peer:.1}");
        scores.push([ours, peer]);
    }
    let [ours, peer] = [0, 1].map(|at| scores.iter().map(|pair| pair[at]).sum::<f64>() / scores.len() as f64);
    println!("mean of {} to ETC2: {ours:.2} dB; etcpak {peer:.2}", scores.len());
    assert!(ours >= peer + least_gain, "{ours:.2} dB, and etcpak has {peer:.2}");
}

#[test]
fn the_sample_has_more_quality_than_from_etcpak() {
    let (name, format, blocks) = measured_blocks(&sample("postcard_bc3.dds"));
    let colors = blocks.chunks(16).flat_map(|block| &block[8..]).copied().collect();
    check_against_etcpak([(name.clone(), Format::Bc1, colors)].into_iter(), 1.5);
    check_against_etcpak([(name, format, blocks)].into_iter(), 0.0);
    check_against_etcpak([measured_blocks(&sample("emblem_bc7.dds"))].into_iter(), 0.0);
}

/// Of a column of 1,024 blocks, which are those of a square. `color` takes a texel's place in that.
fn to_bc7(color: impl Fn(f32, f32) -> [f32; 3]) -> Vec<u8> {
    use block_compression::{BC7Settings, CompressionVariant, encode::compress_rgba8};
    let place =
        |texel: u32| [texel / 16 % 32 * 4 + texel % 4, texel / 512 * 4 + texel / 4 % 4].map(|at| at as f32);
    let colors = (0..16 << 10).map(place).map(|[x, y]| color(x, y).map(|value| value as u8));
    let texels: Vec<u8> = colors.flat_map(|[red, green, blue]| [red, green, blue, 255]).collect();
    let mut blocks = vec![0; 16 << 10];
    compress_rgba8(
        CompressionVariant::BC7(BC7Settings::opaque_ultra_fast()),
        &texels,
        &mut blocks,
        4,
        4 << 10,
        16,
    );
    blocks
}

/// Their blocks have sixteen colours, and so lose most to a transcoder that looks at only four.
#[test]
fn slopes_and_grey_textures_in_bc7_have_more_quality_than_from_etcpak() {
    let grain = noise(128 * 128, 1);
    let wave = |angle: f32| 128.0 + 100.0 * angle.sin();
    let rough = |x: f32, y: f32| {
        100.0 + 60.0 * (x / 3.0).sin() * (y / 4.0).sin() + f32::from(grain[(128.0 * y + x) as usize]) / 6.0
    };
    let files = [
        ("a sky", to_bc7(|x, y| [60.0 + 0.8 * x, 90.0 + 0.7 * y, 200.0 - 0.3 * x])),
        ("waves of colour", to_bc7(|x, y| [x / 13.0 + y / 31.0, y / 11.0, (x - y) / 17.0].map(wave))),
        ("a height map", to_bc7(|x, y| [128.0 + 110.0 * (x / 7.0).sin() * (y / 9.0).sin(); 3])),
        ("a roughness map", to_bc7(|x, y| [rough(x, y); 3])),
    ];
    check_against_etcpak(files.into_iter().map(|(name, blocks)| (name.into(), Format::Bc7, blocks)), 0.0);
}

#[test]
#[ignore = "needs BCN_CORPUS"]
fn the_corpus_has_more_quality_than_from_etcpak() {
    let files = |list, formats: &'static [Format]| {
        let all = corpus_files(list).into_iter().map(|path| measured_blocks(&path));
        all.filter(|(_, format, _)| formats.contains(format))
    };
    check_against_etcpak(files(PICTURES, &FORMATS[..2]), 3.0);
    check_against_etcpak(files(PICTURES, &[Format::Bc2]), 1.5);
    check_against_etcpak(files(PICTURES, &[Format::Bc3]), 1.5);
    check_against_etcpak(files(PICTURES, &[Format::Bc7]), 1.5);
    check_against_etcpak(files(FONTS_AND_ICONS, &FORMATS), 0.0);
}

fn generated(format: Format) -> Vec<u8> {
    [blocks(&conformance::test_image(format, 1)), noise(1 << 18, 1)].concat()
}

#[test]
fn an_alpha_of_0_or_255_is_exact() {
    for format in FORMATS {
        let blocks = generated(format);
        let image = column(format, &blocks);
        let (exact, ours) = (decode(&image), round_trip(&image));
        let alphas = exact.chunks(4).zip(ours.chunks(4)).map(|(exact, ours)| [exact[3], ours[3]]);
        let ends: Vec<_> = alphas.filter(|[exact, _]| [0, 255].contains(exact)).collect();
        assert!(ends.len() > 30_000 && ends.iter().all(|[exact, ours]| exact == ours), "{format}");
    }
}

/// Gives their count.
fn check_flat_blocks(exact: &[u8], ours: &[u8]) -> usize {
    let is_flat = |block: &[u8]| block.chunks(4).all(|texel| *texel == block[..4]);
    let flat: Vec<_> = exact.chunks(64).zip(ours.chunks(64)).filter(|(exact, _)| is_flat(exact)).collect();
    for (exact, ours) in &flat {
        let slack = if matches!(exact[..3], [0, 0, 0] | [255, 255, 255]) { 0 } else { 4 };
        let is_near = exact.iter().zip(*ours).all(|(exact, ours)| exact.abs_diff(*ours) <= slack);
        assert!(is_flat(ours) && is_near, "{ours:?}, not {:?}", &exact[..4]);
    }
    flat.len()
}

#[test]
fn a_flat_block_stays_flat_and_black_and_white_exact() {
    for format in [Format::Bc1, Format::Bc1Rgb] {
        let indices = [0, 0x5555_5555, 0xAAAA_AAAA, 0xFFFF_FFFF, 0x2469_1A50];
        let colors = (0..=0xFFFFu64).step_by(5).flat_map(|color| [color * 0x10001, color, color << 16]);
        let blocks = colors.flat_map(|ends| indices.map(|indices: u64| ends | indices << 32));
        let blocks: Vec<u8> = blocks.flat_map(u64::to_le_bytes).collect();
        let image = column(format, &blocks);
        let (exact, ours) = (decode(&image), round_trip(&image));
        assert!(check_flat_blocks(&exact, &ours) > 10_000);
    }
}

#[test]
fn a_flat_block_of_bc7_stays_flat_and_black_and_white_exact() {
    let level = |at: f32| (at / 4.0).floor() * 255.0 / 31.0;
    let blocks = to_bc7(|x, y| [level(x), level(y), level(x)]);
    let image = column(Format::Bc7, &blocks);
    let (exact, ours) = (decode(&image), round_trip(&image));
    assert_eq!(check_flat_blocks(&exact, &ours), 1024);
}

/// The tool relies on this to label such a file as RGB8.
#[test]
fn a_block_without_holes_reads_the_same_with_and_without_alpha() {
    let blocks = generated(Format::Bc1);
    let image = column(Format::Bc1, &blocks);
    let as_rgb8 = read(Etc2Rgb8Unorm, &transcode_to(&image, Output::Etc2), [4, blocks.len() / 2]);
    let as_rgb8a1 = round_trip(&image);
    let whole = as_rgb8a1.chunks(64).zip(as_rgb8.chunks(64));
    let whole: Vec<_> = whole.filter(|(block, _)| block.chunks(4).all(|texel| texel[3] == 255)).collect();
    assert!(whole.len() > 10_000 && whole.iter().all(|(with, without)| with == without));
}

#[test]
fn our_reader_agrees_on_any_bits() {
    let blocks = noise(1 << 18, 1);
    for format in [Etc2Rgb8Unorm, Etc2Rgb8A1Unorm, Etc2Rgba8Unorm] {
        let each = blocks.chunks(format.block_copy_size(None).unwrap() as usize);
        let ours: Vec<u8> = each.flat_map(|block| etc2::decode(block, format)).flatten().collect();
        assert!(ours == read(format, &blocks, [4, ours.len() / 16]), "{format:?}");
    }
}
