//! Real files from many encoders, against hashes from an independent decoder.

use std::collections::BTreeSet;
use std::path::PathBuf;

use bcn_wgpu::{Error, Format, Image};
use sha2::{Digest, Sha256};

/// Checks every row of `expected.tsv` with one engine.
pub fn check(mut decode: impl FnMut(&Image<'_>) -> Vec<u8>) {
    let corpus = PathBuf::from(std::env::var_os("BCN_CORPUS").expect("BCN_CORPUS is not set"));
    let table = std::fs::read_to_string(corpus.join("expected.tsv")).unwrap();
    let mut formats = BTreeSet::new();
    for line in table.lines().skip(1) {
        let (path, expected) = line.split_once('\t').unwrap();
        let bytes = std::fs::read(corpus.join(path)).unwrap();
        match Image::parse(&bytes) {
            Err(Error::UnsupportedFormat { name, .. }) if expected.starts_with("not-bc") => {
                assert!(
                    ["ASTC 4x4", "uncompressed RGB", "ETC"].iter().any(|known| name.starts_with(known)),
                    "{path}: {name}"
                );
            }
            parsed => {
                let image = parsed.unwrap_or_else(|error| panic!("{path}: {error}"));
                let layout = image.layout();
                let counts = [
                    layout.width(),
                    layout.height(),
                    layout.depth(),
                    layout.layer_count() * layout.face_count(),
                    layout.mip_level_count(),
                ];
                let counts = counts.map(|count| count.to_string()).join("\t");
                assert_eq!(
                    format!("{}\t{counts}\t{:x}", layout.format(), Sha256::digest(decode(&image))),
                    expected,
                    "{path}"
                );
                formats.insert(layout.format());
            }
        }
    }
    assert_eq!(Vec::from_iter(formats), Format::ALL, "the corpus must have every format");
}

#[test]
#[ignore = "needs BCN_CORPUS"]
fn the_reference_gives_every_hash() {
    check(crate::decode);
}
