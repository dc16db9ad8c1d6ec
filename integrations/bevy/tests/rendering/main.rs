//! The plugin in a game with no window.

mod changes;
mod files;
mod game;
mod lifetime;
mod loading;
mod scenes;
#[cfg(target_os = "linux")]
mod window;

use bevy::prelude::*;
use bevy::render::settings::{Backends, WgpuLimits, WgpuSettings, WgpuSettingsPriority};
use bevy_bcn::BcnPlugin;
use wgpu::TextureFormat::{self, *};

use crate::game::{Game, without_bc};
use crate::scenes::Shot;

/// For transcoded blocks, a GPU's own rounding, and the Z that a PNG file holds in 8 bits.
const NEAR: f64 = 1.0;

#[track_caller]
fn check(ours: Shot, theirs: Shot, slack: f64, formats: &[TextureFormat]) {
    assert!(ours.distance(&theirs) <= slack, "off by {}", ours.distance(&theirs));
    assert_eq!(ours.formats, formats);
}

fn check_sky(game: &mut Game, slack: f64, format: TextureFormat) {
    let (ours, theirs) = (game.assets().load("sky.dds"), game.decoded_sky());
    check(game.sky(ours), game.sky(theirs), slack, &[format]);
}

#[test]
fn without_bc_every_scene_is_as_from_png_files() {
    let folder = files::write_all();
    let game = &mut Game::new(folder.path(), without_bc(), BcnPlugin::default());
    check(game.material("dds"), game.material("png"), NEAR, &[Rgba8UnormSrgb, Rg8Unorm]);
    check(game.sprite("odd.dds"), game.sprite("odd.png"), 0.0, &[Rgba8UnormSrgb]);
    check(game.sprite("one-layer.ktx2"), game.sprite("colors.png"), 0.0, &[Rgba8UnormSrgb]);
    check_sky(game, 0.0, Rgba16Float);
    check(game.model("external"), game.model("png"), 0.0, &[]);
    check(game.model("embedded"), game.model("png"), 0.0, &[]);
    assert!(
        game.sprite("colors.dds").distance(&game.sprite("other.png")) > 10.0,
        "the comparison sees textures"
    );
}

#[test]
fn with_bc_only_an_odd_size_is_decoded() {
    let folder = files::write_all();
    let game = &mut Game::new(folder.path(), default(), BcnPlugin::default().keep_compressed(true));
    check(game.material("dds"), game.material("png"), NEAR, &[Bc7RgbaUnormSrgb, Bc5RgUnorm]);
    check(game.sprite("odd.dds"), game.sprite("odd.png"), 0.0, &[Rgba8UnormSrgb]);
    check_sky(game, NEAR, Bc6hRgbUfloat);

    // Its one block is all of the entry that BC1 would make transparent.
    std::fs::write(
        folder.path().join("black.ktx"),
        files::opaque_ktx([4, 4], &[0, 0, 0, 0, 255, 255, 255, 255]),
    )
    .unwrap();
    let black = game.assets().load("black.ktx");
    assert_eq!(game.wait_for(&black), Ok(Rgba8UnormSrgb));
    assert_eq!(game.read(&black, 0, 0), [0, 0, 0, 255].repeat(16));
}

fn gl_without_bc() -> WgpuSettings {
    // With more storage textures than a phone has, Bevy builds a shader of its own that fails on GL.
    let constrained_limits = Some(WgpuLimits { max_storage_textures_per_shader_stage: 4, ..default() });
    WgpuSettings { backends: Some(Backends::GL), constrained_limits, ..without_bc() }
}

#[test]
fn textures_stay_compressed_on_gl() {
    let folder = files::write_all();
    let game = &mut Game::new(folder.path(), gl_without_bc(), BcnPlugin::default().keep_compressed(true));
    let astc = Astc { block: wgpu::AstcBlock::B4x4, channel: wgpu::AstcChannel::UnormSrgb };
    check(game.material("dds"), game.material("png"), NEAR, &[astc, EacRg11Unorm]);
    check(game.sprite("odd.dds"), game.sprite("odd.png"), 0.0, &[Rgba8UnormSrgb]);
    check_sky(game, NEAR, Rgb9e5Ufloat);

    // Most of these colours are no unit vectors, so a Z that is rebuilt from them is wrong, or NaN.
    let linear_astc = Astc { block: wgpu::AstcBlock::B4x4, channel: wgpu::AstcChannel::Unorm };
    check(game.bumps("colors.dds"), game.bumps("colors.png"), 2.0 * NEAR, &[linear_astc]);

    let (exact, other) = (game.assets().load("other.dds"), game.assets().load("one-layer.ktx2"));
    game.textures().keep_exact(&exact);
    assert_eq!([game.wait_for(&exact), game.wait_for(&other)], [Ok(Rgba8UnormSrgb), Ok(astc)]);
}

#[test]
fn bc1_can_stay_as_small_as_it_is() {
    let folder = files::write_all();
    let game = &mut Game::new(folder.path(), gl_without_bc(), BcnPlugin::default().as_small_as_bc(true));
    check(game.sprite("bc1.dds"), game.sprite("bc1.png"), 3.0 * NEAR, &[Etc2Rgb8A1UnormSrgb]);
    let (exact, other) = (game.assets().load("other.dds"), game.assets().load("colors.dds"));
    game.textures().keep_exact(&exact);
    assert_eq!(game.wait_for(&exact), Ok(Rgba8UnormSrgb));
    assert!(matches!(game.wait_for(&other), Ok(Astc { .. })));
}

#[test]
fn without_compute_the_cpu_decodes() {
    let folder = files::write_all();
    let limits = WgpuLimits::downlevel_webgl2_defaults();
    let settings = WgpuSettings { priority: WgpuSettingsPriority::WebGL2, limits, ..without_bc() };
    let game = &mut Game::new(folder.path(), settings, BcnPlugin::default());
    assert_eq!(game.device().limits().max_compute_workgroup_size_x, 0);
    check(game.sprite("odd.dds"), game.sprite("odd.png"), 0.0, &[Rgba8UnormSrgb]);
}
