//! Settings, other files and bad ones.

use bevy::asset::RenderAssetUsages;
use bevy::image::{ImageArrayLayout, ImageLoaderSettings, ImageSampler};
use bevy::prelude::*;
use bevy::render::settings::{WgpuLimits, WgpuSettings};
use bevy_bcn::BcnPlugin;
use wgpu::TextureFormat::*;

use crate::files::{self, BC1, BC7};
use crate::game::{Game, without_bc};

const META: &str = r#"(meta_format_version: "1.0", asset: Load(loader: "bevy_image::image_loader::ImageLoader", settings: (
    format: FromExtension, is_srgb: false, sampler: Default, asset_usage: ("MAIN_WORLD | RENDER_WORLD"))))"#;

struct Loading {
    game: Game,
    folder: tempfile::TempDir,
}

impl Loading {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let constrained_limits = Some(WgpuLimits { max_texture_dimension_2d: 2048, ..default() });
        Self {
            game: Game::new(
                folder.path(),
                WgpuSettings { constrained_limits, ..without_bc() },
                BcnPlugin::default(),
            ),
            folder,
        }
    }

    /// Each file has a name of its own, because Bevy loads a path once.
    fn load(
        &mut self,
        name: &'static str,
        file: &[u8],
        settings: impl Fn(&mut ImageLoaderSettings) + Send + Sync + 'static,
    ) -> Result<Handle<Image>, String> {
        std::fs::write(self.folder.path().join(name), file).unwrap();
        let image = self.game.assets().load_builder().with_settings(settings).load(name);
        self.game.wait_for(&image).map(|_| image)
    }

    fn in_main_world(&self, image: &Handle<Image>) -> &Image {
        self.game.app.world().resource::<Assets<Image>>().get(image).unwrap()
    }
}

#[test]
fn bevys_settings_apply() {
    let mut loading = Loading::new();
    let emblem = files::sample("emblem_bc7.dds");

    let image = loading.load("a.dds", &emblem, |settings| {
        (settings.is_srgb, settings.sampler) = (false, ImageSampler::nearest());
        settings.asset_usage = RenderAssetUsages::RENDER_WORLD;
    });
    let image = image.unwrap();
    assert_eq!(loading.game.wait_for(&image), Ok(Rgba8Unorm));
    assert_eq!(
        (&loading.in_main_world(&image).data, &loading.in_main_world(&image).sampler),
        (&None, &ImageSampler::nearest())
    );
    let levels: Vec<_> = (0..10).map(|level| loading.game.read(&image, level, 0)).collect();
    assert!(levels.concat() == files::decode(&emblem));

    let image =
        loading.load("b.dds", &emblem, |settings| settings.texture_format = Some(Bc5RgSnorm)).unwrap();
    assert_eq!(loading.game.wait_for(&image), Ok(Rg8Snorm));

    std::fs::write(loading.folder.path().join("c.dds.meta"), META).unwrap();
    let image = loading.load("c.dds", &emblem, |_| ()).unwrap();
    assert_eq!(loading.game.wait_for(&image), Ok(Rgba8Unorm));

    let grid = Some(ImageArrayLayout::GridCount { columns: 4, rows: 2 });
    let image = loading.load("d.dds", &emblem, move |settings| settings.array_layout = grid).unwrap();
    let descriptor = &loading.in_main_world(&image).texture_descriptor;
    assert_eq!((descriptor.size.depth_or_array_layers, descriptor.mip_level_count), (8, 6));
    assert!(
        loading.game.read(&image, 0, 5)
            == files::decode(&files::crop("emblem_bc7.dds", BC7, [128, 256], [128, 256]))
    );
}

#[test]
fn a_bad_file_is_an_asset_error_and_others_load_as_before() {
    let mut loading = Loading::new();
    let emblem = files::sample("emblem_bc7.dds");
    let rows = |rows| {
        move |settings: &mut ImageLoaderSettings| {
            settings.array_layout = Some(ImageArrayLayout::RowCount { rows })
        }
    };
    let errors = [
        (loading.load("cut.dds", &emblem[..1000], |_| ()), "262292 bytes needed, 1000 found"),
        (loading.load("lfs.ktx2", b"version https://git-lfs", |_| ()), "a Git LFS pointer"),
        (
            loading.load("wide.dds", &files::dds(BC1, [4096, 4], 1, &[0; 8192]), |_| ()),
            "over the device's limit of 2048",
        ),
        (
            loading.load("format.dds", &emblem, |settings| settings.texture_format = Some(R8Unorm)),
            "cannot be read as R8Unorm",
        ),
        (loading.load("none.dds", &emblem, rows(0)), "cannot be divided"),
        (loading.load("thin.dds", &emblem, rows(256)), "would cut through blocks"),
    ];
    for (result, cause) in errors {
        let error = result.unwrap_err();
        assert!(error.contains(cause), "{error}");
    }

    let image = loading.load("levels.dds", &files::dds(BC1, [4096, 4], 3, &[0; 14336]), |_| ()).unwrap();
    assert_eq!(loading.in_main_world(&image).size(), UVec2::new(2048, 2));

    const RGBA8: u32 = 28;
    let texels: Vec<u8> = (0..64).collect();
    let mut plain = files::dds(RGBA8, [4, 4], 1, &texels);
    // The pitch, which Bevy's reader wants.
    plain[20] = 16;
    let image = loading.load("plain.dds", &plain, |_| ()).unwrap();
    assert_eq!(loading.game.read(&image, 0, 0), texels);

    // An image that is made in code, with too few blocks, is never drawn.
    let mut short = loading.in_main_world(&image).clone();
    (short.texture_descriptor.format, short.data) = (Bc7RgbaUnorm, Some(vec![0; 3]));
    let short = loading.game.app.world_mut().add_asset(short);
    (0..5).for_each(|_| loading.game.update());
    assert!(loading.game.on_gpu(&short).is_none());
}
