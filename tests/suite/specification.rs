//! The fast code against the plain decoder. `gpu::kernels` holds the kernels to it as well.

use std::sync::OnceLock;

use bcn_wgpu::{DecodeOptions, Error, Format, Image, conformance, reference, specification};

use crate::{ASTC, DEFAULT, blocks, codecs, flat, noise_image};

/// An image, and its texels in an output by the plain decoder.
pub type Case = (Image<'static>, DecodeOptions, Vec<u8>);

/// The test blocks and some noise, in every format and exact output.
pub fn cases() -> &'static [Case] {
    static CASES: OnceLock<Vec<Case>> = OnceLock::new();
    let of = |(format, options)| {
        [conformance::test_image(format, 1), noise_image(flat(format, 512, 512), 2)].map(|image| {
            let texels = decode_plainly(&image, options);
            (image, options, texels)
        })
    };
    CASES.get_or_init(|| codecs().into_iter().flat_map(of).collect())
}

/// The image is one plane of whole blocks.
fn decode_plainly(image: &Image<'_>, options: DecodeOptions) -> Vec<u8> {
    let (format, across) = (image.layout().format(), image.layout().width() as usize / 4);
    let decode = |block: &[u8]| specification::decode_block(format, block, options).unwrap();
    let mut texels = Vec::new();
    for row in blocks(image).chunks(across * format.block_bytes() as usize) {
        let row: Vec<_> = row.chunks(format.block_bytes() as usize).map(decode).collect();
        for y in 0..4 {
            row.iter().for_each(|block| texels.extend(block.chunks(block.len() / 4).nth(y).unwrap()));
        }
    }
    texels
}

#[test]
fn the_fast_decoder_equals_the_plain_one() {
    assert_eq!(cases().len(), 2 * 23);
    for (image, options, expected) in cases() {
        assert!(reference::decode(image, *options).unwrap() == *expected, "{} {options:?}", image.layout());
    }
}

#[test]
fn it_refuses_a_target_and_a_block_of_another_size() {
    for (block, options) in [(&[0; 16][..], ASTC), (&[0; 8], DEFAULT), (&[0; 17], DEFAULT)] {
        assert!(matches!(
            specification::decode_block(Format::Bc7, block, options),
            Err(Error::Mismatch { .. })
        ));
    }
}
