//! Textures that are turned upside down, on every route.

use bcn_wgpu::{Error, Format, Image, Layout, Output, Route, Shape, TextureOptions, reference};

use super::Gpu;
use super::probe::Probe;
use super::textures::undisputed;
use crate::{DEFAULT, codecs, flat, from_blocks, full_chain, noise_image, upside_down};

fn flipped() -> TextureOptions<'static> {
    TextureOptions::new().flip_y(true)
}

#[test]
fn texels_are_turned_exactly_at_any_size() {
    for (gpu, route) in
        [(Gpu::phone(), Route::Kernels), (Gpu::tiny(), Route::Kernels), (Gpu::phone(), Route::Reference)]
    {
        let mut probe = Probe::new(&gpu);
        for (format, decode) in
            codecs().into_iter().filter(|&(_, decode)| decode != DEFAULT.output(Output::Norm16))
        {
            let image = noise_image(full_chain(format, [70, 45], Shape::D2Array(2)), 1);
            let texture = gpu.decoder.create_texture(&image, flipped().route(route).decode(decode)).unwrap();
            probe.check_upside_down(&texture, &image, decode);
        }
    }
}

#[test]
fn turned_and_unturned_textures_can_share_a_call() {
    let gpu = Gpu::phone();
    let image = noise_image(flat(Format::Bc7, 33, 18), 1);
    let options = [true, false].map(|flip| flipped().flip_y(flip).usage(wgpu::TextureUsages::COPY_SRC));
    let made = gpu.decoder.create_textures(options.map(|options| (&image, options))).unwrap();
    let texels = reference::decode(&image, DEFAULT).unwrap();
    assert!(gpu.read_texture(made[0].texture()) == upside_down(&texels, 18));
    assert!(gpu.read_texture(made[1].texture()) == texels);
}

/// Level by level, which is the order of a file with one layer.
pub fn turned_blocks(image: &Image<'_>) -> Image<'static> {
    let blocks: Vec<u8> = image.planes().flat_map(|(_, plane)| plane.flip_y().unwrap().0).collect();
    from_blocks(image.layout(), &blocks).into_owned()
}

#[test]
fn blocks_stay_compressed_on_request() {
    let gpu = Gpu::desktop();
    let mut probe = Probe::new(&gpu);
    for &format in Format::ALL {
        let image = undisputed(full_chain(format, [24, 16], Shape::D2), 1);
        for options in [flipped(), flipped().route(Route::Kernels), flipped().route(Route::Reference)] {
            let texture = gpu.decoder.create_texture(&image, options.keep_compressed(true)).unwrap();
            let decode = DEFAULT.output(texture.output());
            if texture.texture().format().is_compressed() {
                probe.check(&texture, &turned_blocks(&image), decode, 0);
            } else {
                assert_ne!(texture.route(), Route::Native);
                probe.check_upside_down(&texture, &image, decode);
            }
        }
    }
}

#[test]
fn what_cannot_be_turned_in_blocks_is_decoded() {
    use wgpu::{Features, Limits};
    let profile = bcn_wgpu::DeviceProfile::new(Features::all(), Limits::defaults());
    let route = |layout: Layout, first_byte: u8, options| {
        let blocks = vec![first_byte; layout.compressed_bytes() as usize];
        let blueprint = profile.blueprint(&from_blocks(layout, &blocks), options)?;
        Ok::<_, Error>((blueprint.route(), blueprint.output()))
    };
    let (native, decoded) = ((Route::Native, Output::Default), (Route::Kernels, Output::Default));
    let compressed = flipped().keep_compressed(true);

    // The second level is 6 high.
    let awkward = full_chain(Format::Bc1, [16, 12], Shape::D2);
    assert_eq!(route(awkward, 0, compressed).unwrap(), decoded);
    assert_eq!(route(awkward, 0, compressed.flip_y(false)).unwrap(), native);
    let refusal = route(awkward, 0, flipped().decode(crate::ASTC)).unwrap_err();
    assert!(refusal.to_string().contains("turned only in levels whose height"), "{refusal}");

    let bc7 = flat(Format::Bc7, 8, 8);
    let shapes_of_mode_0 = (0..16).map(|shape| 1 | shape << 1);
    let unmirrored: Vec<u8> =
        shapes_of_mode_0.filter(|&byte| route(bc7, byte, flipped()).unwrap() != native).collect();
    assert_eq!(unmirrored.len(), 2);
    assert_eq!(route(bc7, unmirrored[0], flipped()).unwrap(), decoded);
    assert_eq!(route(bc7, unmirrored[0], compressed).unwrap(), native);
    assert!(route(bc7, unmirrored[0], flipped().route(Route::Native)).is_err());
}
