//! Files to images. These keep their blocks, and `prepare` decodes them if the GPU needs that.

use bcn_wgpu::{ColorSpace, DeviceProfile, Error, Format, PlaneIndex, TextureOptions};
use bevy::asset::io::{Reader, VecReader};
use bevy::asset::{AssetLoader, LoadContext};
use bevy::image::{CompressedImageFormatSupport, CompressedImageFormats, ImageLoader, ImageLoaderSettings};
use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;

use crate::{blocks, grid};

pub const EXTENSIONS: &[&str] = &["dds", "ktx", "ktx2"];

#[derive(Clone, TypePath)]
pub struct BcnLoader {
    device: DeviceProfile,
    /// For all that is not BC.
    bevys: ImageLoader,
}

impl BcnLoader {
    pub fn new(world: &World) -> Self {
        let support = world.get_resource::<CompressedImageFormatSupport>();
        let (device, formats) = match world.get_resource::<RenderDevice>() {
            Some(device) => (
                DeviceProfile::new(device.features(), device.limits()),
                CompressedImageFormats::from_features(device.features()),
            ),
            None => (DeviceProfile::without_device(), support.map_or(default(), |support| support.0)),
        };
        Self { device, bevys: ImageLoader::new(formats) }
    }

    fn to_image(&self, file: &bcn_wgpu::Image<'_>, settings: &ImageLoaderSettings) -> Result<Image> {
        let color_space = if settings.is_srgb { ColorSpace::Srgb } else { ColorSpace::Linear };
        let mut image = match settings.array_layout {
            Some(array_layout) => grid::cut(file, array_layout, color_space)?,
            None => self.within_limits(file, color_space)?,
        };
        if let Some(wanted) = settings.texture_format {
            let stored = file.layout().format();
            if Format::from_wgpu(wanted)
                .is_none_or(|(format, _)| format.block_bytes() != stored.block_bytes())
            {
                return Err(format!("{stored} blocks cannot be read as {wanted:?}").into());
            }
            image.texture_descriptor.format = wanted;
        }
        // What the GPU refuses later would end the game.
        blocks::with_blocks(&image, |blocks, _| {
            Ok(self.device.choose(blocks.layout(), TextureOptions::new())?)
        })
        .transpose()?;
        Ok(Image { sampler: settings.sampler.clone(), asset_usage: settings.asset_usage, ..image })
    }

    /// Leaves out the levels that are too large for the device.
    fn within_limits(&self, file: &bcn_wgpu::Image<'_>, color_space: ColorSpace) -> bcn_wgpu::Result<Image> {
        let kept = self.device.choose(file.layout(), TextureOptions::new().fit_device(true))?;
        blocks::to_image(kept.layout(), color_space, |index| {
            file.plane(PlaneIndex { level: index.level + kept.skipped_levels(), ..index })
        })
    }
}

impl AssetLoader for BcnLoader {
    type Asset = Image;
    type Settings = ImageLoaderSettings;
    type Error = BevyError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        settings: &ImageLoaderSettings,
        context: &mut LoadContext<'_>,
    ) -> Result<Image> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).await?;
        let refusal = match bcn_wgpu::Image::parse(&bytes) {
            Ok(file) => {
                for warning in &file.metadata().warnings {
                    warn!("{}: {warning}", context.path());
                }
                return self.to_image(&file, settings);
            }
            Err(refusal @ (Error::UnknownContainer { .. } | Error::UnsupportedFormat { .. })) => refusal,
            Err(error) => return Err(error.into()),
        };
        let extension = context.path().path().extension().and_then(|extension| extension.to_str());
        let is_ours = extension.is_some_and(|extension| EXTENSIONS.contains(&extension));
        match self.bevys.load(&mut VecReader::new(bytes), settings, context).await {
            Ok(image) => Ok(image),
            Err(error) if is_ours => Err(format!("{refusal}. Bevy's own loader says: {error}").into()),
            Err(error) => Err(error.into()),
        }
    }

    fn extensions(&self) -> &[&str] {
        EXTENSIONS
    }
}

/// A `.meta` file picks its loader by name, and those that a game has already name Bevy's.
pub struct UnderBevysName(pub BcnLoader);

impl TypePath for UnderBevysName {
    fn type_path() -> &'static str {
        ImageLoader::type_path()
    }

    fn short_type_path() -> &'static str {
        ImageLoader::short_type_path()
    }
}

impl AssetLoader for UnderBevysName {
    type Asset = Image;
    type Settings = ImageLoaderSettings;
    type Error = BevyError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        settings: &ImageLoaderSettings,
        context: &mut LoadContext<'_>,
    ) -> Result<Image> {
        self.0.load(reader, settings, context).await
    }
}
