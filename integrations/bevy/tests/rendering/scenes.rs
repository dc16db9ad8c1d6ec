//! Scenes, each drawn from files of a given kind.

use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::image::ImageLoaderSettings;
use bevy::light::Skybox;
use bevy::prelude::*;
use wgpu::TextureFormat;

use crate::files;
use crate::game::Game;

/// A picture, and the formats that its textures have on the GPU.
pub struct Shot {
    pub pixels: Vec<u8>,
    pub formats: Vec<TextureFormat>,
}

impl Shot {
    /// The root mean square of the differences, out of 255.
    pub fn distance(&self, other: &Self) -> f64 {
        let squares = self.pixels.iter().zip(&other.pixels).map(|(&a, &b)| f64::from(a.abs_diff(b)).powi(2));
        (squares.sum::<f64>() / self.pixels.len() as f64).sqrt()
    }
}

impl Game {
    fn shoot(&mut self, images: &[Handle<Image>]) -> Shot {
        let formats = images.iter().map(|image| self.wait_for(image).unwrap()).collect();
        let pixels = self.settle();
        self.clear();
        Shot { pixels, formats }
    }

    pub fn spawn_camera_3d(&mut self, extras: impl Bundle) {
        let place = Transform::from_xyz(0.6, 0.5, 3.0).looking_at(Vec3::ZERO, Vec3::Y);
        let camera = (
            Camera3d::default(),
            self.camera(),
            place,
            Tonemapping::Reinhard,
            DebandDither::Disabled,
            extras,
        );
        self.app.world_mut().spawn(camera);
    }

    pub fn spawn_light(&mut self) {
        let light = DirectionalLight { illuminance: 4000.0, ..default() };
        self.app
            .world_mut()
            .spawn((light, Transform::from_xyz(1.0, 2.0, 1.5).looking_at(Vec3::ZERO, Vec3::Y)));
    }

    pub fn spawn_ball(&mut self, material: StandardMaterial) {
        let world = self.app.world_mut();
        let mesh = world.add_asset(Sphere::new(1.0).mesh().uv(32, 18).with_generated_tangents().unwrap());
        let material = world.add_asset::<StandardMaterial>(material);
        world.spawn((Mesh3d(mesh), MeshMaterial3d(material)));
    }

    pub fn spawn_sprite(&mut self, image: &Handle<Image>) {
        let camera = (Camera2d, self.camera());
        self.app.world_mut().spawn(camera);
        // Texels lie on pixels at an odd size.
        self.app.world_mut().spawn((Sprite::from_image(image.clone()), Transform::from_xyz(0.5, 0.5, 0.0)));
    }

    pub fn material(&mut self, extension: &str) -> Shot {
        let colors = self.assets().load(format!("colors.{extension}"));
        let assets = self.assets();
        let linear = assets
            .load_builder()
            .with_settings(|settings: &mut ImageLoaderSettings| settings.is_srgb = false);
        let normals = linear.load(format!("normals.{extension}"));
        self.spawn_camera_3d(());
        self.spawn_light();
        self.spawn_ball(StandardMaterial {
            normal_map_texture: Some(normals.clone()),
            ..colors.clone().into()
        });
        self.shoot(&[colors, normals])
    }

    pub fn bumps(&mut self, path: &'static str) -> Shot {
        let assets = self.assets();
        let linear = assets
            .load_builder()
            .with_settings(|settings: &mut ImageLoaderSettings| settings.is_srgb = false);
        let normals = linear.load(format!("linear-{path}"));
        self.spawn_camera_3d(());
        self.spawn_light();
        self.spawn_ball(StandardMaterial { normal_map_texture: Some(normals.clone()), ..default() });
        self.shoot(&[normals])
    }

    pub fn sprite(&mut self, path: &str) -> Shot {
        let image = self.assets().load(path.to_owned());
        self.spawn_sprite(&image);
        self.shoot(&[image])
    }

    /// As a skybox, and as the light on a ball.
    pub fn sky(&mut self, image: Handle<Image>) -> Shot {
        let skybox = Skybox { image: Some(image.clone()), brightness: 1000.0, ..default() };
        let (diffuse_map, specular_map) = (image.clone(), image.clone());
        self.spawn_camera_3d((
            skybox,
            EnvironmentMapLight { diffuse_map, specular_map, intensity: 1000.0, ..default() },
        ));
        self.spawn_ball(StandardMaterial { metallic: 1.0, perceptual_roughness: 0.3, ..default() });
        self.shoot(&[image])
    }

    /// The sample sky, as half floats from the CPU.
    pub fn decoded_sky(&mut self) -> Handle<Image> {
        let size = wgpu::Extent3d { width: 320, height: 320, depth_or_array_layers: 6 };
        let mut image =
            Image::new_uninit(size, wgpu::TextureDimension::D2, TextureFormat::Rgba16Float, default());
        image.data = Some(files::decode(&files::sample("sky_bc6h.dds")));
        image.data_order = wgpu::util::TextureDataOrder::MipMajor;
        image.texture_descriptor.mip_level_count = 9;
        image.texture_view_descriptor = Some(wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::Cube),
            ..default()
        });
        self.app.world_mut().add_asset(image)
    }

    pub fn model(&mut self, name: &str) -> Shot {
        let scene = self.assets().load(GltfAssetLabel::Scene(0).from_asset(format!("{name}.gltf")));
        self.update_until(|game| game.assets().is_loaded_with_dependencies(&scene));
        self.spawn_camera_3d(());
        self.spawn_light();
        self.app.world_mut().spawn(WorldAssetRoot(scene));
        self.shoot(&[])
    }
}
