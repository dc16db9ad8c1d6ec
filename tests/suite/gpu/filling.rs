//! A texture that is chosen before its blocks are at hand, and filled over several submissions.

use bcn_wgpu::{Error, Format, Image, Packing, Shape, TextureOptions};
use wgpu::TextureUsages;

use super::Gpu;
use crate::{decode, flat, full_chain, noise, noise_image, upside_down};

#[test]
fn a_filling_keeps_to_its_cost_on_every_route() {
    for gpu in [Gpu::phone(), Gpu::webgl2()] {
        let image = noise_image(flat(Format::Bc7, 250, 130), 1);
        let options = TextureOptions::new().usage(TextureUsages::COPY_SRC).flip_y(true);
        let blueprint = gpu.decoder.choose(image.layout(), options).unwrap();
        let texture = gpu.device.create_texture(blueprint.descriptor());
        let allowed = image.layout().cost(Default::default()) / 5.0;
        let mut filling = gpu.decoder.start_filling(&texture, &blueprint, &image, allowed / 2.0).unwrap();
        let mut frames = 0;
        while !filling.is_done() {
            let cost = gpu.decoder.continue_filling(&mut filling, &image, allowed).unwrap();
            assert!(cost > 0.0 && cost <= allowed);
            frames += 1;
        }
        assert!((5..=7).contains(&frames), "{frames}");
        assert!(gpu.read_texture(&texture) == upside_down(&decode(&image), 130));
        assert_eq!(gpu.decoder.continue_filling(&mut filling, &image, allowed), Ok(0.0));
    }
}

#[test]
fn a_filling_refuses_another_texture_or_image() {
    let (gpu, layout) = (Gpu::phone(), full_chain(Format::Bc1, [16, 16], Shape::D2));
    let (image, bytes) = (noise_image(layout, 1), noise(4096, 1));
    let [blueprint, other] =
        [layout, flat(Format::Bc1, 16, 16)].map(|it| gpu.decoder.choose(it, Default::default()).unwrap());
    let [texture, other_texture] = [&blueprint, &other].map(|it| gpu.device.create_texture(it.descriptor()));
    let start = |texture, blueprint| gpu.decoder.start_filling(texture, blueprint, &image, 1.0);
    assert!(matches!(start(&other_texture, &blueprint), Err(Error::Mismatch { .. })));
    assert!(matches!(start(&other_texture, &other), Err(Error::Mismatch { .. })));

    let mut filling = start(&texture, &blueprint).unwrap();
    let padded = Image::from_blocks(&bytes, layout, Packing::new().bytes_per_row(64)).unwrap();
    assert!(matches!(gpu.decoder.continue_filling(&mut filling, &padded, 1.0), Err(Error::Mismatch { .. })));
    assert!(!filling.is_done());
}
