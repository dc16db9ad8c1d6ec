//! A window under Xvfb that is resized in every frame, while textures load.

use std::process::Command;

use bevy::image::ImageLoaderSettings;
use bevy::log::LogPlugin;
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::winit::{WinitPlugin, WinitSettings};
use bevy_bcn::{BcnPlugin, BcnTextures};
use wgpu::TextureFormat::*;

use crate::files;
use crate::game::without_bc;

const IS_INSIDE: &str = "BCN_UNDER_XVFB";
const MOST_FRAMES: u32 = 20_000;

#[test]
fn a_window_can_be_resized_while_kernels_are_built() {
    if std::env::var_os(IS_INSIDE).is_some() {
        return assert_eq!(play(), AppExit::Success);
    }
    let mut command = Command::new("xvfb-run");
    command.arg("--auto-servernum").arg(std::env::current_exe().unwrap()).args(["window::", "--nocapture"]);
    let output = command.env(IS_INSIDE, "1").env_remove("WAYLAND_DISPLAY").output().unwrap();
    let text =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).concat();
    assert!(output.status.success() && text.contains("1 passed"), "{text}");
}

fn play() -> AppExit {
    let folder = tempfile::tempdir().unwrap();
    let plugins = DefaultPlugins
        .set(AssetPlugin {
            file_path: folder.path().display().to_string(),
            watch_for_changes_override: Some(false),
            ..default()
        })
        .set(RenderPlugin { render_creation: without_bc().into(), ..default() })
        .set(WinitPlugin { run_on_any_thread: true })
        .set(LogPlugin { level: bevy::log::Level::WARN, ..default() });
    let mut app = App::new();
    app.add_plugins((plugins, BcnPlugin::default())).insert_resource(WinitSettings::continuous());
    app.world_mut().spawn(Camera2d);

    // Each of these formats has a kernel of its own.
    let formats =
        [Bc2RgbaUnorm, Bc3RgbaUnorm, Bc5RgUnorm, Bc5RgSnorm, Bc6hRgbUfloat, Bc6hRgbFloat, Bc7RgbaUnorm];
    for format in formats {
        std::fs::write(folder.path().join(format!("{format:?}.dds")), files::sample("emblem_bc7.dds"))
            .unwrap();
    }
    let (mut frame, mut images) = (0, Vec::<Handle<Image>>::new());
    let step = move |mut window: Single<&mut Window>,
                     assets: Res<AssetServer>,
                     textures: Res<BcnTextures>,
                     mut exit: MessageWriter<AppExit>| {
        frame += 1;
        window.resolution.set_physical_resolution(200 + frame % 50, 150 + frame % 30);
        if images.is_empty() {
            let load = |format| {
                let settings =
                    move |settings: &mut ImageLoaderSettings| settings.texture_format = Some(format);
                assets.load_builder().with_settings(settings).load(format!("{format:?}.dds"))
            };
            images.extend(formats.map(load));
        }
        if images.iter().all(|image| textures.is_ready(image)) {
            exit.write(AppExit::Success);
        } else if frame > MOST_FRAMES {
            exit.write(AppExit::error());
        }
    };
    app.add_systems(Update, step).run()
}
