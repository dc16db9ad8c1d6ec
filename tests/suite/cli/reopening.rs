//! `bcn info` and `bcn decode` on what `bcn transcode` writes, or has written.

use bcn_wgpu::Image;
use serde_json::Value;

use super::Sandbox;
use crate::builders::{DDS, Dds, KTX, Ktx};
use crate::transcode::{etc2, psnr, round_trip};
use crate::{noise, sample};

fn pictures(sandbox: &Sandbox, file: &str) -> Vec<(String, Vec<u8>)> {
    let folder = format!("pictures/{file}");
    sandbox.ok(&format!("decode {file} -o {folder}/a.tga --all --keep-alpha"));
    let read = |name: String| (name.clone(), sandbox.picture(&format!("{folder}/{name}")).into_bytes());
    sandbox.files(&folder).into_iter().map(read).collect()
}

/// `least` is in dB, over all the pictures of the transcoded file.
fn assert_like_source(sandbox: &Sandbox, file: &str, exact: &[(String, Vec<u8>)], least: f64) {
    let ours = pictures(sandbox, file);
    // A file of one level has no level in its pictures' names.
    let exact = &exact[..if file.ends_with(".astc") { 1 } else { exact.len() }];
    assert!(ours.iter().map(|it| it.1.len()).eq(exact.iter().map(|it| it.1.len())), "{file}");
    let [exact, ours] = [exact, &ours].map(|all| all.iter().flat_map(|it| it.1.clone()).collect::<Vec<_>>());
    assert!(psnr(&exact, &ours) > least, "{file}: {} dB", psnr(&exact, &ours));
}

#[test]
fn every_target_opens_in_every_container() {
    for (name, outputs) in [
        ("postcard_bc3", &["astc.ktx2", "astc.ktx", "astc.dds", "astc.astc", "etc2.ktx2", "etc2.ktx"][..]),
        ("tiles_bc5", &["eac.ktx2", "eac.ktx"]),
        ("sky_bc6h", &["rgb9e5.ktx2", "rgb9e5.ktx", "rgb9e5.dds", "astc-hdr.ktx2", "astc-hdr.ktx"]),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("in", &std::fs::read(sample(&format!("{name}.dds"))).unwrap());
        let exact = pictures(&sandbox, "in");
        for output in outputs {
            let target = output.split('.').next().unwrap();
            sandbox.ok(&format!("transcode in -o {output} --target {target}"));
            assert_like_source(&sandbox, output, &exact, 33.0);
            let [source, facts] = ["in", output].map(|file| sandbox.facts(file));
            assert!(["width", "height", "faces"].iter().all(|key| source[key] == facts[key]), "{facts}");

            let refusal = sandbox.fails(&format!("decode {output} -o no.raw"), 1);
            let by_library = Image::parse(&sandbox.read(output)).unwrap_err().to_string();
            let family = ["ASTC", "ETC2", "RGB9E5"].into_iter().find(|it| by_library.contains(it));
            assert!(family.is_some_and(|family| refusal.contains(family)), "{by_library}; {refusal}");
        }
    }
}

#[test]
fn the_pictures_are_those_of_other_decoders_at_any_size() {
    let sandbox = Sandbox::new();
    for four_cc in [*b"DXT1", *b"DXT5"] {
        let file = Dds { width: 27, height: 10, four_cc, ..DDS }.with(&noise(336, 1));
        let image = Image::parse(&file).unwrap();
        sandbox.write("in", &file);
        for (target, theirs, slack) in
            [("astc", round_trip(&image), 1), ("etc2", etc2::round_trip(&image), 0)]
        {
            sandbox.ok(&format!("transcode in -o a.ktx --target {target} --force"));
            sandbox.ok("decode a.ktx -o a.png --force");
            let ours = sandbox.picture("a.png").into_bytes();
            assert!(
                ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| a.abs_diff(b) <= slack)
            );
        }
    }
}

#[test]
fn the_files_of_the_first_release_with_transcoding_open_whole() {
    let sandbox = Sandbox::new();
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/transcoded-192a93f");
    for entry in folder.read_dir().unwrap().flatten() {
        sandbox.write(entry.file_name().to_str().unwrap(), &std::fs::read(entry.path()).unwrap());
    }
    let names = sandbox.files("");
    let transcoded: Vec<_> = names.iter().filter(|name| name.matches('.').count() == 2).collect();
    assert_eq!(transcoded.len(), 7);
    for name in transcoded {
        let source = format!("{}.dds", name.split('.').next().unwrap());
        let [exact, facts] = [&source, name].map(|file| sandbox.facts(file));
        let images = |facts: &Value| facts["layers"].as_u64().unwrap() * facts["faces"].as_u64().unwrap();
        let kept = ["width", "height", "depth", "mips", "color_space"];
        assert!(
            kept.iter().all(|key| exact[key] == facts[key]) && images(&exact) == images(&facts),
            "{facts}"
        );
        assert_like_source(&sandbox, name, &pictures(&sandbox, &source), 30.0);
        std::fs::remove_dir_all(sandbox.path("pictures")).unwrap();
    }
}

#[test]
fn their_orientation_and_swizzle_count() {
    let sandbox = Sandbox::new();
    let key_values = &[("KTXorientation", "lu"), ("KTXswizzle", "bgr1")];
    let colors: Vec<u8> =
        noise(32, 1).chunks(8).flat_map(|block| [&[255; 2], &block[2..]].concat()).collect();
    sandbox.write("marked", &Ktx { format: 133, key_values, ..KTX }.version_2(&[&colors]));
    sandbox.ok("transcode marked -o marked.ktx2");
    assert_like_source(&sandbox, "marked.ktx2", &pictures(&sandbox, "marked"), 45.0);
}

#[test]
fn no_block_makes_a_panic() {
    let sandbox = Sandbox::new();
    const ASTC: u32 = 157;
    const ASTC_HDR: u32 = 1_000_066_000;
    for seed in 0..1500 {
        let format = [ASTC, ASTC, ASTC_HDR][seed as usize % 3];
        sandbox.write(
            &format!("in/{seed}.ktx2"),
            &Ktx { format, width: 4, height: 4, ..KTX }.version_2(&[&noise(16, seed)]),
        );
    }
    assert!(sandbox.fails("decode in -o out --to tga", 1).contains("block is illegal"));
    assert!(sandbox.files("out").len() > 10);
}
