//! Filling a texture over several frames.

use wgpu::{Texture, TextureUsages};

use super::decoder::Decoder;
use super::run::Resources;
use crate::error::{Error, Result};
use crate::image::Image;
use crate::layout::Layout;
use crate::plan::blueprint::Blueprint;
use crate::plan::options::Route;
use crate::plan::{Budget, Plan};

/// An image on its way into a texture, for an engine that must not do all of that in one frame.
///
/// It borrows nothing, so it can wait between frames. The texture is complete once it [is done](Self::is_done).
#[derive(Debug)]
pub struct Filling {
    texture: Texture,
    plan: Plan,
    submitted_passes: usize,
    turned: Vec<Vec<u8>>,
    /// What the plan assumes of the image.
    source: (Layout, Vec<u64>),
}

impl Filling {
    /// Whether all its work is submitted.
    pub fn is_done(&self) -> bool {
        self.submitted_passes == self.plan.passes().len()
    }
}

impl Decoder {
    /// Plans the filling of a texture that was made from the blueprint, in steps of at most `step_cost` each.
    ///
    /// The unit is that of [`Decode::cost`](crate::Decode::cost), and a step has at least one row of blocks. Native blocks
    /// cost nothing, and go in one call. Nothing is submitted or waited for, so have the kernel [checked](crate::KernelCheck) first.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`] if the texture or the image is not the blueprint's, [`Error::OutOfMemory`], and
    /// [`Error::DeviceLost`].
    pub fn start_filling(
        &self,
        texture: &Texture,
        blueprint: &Blueprint<'_>,
        image: &Image<'_>,
        step_cost: f64,
    ) -> Result<Filling> {
        let wanted = blueprint.descriptor();
        let likenesses = [
            ("size", (texture.size(), texture.dimension()) == (wanted.size, wanted.dimension)),
            ("format", texture.format() == wanted.format),
            ("count of levels", texture.mip_level_count() == wanted.mip_level_count),
            ("count of samples", texture.sample_count() == 1),
            ("usage", texture.usage().contains(TextureUsages::COPY_DST)),
        ];
        if let Some((what, _)) = likenesses.iter().find(|(_, is_alike)| !is_alike) {
            return Err(Error::mismatch(format!(
                "the texture's {what} is not that of the blueprint's descriptor"
            )));
        }
        let route = if blueprint.route == Route::Kernels {
            self.recorded_route(blueprint.codec)?
        } else {
            blueprint.route
        };
        let transfers = blueprint.transfers(image)?.into_iter().map(|transfer| transfer.route(route));
        let budget = Budget::for_encoder(self.scratch.pass_budget(), false).pass_cost(step_cost);
        Ok(Filling {
            texture: texture.clone(),
            plan: self.profile.plan_regions(transfers, budget)?,
            submitted_passes: 0,
            turned: blueprint.turned_blocks(image, self.parts)?,
            source: arrangement_of(image),
        })
    }

    /// Submits the next steps of a filling that this decoder started, and gives their cost. It takes as many as
    /// `allowed_cost` covers, but always one.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`] if the image has another layout or pitch than at the start, and [`Error::DeviceLost`].
    pub fn continue_filling(
        &self,
        filling: &mut Filling,
        image: &Image<'_>,
        allowed_cost: f64,
    ) -> Result<f64> {
        if arrangement_of(image) != filling.source {
            return Err(Error::mismatch("the image is not the one that this filling started with"));
        }
        let left = &filling.plan.passes()[filling.submitted_passes..];
        let (mut count, mut cost) = (0, 0.0);
        while let Some(pass) = left.get(count).filter(|pass| count == 0 || cost + pass.cost() <= allowed_cost)
        {
            (count, cost) = (count + 1, cost + pass.cost());
        }
        self.submit_passes(&left[..count], &Resources::of_image(image, &filling.turned, &filling.texture))?;
        filling.submitted_passes += count;
        Ok(cost)
    }
}

fn arrangement_of(image: &Image<'_>) -> (Layout, Vec<u64>) {
    (image.layout(), image.planes().map(|(_, plane)| plane.row_pitch()).collect())
}
