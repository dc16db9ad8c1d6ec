//! An app with no window, which draws a frame on request and shows it.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use bevy::app::PluginsState;
use bevy::asset::LoadState;
use bevy::camera::RenderTarget;
use bevy::gltf::GltfPlugin;
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::{PipelineCache, TextureId};
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::settings::{WgpuFeatures, WgpuSettings};
use bevy::render::texture::GpuImage;
use bevy::render::{RenderApp, RenderPlugin};
use bevy::window::ExitCondition;
use bevy::winit::WinitPlugin;
use bevy_bcn::{BcnPlugin, BcnTextures, EmbeddedImagesPlugin};
use wgpu::{TextureFormat, TextureUsages};

/// Its rows are a multiple of 256 bytes.
pub const SCREEN: UVec2 = UVec2::new(320, 400);
const PATIENCE: Duration = Duration::from_secs(180);

pub struct Game {
    pub app: App,
    screen: Handle<Image>,
}

pub fn without_bc() -> WgpuSettings {
    let bc = WgpuFeatures::TEXTURE_COMPRESSION_BC | WgpuFeatures::TEXTURE_COMPRESSION_BC_SLICED_3D;
    WgpuSettings { disabled_features: Some(bc), ..default() }
}

impl Game {
    pub fn new(folder: &Path, settings: WgpuSettings, plugin: BcnPlugin) -> Self {
        Self::start(folder, settings, plugin, false)
    }

    /// Not for all tests: Bevy reloads a file that was just written, and if that fails, again without its settings.
    pub fn with_hot_reload(folder: &Path, settings: WgpuSettings, plugin: BcnPlugin) -> Self {
        Self::start(folder, settings, plugin, true)
    }

    fn start(folder: &Path, settings: WgpuSettings, plugin: BcnPlugin, hot_reload: bool) -> Self {
        let plugins = DefaultPlugins
            .set(WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() })
            .set(AssetPlugin {
                file_path: folder.display().to_string(),
                watch_for_changes_override: Some(hot_reload),
                ..default()
            })
            .set(RenderPlugin {
                render_creation: settings.into(),
                synchronous_pipeline_compilation: true,
                ..default()
            })
            .add_before::<GltfPlugin>(EmbeddedImagesPlugin::default())
            .disable::<WinitPlugin>()
            .disable::<PipelinedRenderingPlugin>()
            .disable::<bevy::app::TerminalCtrlCHandlerPlugin>();
        // A process has one logger.
        static HAS_LOGGER: AtomicBool = AtomicBool::new(false);
        let plugins = match HAS_LOGGER.swap(true, Ordering::Relaxed) {
            true => plugins.disable::<LogPlugin>(),
            false => plugins.set(LogPlugin { level: Level::WARN, ..default() }),
        };
        let mut app = App::new();
        app.add_plugins((plugins, plugin));
        while app.plugins_state() == PluginsState::Adding {
            std::thread::yield_now();
        }
        app.finish();
        app.cleanup();

        let mut screen = Image::new_target_texture(SCREEN.x, SCREEN.y, TextureFormat::Rgba8UnormSrgb, None);
        screen.texture_descriptor.usage |= TextureUsages::COPY_SRC;
        let screen = app.world_mut().add_asset(screen);
        Self { app, screen }
    }

    pub fn assets(&self) -> AssetServer {
        self.app.world().resource::<AssetServer>().clone()
    }

    pub fn textures(&self) -> BcnTextures {
        self.app.world().resource::<BcnTextures>().clone()
    }

    pub fn device(&self) -> &wgpu::Device {
        self.app.world().resource::<RenderDevice>().wgpu_device()
    }

    pub fn camera(&self) -> impl Bundle + use<> {
        (RenderTarget::Image(self.screen.clone().into()), Msaa::Off)
    }

    pub fn on_gpu(&self, image: &Handle<Image>) -> Option<&GpuImage> {
        self.app.sub_app(RenderApp).world().resource::<RenderAssets<GpuImage>>().get(image)
    }

    pub fn screen_texture(&self) -> Option<TextureId> {
        self.on_gpu(&self.screen).map(|screen| screen.texture.id())
    }

    pub fn update(&mut self) {
        self.app.update();
        assert!(self.app.should_exit().is_none(), "the game quit, as it does after an error on the GPU");
    }

    #[track_caller]
    pub fn update_until(&mut self, mut is_done: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        while !is_done(self) {
            assert!(start.elapsed() < PATIENCE, "it never happened");
            self.update();
        }
    }

    /// The image's format on the GPU, or why it failed to load.
    pub fn wait_for(&mut self, image: &Handle<Image>) -> Result<TextureFormat, String> {
        self.update_until(|game| game.on_gpu(image).is_some() || game.assets().load_state(image).is_failed());
        match self.assets().load_state(image) {
            LoadState::Failed(error) => Err(error.to_string()),
            _ => Ok(self.on_gpu(image).unwrap().texture.format()),
        }
    }

    /// The last frame.
    pub fn pixels(&self) -> Vec<u8> {
        self.read(&self.screen, 0, 0)
    }

    /// One plane of an RGBA8 image.
    pub fn read(&self, image: &Handle<Image>, mip_level: u32, z: u32) -> Vec<u8> {
        let texture = &self.on_gpu(image).unwrap().texture;
        let size = wgpu::Extent3d {
            depth_or_array_layers: 1,
            ..texture.size().mip_level_size(mip_level, texture.dimension())
        };
        let pitch = (4 * size.width).next_multiple_of(256);
        let buffer = self.device().create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: (pitch * size.height).into(),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(pitch), ..default() };
        let source = wgpu::TexelCopyTextureInfo {
            mip_level,
            origin: wgpu::Origin3d { x: 0, y: 0, z },
            ..texture.as_image_copy()
        };
        let mut encoder = self.device().create_command_encoder(&default());
        encoder.copy_texture_to_buffer(source, wgpu::TexelCopyBufferInfo { buffer: &buffer, layout }, size);
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., Result::unwrap);
        self.app.world().resource::<RenderQueue>().submit([encoder.finish()]);
        self.device().poll(wgpu::PollType::wait_indefinitely()).unwrap();
        let rows = buffer.get_mapped_range(..).unwrap();
        rows.chunks(pitch as usize).flat_map(|row| &row[..4 * size.width as usize]).copied().collect()
    }

    /// Draws until the picture has stood for some frames with something in it.
    pub fn settle(&mut self) -> Vec<u8> {
        let (mut last, mut unchanged) = (Vec::new(), 0);
        self.update();
        self.wipe();
        self.update_until(|game| {
            let pixels = game.pixels();
            let is_blank = pixels.chunks(4).all(|pixel| pixel == &pixels[..4]);
            let pipelines = game.app.sub_app(RenderApp).world().resource::<PipelineCache>();
            let is_complete = !is_blank && pipelines.waiting_pipelines().next().is_none();
            unchanged = if pixels == last && is_complete { unchanged + 1 } else { 0 };
            last = pixels;
            unchanged == 4
        });
        last
    }

    /// A new camera leaves the last one's picture until its pipelines are built.
    fn wipe(&self) {
        let texture = &self.on_gpu(&self.screen).unwrap().texture;
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SCREEN.x), ..default() };
        let zeros = vec![0; 4 * SCREEN.element_product() as usize];
        self.app.world().resource::<RenderQueue>().write_texture(
            texture.as_image_copy(),
            &zeros,
            layout,
            texture.size(),
        );
    }

    /// Removes all that has a place in the world.
    pub fn clear(&mut self) {
        let world = self.app.world_mut();
        let roots: Vec<_> =
            world.query_filtered::<Entity, (With<Transform>, Without<ChildOf>)>().iter(world).collect();
        roots.into_iter().for_each(|entity| _ = world.despawn(entity));
    }
}
