//! PSNR on real textures, against astcenc given the decoded texels. `--nocapture` prints the figures.

use bcn_wgpu::{Format, Image};
use ctt_astcenc::{Preset, Profile};
use rayon::prelude::*;

use super::{FONTS_AND_ICONS, PICTURES, column, corpus_files, measured_blocks, psnr, round_trip, ui_art};
use crate::astcenc::Astcenc;
use crate::{decode, sample};

/// No eye sees more, and an almost lossless file would outweigh the rest in a mean.
const CAP: f64 = 55.0;

/// In dB. No file is further below astcenc's fastest preset.
const MOST_BELOW_FASTEST: f64 = 2.0;
/// The same for fonts and icons.
const MOST_BELOW_ON_TEXT: f64 = 1.5;

/// Formats, and in dB the mean and the lowest that `docs/compressed.md` gives for the corpus.
const GROUPS: [(&[Format], f64, f64); 4] = [
    (&[Format::Bc1], 54.9, 54.4),
    (&[Format::Bc1Rgb], 54.4, 53.1),
    (&[Format::Bc2, Format::Bc3], 47.3, 41.4),
    (&[Format::Bc7], 48.2, 41.4),
];

/// In dB.
struct Scores {
    name: String,
    format: Format,
    ours: f64,
    fastest: f64,
    medium: f64,
}

fn measure(name: &str, format: Format, blocks: &[u8]) -> Scores {
    let image = column(format, blocks);
    let (exact, size) = (decode(&image), [4, image.layout().height()]);
    let [fastest, medium] = [Preset::Fastest, Preset::Medium].map(|preset| {
        let mut peer = Astcenc::new(Profile::Ldr, preset);
        let blocks = peer.encode(&mut exact.clone(), size);
        psnr(&exact, &peer.decode(&blocks, size)).min(CAP)
    });
    let ours = psnr(&exact, &round_trip(&image)).min(CAP);
    println!("{name} ({format}): {ours:.1} dB; astcenc fastest {fastest:.1}, medium {medium:.1}");
    Scores { name: name.into(), format, ours, fastest, medium }
}

/// A BC1 file counts as `bc1rgb` too, where its holes are black.
fn measure_file(path: &str) -> Vec<Scores> {
    let (name, format, blocks) = measured_blocks(path);
    let formats = match format {
        Format::Bc1 | Format::Bc1Rgb => vec![Format::Bc1, Format::Bc1Rgb],
        Format::Bc2 | Format::Bc3 | Format::Bc7 => vec![format],
        _ => Vec::new(),
    };
    formats.into_iter().map(|format| measure(&name, format, &blocks)).collect()
}

fn check_each_file(scores: &[Scores], most_below: f64) {
    for Scores { name, ours, fastest, .. } in scores {
        let least = fastest - most_below;
        assert!(*ours >= least, "{name}: {ours:.1} dB, below {least:.1}");
    }
}

fn check_fonts_and_icons(scores: &[Scores]) {
    check_each_file(scores, MOST_BELOW_ON_TEXT);
    let mean = |score: fn(&Scores) -> f64| scores.iter().map(score).sum::<f64>() / scores.len() as f64;
    let [ours, fastest, medium] = [mean(|s| s.ours), mean(|s| s.fastest), mean(|s| s.medium)];
    println!(
        "mean of {} fonts and icons: {ours:.1} dB; fastest {fastest:.1}, medium {medium:.1}",
        scores.len()
    );
    assert!(ours >= fastest, "{ours:.2} dB, below {fastest:.2}");
}

fn check(scores: &[Scores], is_corpus: bool) {
    check_each_file(scores, MOST_BELOW_FASTEST);
    for (group, documented_mean, documented_lowest) in GROUPS {
        let members: Vec<_> = scores.iter().filter(|scores| group.contains(&scores.format)).collect();
        let mean = |score: fn(&&Scores) -> f64| members.iter().map(score).sum::<f64>() / members.len() as f64;
        let [ours, fastest, medium] = [mean(|s| s.ours), mean(|s| s.fastest), mean(|s| s.medium)];
        println!(
            "mean of {} in {group:?}: {ours:.1} dB; fastest {fastest:.1}, medium {medium:.1}",
            members.len()
        );
        // Beside black, a partition has room for only one colour.
        let least = if group == [Format::Bc1Rgb] { fastest - 0.4 } else { fastest };
        assert!(ours >= least, "{group:?}: {ours:.2} dB, below {least:.2}");
        let lowest = members.iter().map(|scores| scores.ours).fold(CAP, f64::min);
        let is_as_documented = ours > documented_mean - 0.05 && lowest > documented_lowest - 0.05;
        assert!(!is_corpus || is_as_documented, "{group:?}: {ours:.2} dB, and at the lowest {lowest:.2}");
    }
}

#[test]
fn the_samples_are_as_good_as_from_astcenc_fastest() {
    let mut scores = Vec::new();
    for name in ["postcard_bc3.dds", "emblem_bc7.dds"] {
        scores.extend(measure_file(&sample(name)));
    }
    // No sample is BC1, so the emblem becomes a cut-out.
    let bytes = std::fs::read(sample("emblem_bc7.dds")).unwrap();
    let texels = &decode(&Image::parse(&bytes).unwrap())[..4 * 512 * 512];
    let blocks = crate::builders::cut_out(texels, 512);
    scores.extend([Format::Bc1, Format::Bc1Rgb].map(|format| measure("cut-out", format, &blocks)));
    check(&scores, false);
}

#[test]
fn drawn_text_is_as_good_as_from_astcenc_fastest() {
    let scores = ui_art::STYLES.par_iter().flat_map_iter(|&(style, paint)| {
        ui_art::encodings(&ui_art::draw(paint))
            .map(|(encoder, format, blocks)| measure(&format!("{style}, by {encoder}"), format, &blocks))
    });
    check_fonts_and_icons(&scores.collect::<Vec<_>>());
}

#[test]
#[ignore = "needs BCN_CORPUS"]
fn the_corpus_is_as_good_as_from_astcenc_fastest() {
    check(&corpus_files(PICTURES).iter().flat_map(|path| measure_file(path)).collect::<Vec<_>>(), true);
}

#[test]
#[ignore = "needs BCN_CORPUS"]
fn real_fonts_and_icons_are_as_good_as_from_astcenc_fastest() {
    check_fonts_and_icons(
        &corpus_files(FONTS_AND_ICONS).iter().flat_map(|path| measure_file(path)).collect::<Vec<_>>(),
    );
}
