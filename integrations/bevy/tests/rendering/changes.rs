//! What a game can do to an image, at each point of its way to the GPU.

use bevy::asset::{RenderAssetUsages, uuid_handle};
use bevy::image::ImageSampler;
use bevy::prelude::*;
use bevy::render::error_handler::{RenderErrorHandler, RenderErrorPolicy};
use bevy::render::render_asset::RenderAssetBytesPerFrame;
use bevy_bcn::BcnPlugin;
use wgpu::TextureFormat::{Bc7RgbaUnorm, Rgba8Unorm};

use crate::files::{self, BC7};
use crate::game::{Game, without_bc};

fn start(plugin: BcnPlugin) -> Game {
    Game::new(&std::env::temp_dir(), without_bc(), plugin)
}

/// A square of the BC7 sample, and its texels.
fn square(left: u32, side: u32, usage: RenderAssetUsages) -> (Image, Vec<u8>) {
    let file = files::crop("emblem_bc7.dds", BC7, [left, 128], [side, side]);
    let size = wgpu::Extent3d { width: side, height: side, depth_or_array_layers: 1 };
    let empty = Image::new_uninit(size, wgpu::TextureDimension::D2, Bc7RgbaUnorm, usage);
    (Image { data: Some(file[148..].to_vec()), ..empty }, files::decode(&file))
}

impl Game {
    fn add(&mut self, image: Image) -> Handle<Image> {
        self.app.world_mut().add_asset(image)
    }

    fn change(&mut self, handle: &Handle<Image>, change: impl FnOnce(&mut Image)) {
        change(&mut self.app.world_mut().resource_mut::<Assets<Image>>().get_mut(handle).unwrap());
        self.update();
    }

    fn hold_back(&mut self, is_held: bool) {
        self.app.insert_resource(RenderAssetBytesPerFrame { max_bytes: is_held.then_some(0) });
        self.update();
    }

    fn when_ready(&mut self, image: &Handle<Image>) -> Vec<u8> {
        self.update_until(|game| game.textures().is_ready(image));
        self.read(image, 0, 0)
    }

    fn lose_device(&mut self) {
        self.app
            .insert_resource(RenderErrorHandler(|_, _, _| RenderErrorPolicy::Recover(without_bc().into())));
        let device = self.device().clone();
        device.destroy();
        _ = device.poll(wgpu::PollType::wait_indefinitely());
        // The new device is in use once the screen has a texture on it.
        let screen = self.screen_texture();
        self.update_until(|game| game.screen_texture().is_some_and(|new| Some(new) != screen));
    }
}

#[test]
fn an_image_without_data_is_empty_and_can_be_filled_and_resized() {
    let game = &mut start(BcnPlugin::default());
    let (image, texels) = square(128, 64, default());
    let handle = game.add(Image { data: None, ..image.clone() });
    assert_eq!(game.when_ready(&handle), vec![0; texels.len()]);
    let texture = game.on_gpu(&handle).unwrap().texture.id();

    game.change(&handle, |changed| changed.data = image.data);
    assert!(game.when_ready(&handle) == texels);
    assert_eq!(game.on_gpu(&handle).unwrap().texture.id(), texture);

    game.change(&handle, |image| {
        (image.data, image.copy_on_resize, image.texture_descriptor.size.height) = (None, true, 32);
    });
    assert!(game.when_ready(&handle) == texels[..texels.len() / 2]);
}

#[test]
fn a_waiting_image_can_be_changed_replaced_and_removed() {
    let game = &mut start(BcnPlugin::default());
    let [(first, texels), (second, other_texels)] =
        [128, 256].map(|left| square(left, 64, RenderAssetUsages::RENDER_WORLD));
    game.hold_back(true);
    let [changed, replaced, removed] = [(); 3].map(|()| game.add(first.clone()));
    game.update();
    // By now the render world has the only copy of the data.
    game.change(&changed, |image| image.sampler = ImageSampler::nearest());
    game.change(&replaced, |image| *image = second);
    let removed_id = removed.id();
    drop(removed);
    (0..3).for_each(|_| game.update());
    assert!(game.on_gpu(&changed).is_none() && !game.textures().is_ready(&changed));

    game.hold_back(false);
    assert!(game.when_ready(&changed) == texels && game.when_ready(&replaced) == other_texels);
    assert!(!game.textures().is_ready(removed_id));
}

#[test]
fn a_drawn_image_can_become_any_other() {
    let game = &mut start(BcnPlugin::default());
    let [(small, small_texels), (large, large_texels)] = [64, 128].map(|side| square(128, side, default()));
    let handle = game.add(small.clone());
    assert!(game.when_ready(&handle) == small_texels);

    // Meanwhile it keeps its old picture, if the new one fits that texture.
    game.hold_back(true);
    game.change(&handle, |image| *image = square(256, 64, default()).0);
    assert!(!game.textures().is_ready(&handle) && game.read(&handle, 0, 0) == small_texels);
    game.change(&handle, |image| *image = large);
    assert!(game.on_gpu(&handle).is_none());
    game.hold_back(false);
    assert!(game.when_ready(&handle) == large_texels);

    let plain = vec![7; large_texels.len()];
    game.change(&handle, |image| {
        (image.texture_descriptor.format, image.data) = (Rgba8Unorm, Some(plain.clone()))
    });
    assert!(game.when_ready(&handle) == plain);
    game.change(&handle, |image| *image = small.clone());
    assert!(game.when_ready(&handle) == small_texels);

    let cube_view =
        wgpu::TextureViewDescriptor { dimension: Some(wgpu::TextureViewDimension::Cube), ..default() };
    game.change(&handle, |image| image.texture_view_descriptor = Some(cube_view));
    game.change(&handle, |image| *image = Image { data: None, ..square(0, 4, default()).0 });
    game.change(&handle, |image| image.texture_descriptor.size.width = 0);
    assert!(!game.textures().is_ready(&handle));

    // Its id is given up and used again within one frame.
    let fixed: Handle<Image> = uuid_handle!("3f0c7b52-8a1e-4f5b-9c3d-2e6a7b8c9d01");
    for _ in 0..2 {
        let mut images = game.app.world_mut().resource_mut::<Assets<Image>>();
        images.remove(&fixed);
        images.insert(&fixed, small.clone()).unwrap();
        game.app.world_mut().write_message(AssetEvent::Unused { id: fixed.id() });
        game.update();
        assert!(game.when_ready(&fixed) == small_texels);
    }
}

#[test]
fn a_large_image_takes_several_frames_and_survives_a_lost_device() {
    // A row of its blocks costs a little over a fourth of this.
    let game = &mut start(BcnPlugin::default().work_per_frame(0.000185));
    let (image, texels) = square(128, 256, RenderAssetUsages::RENDER_WORLD);
    let first = game.add(image.clone());
    assert!(game.when_ready(&first) == texels);

    let second = game.add(image.clone());
    let mut frames = 0;
    game.update_until(|game| {
        frames += 1;
        game.on_gpu(&second).is_some()
    });
    assert!((15..=20).contains(&frames), "{frames} frames for 64 rows");

    let half_done = game.add(image);
    (0..8).for_each(|_| game.update());
    assert!(game.on_gpu(&half_done).is_none());
    game.lose_device();
    assert!(game.when_ready(&half_done) == texels);
    // As with any image for the render world alone, its data is gone.
    assert_eq!(game.when_ready(&first), vec![0; texels.len()]);
}

#[test]
fn the_ui_shows_a_replacement_that_had_to_wait() {
    let game = &mut start(BcnPlugin::default());
    let show = |game: &mut Game, handle: &Handle<Image>| {
        game.clear();
        let world = game.app.world_mut();
        let nodes = Vec::from_iter(world.query_filtered::<Entity, With<Node>>().iter(world));
        nodes.into_iter().for_each(|node| _ = world.despawn(node));
        let camera = (Camera2d, game.camera());
        let camera = game.app.world_mut().spawn(camera).id();
        let node = Node { width: px(256), height: px(256), ..default() };
        game.app.world_mut().spawn((ImageNode::new(handle.clone()), node, UiTargetCamera(camera)));
        game.settle()
    };
    let first = square(128, 64, default()).0;
    let sharp = Image { sampler: ImageSampler::nearest(), ..square(256, 64, default()).0 };
    for replacement in [square(192, 128, default()).0, sharp] {
        let [handle, fresh] = [&first, &replacement].map(|image| game.add(image.clone()));
        let (expected, before) = (show(game, &fresh), show(game, &handle));
        game.hold_back(true);
        game.change(&handle, |image| *image = replacement);
        game.hold_back(false);
        game.when_ready(&handle);
        assert!(game.settle() == expected && expected != before);
    }
}
