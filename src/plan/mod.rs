//! Choosing a texture and planning the steps that fill it, for a host that makes its own GPU calls.
//!
//! Both calls take no blocks and touch no GPU. All arithmetic on sizes, pitches and limits is done here.
//!
//! 1. [`DeviceProfile::choose`] gives the [`Blueprint`](crate::Blueprint) of a texture, from its layout alone.
//! 2. [`DeviceProfile::plan_regions`] turns a list of [`Transfer`]s into a [`Plan`]. Each fills a region of a texture
//!    from memory, from a buffer or from another texture.
//!
//! A plan is a list of batches, and each batch is short enough for one submission. A batch is a list of passes, which
//! the host runs in order. `docs/hosts.md` is the guide.
//!
//! ```
//! use bcn_wgpu::plan::{Budget, Place, Region};
//! use bcn_wgpu::{DeviceProfile, Format, Layout, Shape, TextureOptions, wgpu};
//!
//! let phone = DeviceProfile::new(wgpu::Features::empty(), wgpu::Limits::downlevel_defaults());
//! let atlas = phone.choose(Layout::new(Format::Bc7, 2048, 2048, Shape::D2, 1)?, TextureOptions::new())?;
//! println!("make a texture of VkFormat {:?}", atlas.cell_format().vulkan());
//!
//! let blocks = Place::Buffer { offset: 4096, pitch: 512 };
//! let tile = atlas.transfer(blocks, Region::new(0, [256, 640, 0], [128, 128]))?;
//! for batch in phone.plan_regions([tile], Budget::new())?.batches() {
//!     for pass in batch {
//!         pass.dispatches.iter().for_each(|dispatch| println!("run the kernel: {dispatch:?}"));
//!         pass.copies.iter().for_each(|copy| println!("copy into the texture: {copy:?}"));
//!     }
//!     println!("submit");
//! }
//! # Ok::<(), bcn_wgpu::Error>(())
//! ```
//!
//! For a whole image, [`DeviceProfile::blueprint`] and [`DeviceProfile::plan`] wrap the two calls.

pub(crate) mod blueprint;
mod bounds;
mod choose;
mod cpu;
pub(crate) mod options;
mod passes;
pub(crate) mod profile;
pub(crate) mod rules;
mod sheets;
mod steps;
#[cfg(test)]
mod tests;
mod transfer;

pub use bounds::Budget;
pub use cpu::ExpectedOutput;
pub use steps::{Binding, Copy, Dispatch, Holder, Pass, Region, Rows, Stage, Upload};
pub use transfer::{Place, Transfer};

use crate::error::{Error, Result, check_device_limit};
use crate::format::SUBMISSION_COST;
use crate::image::Image;
use options::{Route, TextureOptions};
use profile::DeviceProfile;

/// A pass with its copies takes three command buffers on Metal, which loses the device at 4,096. This keeps a
/// batch under 1,000, and leaves the rest to the application.
const PASSES_PER_BATCH: usize = 300;

/// All that is to be done for some transfers.
#[derive(Clone, Debug)]
pub struct Plan {
    passes: Vec<Pass>,
}

impl Plan {
    /// Starts a new batch wherever the kernels' work would be too much for a submission.
    fn new(mut passes: Vec<Pass>) -> Self {
        let (mut batch, mut work, mut compute_passes) = (0, 0, 0);
        for (number, pass) in passes.iter_mut().enumerate() {
            let (own_work, own_passes) = if pass.route == Route::Kernels { (pass.work, 1) } else { (0, 0) };
            (work, compute_passes) = (work + own_work, compute_passes + own_passes);
            if number > 0 && (work > SUBMISSION_COST || compute_passes > PASSES_PER_BATCH) {
                (batch, work, compute_passes) = (batch + 1, own_work, own_passes);
            }
            pass.batch = batch;
        }
        Self { passes }
    }

    /// The passes of all batches.
    pub fn passes(&self) -> &[Pass] {
        &self.passes
    }

    /// The passes, in groups that are each short enough for one submission.
    pub fn batches(&self) -> impl Iterator<Item = &[Pass]> {
        self.passes.chunk_by(|pass, next| pass.batch == next.batch)
    }
}

impl DeviceProfile {
    /// The steps that carry out these transfers, which can be for any number of textures. It needs none of their blocks.
    ///
    /// Transfers with one kernel share their passes. They run in no set order, so none may write what another reads
    /// or writes.
    ///
    /// # Errors
    ///
    /// - [`Error::InvalidLayout`], [`Error::OutOfRange`] or
    ///   [`Error::Misaligned`] for a bad size, offset, pitch or origin.
    /// - [`Error::Mismatch`] for a place that its route cannot reach, or a part that is left out.
    /// - [`Error::Unsupported`] for what the device or its API cannot do.
    /// - [`Error::DeviceLimit`] if the budget or the device's buffers cannot hold the
    ///   smallest band.
    pub fn plan_regions(
        &self,
        transfers: impl IntoIterator<Item = Transfer>,
        budget: Budget,
    ) -> Result<Plan> {
        self.plan_list(transfers.into_iter().collect(), budget)
    }

    /// The steps that fill the texture of [`DeviceProfile::blueprint`], with [its transfers](crate::Blueprint::transfers).
    ///
    /// # Errors
    ///
    /// As that function, and as [`DeviceProfile::plan_regions`].
    pub fn plan(&self, image: &Image<'_>, options: TextureOptions<'_>, budget: Budget) -> Result<Plan> {
        self.plan_list(self.blueprint(image, options)?.transfers(image)?, budget)
    }

    fn require_means(&self, transfer: &Transfer) -> Result<()> {
        if transfer.route != Route::Native {
            self.require_output(transfer.codec.output)?;
        }
        if transfer.route == Route::Kernels {
            self.require_kernels()?;
        }
        let features = transfer.cell_format().wgpu().required_features();
        if matches!(transfer.to, Place::Texture { .. }) && !self.features.contains(features) {
            return Err(Error::unsupported(
                "it has no texture format for the cells of this route and output",
            ));
        }
        Ok(())
    }

    fn plan_list(&self, mut transfers: Vec<Transfer>, budget: Budget) -> Result<Plan> {
        for (number, transfer) in transfers.iter_mut().enumerate() {
            *transfer = transfer.checked(number)?;
            self.require_means(transfer)?;
        }
        // Without padding, a texture takes bands that start at any block, and a buffer takes only whole spans.
        let group_of = |transfer: &Transfer| {
            let is_apart = self.rules.needs_unpadded_block_rows
                && transfer.codec.is_compressed()
                && matches!(transfer.to, Place::Buffer { .. });
            (transfer.codec, transfer.route, transfer.flips_texels, is_apart)
        };
        let mut passes = Vec::new();
        while let Some(first) = transfers.first().map(group_of) {
            let group = passes::take(&mut transfers, &|transfer| group_of(transfer) == first);
            passes::plan_group(self, group, budget, &mut passes)?;
        }
        if let Some(limit) = self.workarounds.max_pending_passes.filter(|_| budget.is_callers_submission) {
            let count = passes.iter().filter(|pass| pass.route == Route::Kernels).count() as u64;
            check_device_limit("the number of passes at this scratch limit", count, limit)?;
        }
        Ok(Plan::new(passes))
    }
}
