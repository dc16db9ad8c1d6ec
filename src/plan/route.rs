//! Deciding what texture an image becomes on a device, and how it gets there.

use wgpu::{Features, TextureUsages, TextureViewDimension};

use super::blueprint::Blueprint;
use super::options::{Route, TextureOptions};
use super::profile::DeviceProfile;
use crate::compat::{GL_GUESSES_VIEWS, texture_descriptor};
use crate::decode::inspect::uses_transparent_entry;
use crate::error::{Error, Result, check_device_limit};
use crate::format::{Codec, DecodeOptions, Format, Output};
use crate::image::Image;
use crate::layout::{Layout, Shape};
use crate::turn;

impl DeviceProfile {
    /// The texture that an image becomes on such a device.
    ///
    /// # Errors
    ///
    /// [`Error::DeviceLimit`] if the texture is too large, and [`Error::Unsupported`] or
    /// [`Error::Mismatch`] for options that the device cannot meet.
    pub fn blueprint<'a>(&self, image: &Image<'_>, options: TextureOptions<'a>) -> Result<Blueprint<'a>> {
        let (view_dimension, view_layers) = view_of(image.layout())?;
        let is_volume = view_dimension == TextureViewDimension::D3;
        let skipped_levels = self.levels_to_skip(image.layout(), is_volume, &options)?;
        let layout = image.layout().skip_levels(skipped_levels);
        let layers = self.stored_layers(layout, view_dimension, view_layers);
        check_device_limit("the layer count", layers.into(), self.limits.max_texture_array_layers.into())?;

        let (route, decode) = self.choose_route(image, layout, skipped_levels, &options)?;
        let codec = Codec::new(layout.format(), decode);
        let color_space = options.color_space.unwrap_or(image.metadata().color_space);
        let (format, bytes) = match route {
            Route::Native => (codec.format.to_wgpu(color_space), layout.compressed_bytes()),
            _ => (codec.format.decoded_format(color_space, decode), layout.decoded_bytes(decode)),
        };
        let usage = options.usage | TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
        self.check_features(codec)?;
        self.check_usage(format, usage)?;

        let depth_or_array_layers = if is_volume { layout.depth() } else { layers };
        let size = wgpu::Extent3d { width: layout.width(), height: layout.height(), depth_or_array_layers };
        let descriptor = wgpu::TextureDescriptor {
            label: options.label,
            mip_level_count: layout.mip_level_count(),
            ..texture_descriptor(view_dimension, size, format, usage)
        };
        let bytes = bytes / u64::from(layout.image_count()) * u64::from(layers);
        let flip_y = options.flip_y;
        Ok(Blueprint { descriptor, view_dimension, view_layers, route, codec, skipped_levels, flip_y, bytes })
    }

    /// The route, and the output if that is not the native one.
    fn choose_route(
        &self,
        image: &Image<'_>,
        layout: Layout,
        skipped_levels: u32,
        options: &TextureOptions<'_>,
    ) -> Result<(Route, DecodeOptions)> {
        let codec = Codec::new(layout.format(), options.decode);
        let native = || self.check_native(image, layout, skipped_levels, codec, options);
        // SwiftShader's compute shaders misread every compressed texture alike.
        let may_be_native = !self.misreads_native || options.may_be_inexact();
        let route = match options.route {
            Some(Route::Native) => native().map(|()| Route::Native)?,
            Some(Route::Kernels) => self.require_kernels().map(|()| Route::Kernels)?,
            Some(Route::Reference) => Route::Reference,
            None if may_be_native && native().is_ok() => Route::Native,
            None if self.has_kernels => Route::Kernels,
            None => Route::Reference,
        };

        let check = |output| self.check_target(Codec { output, ..codec }, layout, options);
        if codec.is_compressed() {
            check(codec.output)?;
        }
        let wants_target =
            options.may_be_inexact() && route != Route::Native && codec.output == Output::Default;
        let target = codec
            .format
            .preferred_targets(options.as_small_as_bc)
            .find(|&output| wants_target && check(output).is_ok());
        Ok((route, target.map_or(options.decode, |output| options.decode.output(output))))
    }

    /// wgpu 30's GL backend guesses a texture's kind from its size, and a view of another kind reads
    /// as black. Unused layers make it guess right.
    fn stored_layers(&self, layout: Layout, view_dimension: TextureViewDimension, layers: u32) -> u32 {
        let looks_like_cubes = layout.width() == layout.height() && layers.is_multiple_of(6);
        match view_dimension {
            _ if !(GL_GUESSES_VIEWS && self.is_gl) => layers,
            TextureViewDimension::D2Array if layers == 1 || looks_like_cubes => layers + 1,
            TextureViewDimension::CubeArray if layers == 6 => 12,
            _ => layers,
        }
    }

    fn levels_to_skip(&self, layout: Layout, is_volume: bool, options: &TextureOptions<'_>) -> Result<u32> {
        let limit = if is_volume {
            self.limits.max_texture_dimension_3d
        } else {
            self.limits.max_texture_dimension_2d
        };
        let longest_side = |level| layout.level_size(level).into_iter().fold(1, u32::max);
        let last = layout.mip_level_count() - 1;
        let mut skipped = options.skip_levels.min(last);
        while options.fit_device && skipped < last && longest_side(skipped) > limit {
            skipped += 1;
        }
        check_device_limit("the texture's longest side", longest_side(skipped).into(), limit.into())?;
        Ok(skipped)
    }

    /// Says why the device's own sampler would not give this texture, if it would not.
    fn check_native(
        &self,
        image: &Image<'_>,
        layout: Layout,
        skipped: u32,
        codec: Codec,
        options: &TextureOptions<'_>,
    ) -> Result<()> {
        let is_volume = matches!(layout.shape(), Shape::D3(_));
        let needs_mirrors = options.flip_y && !options.may_be_inexact();
        let mut planes = image.planes().filter(|(index, _)| index.level >= skipped).map(|(_, plane)| plane);

        let obstacle = if !self.features.contains(Features::TEXTURE_COMPRESSION_BC) {
            "the native route needs Features::TEXTURE_COMPRESSION_BC"
        } else if is_volume && !self.features.contains(Features::TEXTURE_COMPRESSION_BC_SLICED_3D) {
            "a native volume needs Features::TEXTURE_COMPRESSION_BC_SLICED_3D"
        } else if is_volume && self.is_gl && !codec.format.is_bptc() {
            // wgpu offers the feature there all the same, and the texture reads as black.
            "GL has compressed volumes only in BC6H and BC7"
        } else if codec.output != Output::Default {
            "a native texture cannot have another output"
        } else if let Err(error) = self.check_compressible(layout, options) {
            return Err(error);
        } else if codec.format == Format::Bc1Rgb && planes.any(uses_transparent_entry) {
            "wgpu has no opaque BC1, and these blocks would be transparent"
        } else if needs_mirrors && !options.has_mirrors.unwrap_or_else(|| planes.all(turn::is_exact)) {
            "some of these blocks cannot be turned exactly"
        } else {
            return Ok(());
        };
        Err(Error::unsupported(obstacle))
    }

    fn check_target(&self, codec: Codec, layout: Layout, options: &TextureOptions<'_>) -> Result<()> {
        self.check_features(codec)?;
        if !codec.is_compressed() {
            return self.check_usage(codec.texture_format(), options.usage);
        }
        match layout.shape() {
            Shape::D3(_) => Err(Error::unsupported("a volume cannot be transcoded to blocks")),
            // The faces that it lacks stay zero, which in ASTC is an illegal block.
            Shape::PartialCube(_) => Err(Error::unsupported("a partial cube cannot be transcoded to blocks")),
            // wgpu does not check, and the texture reads as black.
            Shape::CubeArray(_) if self.is_gl && matches!(codec.output, Output::Eac | Output::Etc2) => {
                Err(Error::unsupported("GLES before 3.2 has no cube arrays in EAC or ETC2"))
            }
            _ => self.check_compressible(layout, options),
        }
    }

    fn check_features(&self, codec: Codec) -> Result<()> {
        match codec.output.row().feature {
            Some((feature, refusal)) if !self.features.contains(feature) => Err(Error::unsupported(refusal)),
            _ => Ok(()),
        }
    }

    /// What holds for a texture in any compressed format.
    fn check_compressible(&self, layout: Layout, options: &TextureOptions<'_>) -> Result<()> {
        let mut allowed = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
        allowed.set(TextureUsages::COPY_SRC, !self.is_gl);
        let has_whole_blocks = layout.width().is_multiple_of(4) && layout.height().is_multiple_of(4);
        if !has_whole_blocks && !self.has_partial_blocks {
            return Err(Error::unsupported("a compressed texture's width and height must be multiples of 4"));
        }
        if !allowed.contains(options.usage) {
            return Err(Error::unsupported("a compressed texture cannot have these usages"));
        }
        let turned_levels = if options.flip_y { layout.mip_level_count() } else { 0 };
        (0..turned_levels).try_for_each(|level| turn::check_height(layout.level_size(level)[1]))
    }

    fn check_usage(&self, format: wgpu::TextureFormat, usage: TextureUsages) -> Result<()> {
        // A transient attachment cannot be copied to.
        let mut allowed = format.guaranteed_format_features(self.features).allowed_usages
            - TextureUsages::TRANSIENT_ATTACHMENT;
        // wgpu's GL backend copies through a framebuffer, which cannot hold this format.
        if self.is_gl && format == wgpu::TextureFormat::Rgb9e5Ufloat {
            allowed -= TextureUsages::COPY_SRC;
        }
        if self.limits.max_storage_textures_per_shader_stage == 0 {
            allowed -= TextureUsages::STORAGE_BINDING;
        }
        if !allowed.contains(usage) {
            return Err(Error::mismatch(format!("a {format:?} texture cannot have {:?}", usage - allowed)));
        }
        Ok(())
    }
}

fn view_of(layout: Layout) -> Result<(TextureViewDimension, u32)> {
    Ok(match layout.shape() {
        Shape::D2 => (TextureViewDimension::D2, 1),
        Shape::D2Array(layers) => (TextureViewDimension::D2Array, layers),
        Shape::Cube | Shape::PartialCube(_) => (TextureViewDimension::Cube, 6),
        Shape::CubeArray(cubes) => (TextureViewDimension::CubeArray, 6 * cubes),
        Shape::D3(_) => (TextureViewDimension::D3, 1),
        Shape::D3Array { .. } => return Err(Error::unsupported("wgpu has no arrays of volumes")),
    })
}
