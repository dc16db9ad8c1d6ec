//! Deciding what texture blocks become on a device, and how it gets there.

use wgpu::{Features, TextureUsages, TextureViewDimension};

use super::blueprint::Blueprint;
use super::options::{Route, TextureOptions};
use super::profile::DeviceProfile;
use super::rules::NO_COMPRESSED_STORAGE;
use crate::compat::texture_descriptor;
use crate::error::{Error, Result, check_device_limit};
use crate::format::{CellFormat, Codec, Format, Output};
use crate::image::Image;
use crate::layout::{Layout, Shape};
use crate::parts::left_out;
use crate::plane::Plane;
use crate::turn;

/// Blocks that a choice can look at, if it depends on them.
#[derive(Clone, Copy)]
struct Evidence<'a> {
    image: &'a Image<'a>,
    has_mirrors: fn(Plane<'_>) -> bool,
}

impl DeviceProfile {
    /// The texture that blocks of this layout become on such a device. It needs none of them.
    ///
    /// The choice is right for any blocks, unless the options say more of them, as
    /// [`TextureOptions::has_mirrors`] does. The colour space is linear unless they name another.
    ///
    /// # Errors
    ///
    /// [`Error::DeviceLimit`] if the texture is too large, and [`Error::Unsupported`] or
    /// [`Error::Mismatch`] for options that the device cannot meet.
    pub fn choose<'a>(&self, layout: Layout, options: TextureOptions<'a>) -> Result<Blueprint<'a>> {
        self.choose_with(layout, options, None)
    }

    /// Like [`DeviceProfile::choose`], for a whole image. It takes the file's colour space, and looks at the blocks
    /// where the choice depends on them.
    ///
    /// # Errors
    ///
    /// As that function.
    pub fn blueprint<'a>(&self, image: &Image<'_>, options: TextureOptions<'a>) -> Result<Blueprint<'a>> {
        self.blueprint_with(image, options, turn::is_exact)
    }

    pub(crate) fn blueprint_with<'a>(
        &self,
        image: &Image<'_>,
        options: TextureOptions<'a>,
        has_mirrors: fn(Plane<'_>) -> bool,
    ) -> Result<Blueprint<'a>> {
        let options = options.color_space(options.color_space.unwrap_or(image.metadata().color_space));
        self.choose_with(image.layout(), options, Some(Evidence { image, has_mirrors }))
    }

    fn choose_with<'a>(
        &self,
        whole: Layout,
        options: TextureOptions<'a>,
        evidence: Option<Evidence<'_>>,
    ) -> Result<Blueprint<'a>> {
        let view_dimension = view_of(whole)?;
        let is_volume = view_dimension == TextureViewDimension::D3;
        let skipped_levels = self.levels_to_skip(whole, is_volume, &options)?;
        let layout = whole.skip_levels(skipped_levels);
        let layers = self.stored_layers(layout, view_dimension);
        check_device_limit("the layer count", layers.into(), self.limits.max_texture_array_layers.into())?;

        let codec = Codec::new(layout.format(), options.decode);
        let route = self.choose_route(&options, &|| {
            self.check_native(layout, codec, &options)?;
            check_blocks(layout.format(), skipped_levels, &options, evidence)
        })?;
        let codec = if route == Route::Native { codec } else { self.choose_output(layout, codec, &options)? };
        let (cells, bytes) = match route {
            Route::Native => (codec.format.native_format().cell_format(), layout.compressed_bytes()),
            _ => (*codec.cell_format(), layout.decoded_bytes(codec.options())),
        };
        let cells = cells.in_color_space(options.color_space.unwrap_or_default());
        let usage = options.usage | TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
        self.check_usage(cells, usage)?;

        let depth_or_array_layers = if is_volume { layout.depth() } else { layers };
        let size = wgpu::Extent3d { width: layout.width(), height: layout.height(), depth_or_array_layers };
        let descriptor = wgpu::TextureDescriptor {
            label: options.label,
            mip_level_count: layout.mip_level_count(),
            ..texture_descriptor(view_dimension, size, cells.wgpu(), usage)
        };
        let bytes = bytes / u64::from(layout.image_count()) * u64::from(layers);
        let flip_y = options.flip_y;
        Ok(Blueprint {
            descriptor,
            view_dimension,
            layout,
            cells,
            route,
            codec,
            skipped_levels,
            flip_y,
            bytes,
        })
    }

    fn choose_route(
        &self,
        options: &TextureOptions<'_>,
        check_native: &dyn Fn() -> Result<()>,
    ) -> Result<Route> {
        // Such a driver misreads a target too, so one is no reason to leave the native route.
        let may_be_native = !self.workarounds.misreads_compressed || options.may_be_inexact();
        Ok(match options.route {
            Some(Route::Native) => check_native().map(|()| Route::Native)?,
            Some(Route::Kernels) => self.require_kernels().map(|()| Route::Kernels)?,
            Some(Route::Reference) => Route::Reference,
            None if may_be_native && check_native().is_ok() => Route::Native,
            None if self.no_kernels.is_none() => Route::Kernels,
            None => Route::Reference,
        })
    }

    /// The one that the caller named, or else a target if that may be, or else the default.
    fn choose_output(&self, layout: Layout, named: Codec, options: &TextureOptions<'_>) -> Result<Codec> {
        if options.may_be_inexact() && named.output == Output::Default {
            let targets = named.format.preferred_targets(options.as_small_as_bc);
            let suits = |&target: &Codec| {
                self.check_output(target, layout, options).is_ok()
                    && self.check_usage(*target.cell_format(), options.usage).is_ok()
            };
            if let Some(target) = targets.map(|output| Codec { output, ..named }).find(suits) {
                return Ok(target);
            }
        }
        self.check_output(named, layout, options).map(|()| named)
    }

    /// Unused layers make a backend that guesses a texture's kind guess right.
    fn stored_layers(&self, layout: Layout, view_dimension: TextureViewDimension) -> u32 {
        let layers = layout.texture_layers();
        let looks_like_cubes = layout.width() == layout.height() && layers.is_multiple_of(6);
        match view_dimension {
            _ if !self.workarounds.guesses_views => layers,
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

    /// Says why the device's own sampler would not give this texture from any blocks, if it would not.
    fn check_native(&self, layout: Layout, codec: Codec, options: &TextureOptions<'_>) -> Result<()> {
        let is_volume = matches!(layout.shape(), Shape::D3(_));
        let obstacle = if !self.features.contains(Features::TEXTURE_COMPRESSION_BC) {
            "the native route needs Features::TEXTURE_COMPRESSION_BC"
        } else if is_volume && !self.features.contains(Features::TEXTURE_COMPRESSION_BC_SLICED_3D) {
            "a native volume needs Features::TEXTURE_COMPRESSION_BC_SLICED_3D"
        } else if is_volume && self.rules.has_only_bptc_volumes && !codec.format.is_bptc() {
            // wgpu offers the feature there all the same, and the texture reads as black.
            "GL has compressed volumes only in BC6H and BC7"
        } else if codec.output != Output::Default {
            "a native texture cannot have another output"
        } else {
            return self.check_compressible(layout, options);
        };
        Err(Error::unsupported(obstacle))
    }

    fn check_output(&self, codec: Codec, layout: Layout, options: &TextureOptions<'_>) -> Result<()> {
        self.require_output(codec.output)?;
        if let Some((_, refusal)) =
            codec.output.row().feature.filter(|(feature, _)| !self.features.contains(*feature))
        {
            return Err(Error::unsupported(refusal));
        }
        if !codec.is_compressed() {
            return Ok(());
        }
        match layout.shape() {
            Shape::D3(_) => Err(Error::unsupported("a volume cannot be transcoded to blocks")),
            // The faces that it lacks stay zero, which in ASTC is an illegal block.
            Shape::PartialCube(_) => Err(Error::unsupported("a partial cube cannot be transcoded to blocks")),
            // wgpu does not check, and the texture reads as black.
            Shape::CubeArray(_)
                if self.rules.lacks_etc2_cube_arrays
                    && matches!(codec.output, Output::Eac | Output::Etc2) =>
            {
                Err(Error::unsupported("GLES before 3.2 has no cube arrays in EAC or ETC2"))
            }
            _ => self.check_compressible(layout, options),
        }
    }

    /// What holds for a texture in any compressed format.
    fn check_compressible(&self, layout: Layout, options: &TextureOptions<'_>) -> Result<()> {
        if self.workarounds.cannot_store_compressed {
            return Err(Error::unsupported(NO_COMPRESSED_STORAGE));
        }
        let mut allowed = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
        allowed.set(TextureUsages::COPY_SRC, !self.workarounds.copies_through_framebuffer);
        let has_whole_blocks = layout.width().is_multiple_of(4) && layout.height().is_multiple_of(4);
        if !has_whole_blocks && !self.rules.allows_partial_blocks {
            return Err(Error::unsupported("a compressed texture's width and height must be multiples of 4"));
        }
        if !allowed.contains(options.usage) {
            return Err(Error::unsupported("a compressed texture cannot have these usages"));
        }
        if options.flip_y && !self.turns_blocks {
            return Err(left_out("the turning of blocks"));
        }
        let turned_levels = if options.flip_y { layout.mip_level_count() } else { 0 };
        (0..turned_levels).try_for_each(|level| turn::check_height(layout.level_size(level)[1]))
    }

    fn check_usage(&self, cells: CellFormat, usage: TextureUsages) -> Result<()> {
        let format = cells.wgpu();
        // A transient attachment cannot be copied to.
        let mut allowed = format.guaranteed_format_features(self.features).allowed_usages
            - TextureUsages::TRANSIENT_ATTACHMENT;
        if self.workarounds.copies_through_framebuffer && format == wgpu::TextureFormat::Rgb9e5Ufloat {
            allowed -= TextureUsages::COPY_SRC;
        }
        if self.limits.max_storage_textures_per_shader_stage == 0 {
            allowed -= TextureUsages::STORAGE_BINDING;
        }
        if !allowed.contains(usage) {
            return Err(Error::mismatch(format!("a texture of {cells} cannot have {:?}", usage - allowed)));
        }
        Ok(())
    }
}

/// Says why these very blocks cannot be native. Where nothing is known of them, any such reason holds.
fn check_blocks(
    format: Format,
    skipped_levels: u32,
    options: &TextureOptions<'_>,
    evidence: Option<Evidence<'_>>,
) -> Result<()> {
    let are_all_seen = |test: &dyn Fn(Evidence<'_>, Plane<'_>) -> bool| {
        evidence.is_some_and(|evidence| {
            evidence
                .image
                .planes()
                .all(|(index, plane)| index.level < skipped_levels || test(evidence, plane))
        })
    };
    let has_holes = || !are_all_seen(&|_, plane| !plane.uses_transparent_entry());
    if format != format.native_format() && options.uses_transparent_entry.unwrap_or_else(has_holes) {
        return Err(Error::unsupported(
            "not every API has opaque BC1, and these blocks could be transparent",
        ));
    }
    let has_mirrors = || !format.is_bptc() || are_all_seen(&|evidence, plane| (evidence.has_mirrors)(plane));
    if options.flip_y && !options.may_be_inexact() && !options.has_mirrors.unwrap_or_else(has_mirrors) {
        return Err(Error::unsupported(match (evidence, options.has_mirrors) {
            (None, None) => {
                "blocks that were not seen cannot be turned exactly, unless `has_mirrors` says so"
            }
            _ => "some of these blocks cannot be turned exactly",
        }));
    }
    Ok(())
}

fn view_of(layout: Layout) -> Result<TextureViewDimension> {
    Ok(match layout.shape() {
        Shape::D2 => TextureViewDimension::D2,
        Shape::D2Array(_) => TextureViewDimension::D2Array,
        Shape::Cube | Shape::PartialCube(_) => TextureViewDimension::Cube,
        Shape::CubeArray(_) => TextureViewDimension::CubeArray,
        Shape::D3(_) => TextureViewDimension::D3,
        Shape::D3Array { .. } => return Err(Error::unsupported("wgpu has no arrays of volumes")),
    })
}
