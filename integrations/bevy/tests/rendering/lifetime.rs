//! From a texture's first frame to its last.

use bevy::prelude::*;
use bevy::render::error_handler::{RenderErrorHandler, RenderErrorPolicy};
use bevy::render::render_asset::RenderAssetBytesPerFrame;
use bevy_bcn::BcnPlugin;

use crate::files::{self, BC7};
use crate::game::{Game, without_bc};

fn gpu_bytes(game: &mut Game) -> [isize; 2] {
    for _ in 0..8 {
        game.update();
        game.device().poll(wgpu::PollType::wait_indefinitely()).unwrap();
    }
    let counters = game.device().get_internal_counters().hal;
    [counters.texture_memory.read(), counters.buffer_memory.read()]
}

#[test]
fn work_follows_the_budget_no_frame_is_empty_and_unloading_frees_it() {
    let folder = files::write_all();
    let game = &mut Game::new(folder.path(), without_bc(), BcnPlugin::default());
    // Bevy's own memory for a sprite, and the kernel's tables, are there from now on.
    let expected = game.sprite("odd.dds").pixels;
    let before = gpu_bytes(game);

    let odd = std::fs::read(folder.path().join("odd.dds")).unwrap();
    (0..12).for_each(|index| std::fs::write(folder.path().join(format!("{index}.dds")), &odd).unwrap());
    game.app.insert_resource(RenderAssetBytesPerFrame::new(2 * 299 * 399 * 4));
    let images: Vec<Handle<Image>> =
        (0..12).map(|index| game.assets().load(format!("{index}.dds"))).collect();
    game.spawn_sprite(&images[11]);
    let texels = files::decode(&odd);
    let mut done = 0;
    game.update_until(|game| {
        let ready: Vec<_> = images.iter().filter(|image| game.on_gpu(image).is_some()).collect();
        assert!(ready.len() <= done + 2);
        assert!(ready.iter().all(|image| game.read(image, 0, 0) == texels));
        let pixels = game.pixels();
        assert!(pixels == expected || pixels.chunks(4).all(|pixel| pixel == &pixels[..4]));
        done = ready.len();
        done == images.len()
    });
    assert!(game.settle() == expected);
    assert!(gpu_bytes(game)[0] >= before[0] + 12 * texels.len() as isize);

    game.clear();
    drop(images);
    assert_eq!(gpu_bytes(game), before);
}

#[test]
fn a_changed_file_is_drawn_anew() {
    let folder = files::write_all();
    let changed = files::crop("emblem_bc7.dds", BC7, [200, 200], [256, 256]);
    files::write_both(folder.path(), "changed", &changed);
    let game = &mut Game::with_hot_reload(folder.path(), without_bc(), BcnPlugin::default());
    let show_material = |game: &mut Game, path: &'static str| {
        let image = game.assets().load(path);
        game.spawn_camera_3d(());
        game.spawn_light();
        game.spawn_ball(image.clone().into());
        game.wait_for(&image).unwrap();
        game.settle()
    };
    let after = show_material(game, "changed.png");
    game.clear();
    let before = show_material(game, "colors.dds");
    assert!(before != after);
    std::fs::write(folder.path().join("colors.dds"), changed).unwrap();
    game.update_until(|game| {
        let pixels = game.pixels();
        assert!(pixels == before || pixels == after);
        pixels == after
    });
    game.clear();

    // As with a PNG file, only new materials see another size.
    let image = game.assets().load("odd.dds");
    game.wait_for(&image).unwrap();
    std::fs::copy(folder.path().join("other.dds"), folder.path().join("odd.dds")).unwrap();
    game.update_until(|game| game.on_gpu(&image).is_some_and(|new| new.size_2d() == UVec2::splat(128)));
    assert!(game.sprite("odd.dds").pixels == game.sprite("other.png").pixels);
}

#[test]
fn textures_come_back_on_a_new_device() {
    let folder = files::write_all();
    let game = &mut Game::new(folder.path(), without_bc(), BcnPlugin::default());
    game.app.insert_resource(RenderErrorHandler(|_, _, _| RenderErrorPolicy::Recover(without_bc().into())));
    let image = game.assets().load("odd.dds");
    game.wait_for(&image).unwrap();
    let (device, texels, texture) =
        (game.device().clone(), game.read(&image, 0, 0), game.on_gpu(&image).unwrap().texture.id());

    device.destroy();
    _ = device.poll(wgpu::PollType::wait_indefinitely());
    game.update_until(|game| game.on_gpu(&image).is_some_and(|new| new.texture.id() != texture));
    assert!(game.read(&image, 0, 0) == texels);
}
