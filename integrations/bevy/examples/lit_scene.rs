//! The sample sky, normal map and BC7 on a GPU without BC, as on a phone.

use bevy::image::ImageLoaderSettings;
use bevy::light::Skybox;
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::settings::{WgpuFeatures, WgpuSettings};
use bevy_bcn::BcnPlugin;

fn main() {
    let bc = WgpuFeatures::TEXTURE_COMPRESSION_BC | WgpuFeatures::TEXTURE_COMPRESSION_BC_SLICED_3D;
    let plugins = DefaultPlugins
        .set(RenderPlugin {
            render_creation: WgpuSettings { disabled_features: Some(bc), ..default() }.into(),
            ..default()
        })
        .set(AssetPlugin { file_path: "../../examples/assets".into(), ..default() });
    App::new().add_plugins((plugins, BcnPlugin::default())).add_systems(Startup, set_up).run();
}

fn set_up(
    mut commands: Commands,
    assets: Res<AssetServer>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) -> Result {
    let sky = assets.load("sky_bc6h.dds");
    commands.spawn((
        Camera3d::default(),
        Transform::from_xyz(0.0, 0.3, 4.2).looking_at(Vec3::ZERO, Vec3::Y),
        Skybox { image: Some(sky.clone()), brightness: 1000.0, ..default() },
        EnvironmentMapLight { diffuse_map: sky.clone(), specular_map: sky, intensity: 800.0, ..default() },
    ));
    let sun = DirectionalLight { illuminance: 3000.0, ..default() };
    commands.spawn((sun, Transform::from_xyz(-1.0, 2.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y)));

    let linear =
        assets.load_builder().with_settings(|settings: &mut ImageLoaderSettings| settings.is_srgb = false);
    let tiles = StandardMaterial {
        normal_map_texture: Some(linear.load("tiles_bc5.dds")),
        metallic: 0.7,
        perceptual_roughness: 0.3,
        ..Color::srgb(0.85, 0.63, 0.44).into()
    };
    let cube = meshes.add(Mesh::from(Cuboid::from_length(1.3)).with_generated_tangents()?);
    let place = Transform::from_xyz(-1.2, 0.0, 0.0).with_rotation(Quat::from_rotation_y(0.9));
    commands.spawn((Mesh3d(cube), MeshMaterial3d(materials.add(tiles)), place));

    let emblem = StandardMaterial { alpha_mode: AlphaMode::Blend, ..assets.load("emblem_bc7.dds").into() };
    let sign = meshes.add(Rectangle::from_length(2.0));
    commands.spawn((Mesh3d(sign), MeshMaterial3d(materials.add(emblem)), Transform::from_xyz(1.2, 0.0, 0.0)));
    Ok(())
}
