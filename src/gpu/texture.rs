//! One call from an image to a texture.

use super::decoder::Decoder;
use super::run::Resources;
use crate::error::Result;
use crate::format::Output;
use crate::image::Image;
use crate::layout::Layout;
use crate::plan::Budget;
use crate::plan::blueprint::Blueprint;
use crate::plan::options::{Route, TextureOptions};
use crate::plane::Plane;

/// A texture that is ready to sample in any later submission.
#[derive(Clone, Debug)]
pub struct DecodedTexture {
    texture: wgpu::Texture,
    view_dimension: wgpu::TextureViewDimension,
    view_layers: u32,
    route: Route,
    output: Output,
}

impl DecodedTexture {
    /// The texture. The faces of a cube are its layers, and those that a partial cube lacks are zero.
    ///
    /// On GL an array can have unused layers at its end, without which wgpu 30 would take it for a cube
    /// or a single image. [`Self::create_view`] leaves them out.
    pub fn texture(&self) -> &wgpu::Texture {
        &self.texture
    }

    /// The dimension to declare in a bind group layout.
    pub fn view_dimension(&self) -> wgpu::TextureViewDimension {
        self.view_dimension
    }

    /// How the texture was made.
    pub fn route(&self) -> Route {
        self.route
    }

    /// What the blocks became: a target such as [`Output::Astc`], if they were transcoded. It is
    /// [`Output::Default`] on the native route, where they are as they were.
    pub fn output(&self) -> Output {
        self.output
    }

    /// A view of every level and layer, in [`Self::view_dimension`].
    pub fn create_view(&self) -> wgpu::TextureView {
        self.texture.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(self.view_dimension),
            array_layer_count: Some(self.view_layers),
            ..Default::default()
        })
    }
}

impl Decoder {
    /// Makes a texture with the image's levels, layers, faces and slices. It submits the work, and
    /// does not wait for it.
    ///
    /// Before a kernel's first use, it waits for the device to [check](Decoder::warm_up) that kernel. In a
    /// browser it cannot, so await [`self_check`](crate::conformance::self_check) there first.
    ///
    /// # Errors
    ///
    /// [`Error::DeviceLimit`](crate::Error::DeviceLimit) if the texture is too large,
    /// [`Error::Unsupported`](crate::Error::Unsupported) or
    /// [`Error::Mismatch`](crate::Error::Mismatch) for options that the device cannot meet,
    /// [`Error::FaultyKernel`](crate::Error::FaultyKernel) if a forced route needs a kernel that is set aside,
    /// [`Error::DeviceLost`](crate::Error::DeviceLost), or in a browser
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn create_texture(&self, image: &Image<'_>, options: TextureOptions<'_>) -> Result<DecodedTexture> {
        Ok(self.create_textures([(image, options)])?.remove(0))
    }

    /// Makes many textures at once. Small levels and layers share their dispatches.
    ///
    /// # Errors
    ///
    /// As [`Decoder::create_texture`]. Every image is checked before any texture is made.
    pub fn create_textures<'a, 'b: 'a>(
        &self,
        images: impl IntoIterator<Item = (&'a Image<'b>, TextureOptions<'a>)>,
    ) -> Result<Vec<DecodedTexture>> {
        let checked =
            images.into_iter().map(|(image, options)| Ok((image, options, self.blueprint(image, options)?)));
        let checked = checked.collect::<Result<Vec<_>>>()?.into_iter().map(|(image, options, blueprint)| {
            if blueprint.route == Route::Kernels {
                self.prepare_kernel(blueprint.codec)?;
            }
            Ok((image, self.avoid_faulty_kernel(blueprint, options)?))
        });
        let checked: Vec<(&Image<'_>, Blueprint<'_>)> = checked.collect::<Result<_>>()?;

        let (mut transfers, mut turned, mut first) = (Vec::new(), Vec::new(), 0);
        for (image, blueprint) in &checked {
            transfers.extend(blueprint.transfers(image)?.into_iter().map(|it| it.number(first + it.plane())));
            turned.push(blueprint.turned_blocks(image, self.parts)?);
            first += image.layout().plane_count() as usize;
        }
        let plan =
            self.profile.plan_regions(transfers, Budget::for_encoder(self.scratch.pass_budget(), false))?;

        self.buffers.check_device()?;
        let textures: Vec<_> = checked.iter().map(|(_, blueprint)| self.allocate(blueprint)).collect();
        let mut planes = Vec::new();
        for (((image, _), turned), made) in checked.iter().zip(&turned).zip(&textures) {
            planes.extend(Resources::of_image(image, turned, &made.texture));
        }
        self.submit_passes(plan.passes(), &planes)?;
        Ok(textures)
    }

    /// The size of the texels or blocks that [`Decoder::create_texture`] would store, without any padding that
    /// the driver adds. It submits nothing.
    ///
    /// # Errors
    ///
    /// Those that [`Decoder::create_texture`] would give, apart from a lost device.
    pub fn texture_bytes(&self, image: &Image<'_>, options: TextureOptions<'_>) -> Result<u64> {
        Ok(self.blueprint(image, options)?.bytes)
    }

    /// What [`Decoder::create_texture`] would make. It submits nothing, so the route of a kernel that is
    /// not checked yet can still change.
    ///
    /// # Errors
    ///
    /// As [`Decoder::texture_bytes`].
    pub fn blueprint<'a>(&self, image: &Image<'_>, options: TextureOptions<'a>) -> Result<Blueprint<'a>> {
        // Without turning, the profile never asks.
        let has_mirrors =
            self.parts.turning().map_or((|_| false) as fn(Plane<'_>) -> bool, |turning| turning.is_exact);
        self.confirmed(self.profile.blueprint_with(image, options, has_mirrors)?, options)
    }

    /// The texture that blocks of this layout become, for a caller who has none yet. It decides as
    /// [`DeviceProfile::choose`](crate::DeviceProfile::choose) does, and submits nothing.
    ///
    /// Make the texture from [`Blueprint::descriptor`]. If its route is [`Route::Native`], copy the blocks into it as they
    /// are. Otherwise [`record`](Decoder::record) them with the format and options of [`Blueprint::kernel`].
    ///
    /// To turn it, give [`Blueprint::flips_texels`] to [`Decode::flip_texels`](crate::Decode::flip_texels), and turn the
    /// blocks first if [`Blueprint::flips_blocks`] says so.
    ///
    /// # Errors
    ///
    /// As [`Decoder::texture_bytes`].
    pub fn choose<'a>(&self, layout: Layout, options: TextureOptions<'a>) -> Result<Blueprint<'a>> {
        self.confirmed(self.profile.choose(layout, options)?, options)
    }

    /// Adds what only the device itself can tell.
    fn confirmed<'a>(&self, blueprint: Blueprint<'a>, options: TextureOptions<'_>) -> Result<Blueprint<'a>> {
        self.capabilities.check(&self.device, &blueprint)?;
        self.avoid_faulty_kernel(blueprint, options)
    }

    /// The CPU gives the same texture, so only the route changes.
    fn avoid_faulty_kernel<'a>(
        &self,
        blueprint: Blueprint<'a>,
        options: TextureOptions<'_>,
    ) -> Result<Blueprint<'a>> {
        match (blueprint.route, self.verdicts.require(blueprint.codec)) {
            (Route::Kernels, Err(fault)) if options.route.is_some() => Err(fault),
            (Route::Kernels, Err(_)) => Ok(Blueprint { route: Route::Reference, ..blueprint }),
            _ => Ok(blueprint),
        }
    }

    fn allocate(&self, blueprint: &Blueprint<'_>) -> DecodedTexture {
        DecodedTexture {
            texture: self.device.create_texture(&blueprint.descriptor),
            view_dimension: blueprint.view_dimension,
            view_layers: blueprint.layout.texture_layers(),
            route: blueprint.route,
            output: blueprint.codec.output,
        }
    }
}
