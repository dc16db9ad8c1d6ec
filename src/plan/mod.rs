//! The steps that fill a texture, as plain data, for a host that makes its own GPU calls.
//!
//! A [`Plan`] is a list of batches, and each batch is one submission. A batch is a list of passes, which the host
//! runs in order. All arithmetic on sizes, pitches and limits is done here, and no GPU is involved.
//!
//! ```
//! use bcn_wgpu::plan::Budget;
//! use bcn_wgpu::{DeviceProfile, Image, TextureOptions, wgpu};
//!
//! let bytes = std::fs::read("examples/assets/emblem_bc7.dds")?;
//! let (image, options) = (Image::parse(&bytes)?, TextureOptions::new());
//! let phone = DeviceProfile::new(wgpu::Features::empty(), wgpu::Limits::downlevel_defaults());
//! println!("make {:?}", phone.blueprint(&image, options)?.descriptor());
//! for batch in phone.plan(&image, options, Budget::new())?.batches() {
//!     for pass in batch {
//!         pass.stages.iter().for_each(|stage| println!("write blocks to the input buffer: {stage:?}"));
//!         pass.dispatches.iter().for_each(|dispatch| println!("run the kernel: {dispatch:?}"));
//!         pass.copies.iter().for_each(|copy| println!("copy from the output buffer: {copy:?}"));
//!         pass.uploads.iter().for_each(|upload| println!("write to the texture: {upload:?}"));
//!     }
//!     println!("submit");
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod blueprint;
mod bounds;
pub(crate) mod options;
mod passes;
pub(crate) mod profile;
mod route;
mod sheets;
mod steps;
#[cfg(test)]
mod tests;
pub(crate) mod transfer;

pub use bounds::Budget;
pub use steps::{Binding, Copy, Dispatch, Pass, Region, Rows, Stage, Upload};

use crate::error::{Result, check_device_limit};
use crate::format::SUBMISSION_COST;
use crate::image::Image;
use blueprint::Blueprint;
use options::TextureOptions;
use profile::DeviceProfile;
use transfer::{Place, Transfer};

/// A pass with its copies takes three command buffers on Metal, which loses the device at 4,096. This keeps a
/// batch under 1,000, and leaves the rest to the application.
const PASSES_PER_BATCH: usize = 300;

/// All that is to be done for some planes.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) passes: Vec<Pass>,
}

impl Plan {
    /// The passes of all batches.
    #[doc(hidden)] // For the C library.
    pub fn passes(&self) -> &[Pass] {
        &self.passes
    }

    /// The passes, in groups that are each short enough for one submission.
    pub fn batches(&self) -> impl Iterator<Item = &[Pass]> {
        let mut rest = &self.passes[..];
        std::iter::from_fn(move || {
            let (mut cost, mut compute_passes) = (0, 0);
            let fitting = rest.iter().take_while(|pass| {
                cost += pass.cost;
                compute_passes += usize::from(!pass.dispatches.is_empty());
                cost <= SUBMISSION_COST && compute_passes <= PASSES_PER_BATCH
            });
            rest.split_off(..fitting.count().max(1))
        })
    }
}

impl DeviceProfile {
    /// The steps that fill the texture of [`DeviceProfile::blueprint`].
    ///
    /// # Errors
    ///
    /// As that function, and [`Error::DeviceLimit`](crate::Error::DeviceLimit) if the budget or the device's
    /// buffers cannot hold the smallest band.
    pub fn plan(&self, image: &Image<'_>, options: TextureOptions<'_>, budget: Budget) -> Result<Plan> {
        self.plan_of(&self.blueprint(image, options)?, image, budget)
    }

    /// The blueprint is this device's, for that image.
    #[doc(hidden)] // For the C library.
    pub fn plan_of(&self, blueprint: &Blueprint<'_>, image: &Image<'_>, budget: Budget) -> Result<Plan> {
        self.plan_transfers(blueprint.transfers(image).collect(), budget)
    }

    /// Transfers with one kernel share their passes.
    #[doc(hidden)] // For the npm package.
    pub fn plan_transfers(&self, mut transfers: Vec<Transfer>, budget: Budget) -> Result<Plan> {
        // GL's compressed textures take bands that start at any block, and a buffer only whole spans.
        let group_of = |transfer: &Transfer| {
            let is_apart =
                self.is_gl && transfer.codec.is_compressed() && matches!(transfer.to, Place::Buffer { .. });
            (transfer.codec, transfer.route, transfer.flips_texels, is_apart)
        };
        let mut passes = Vec::new();
        while let Some(first) = transfers.first().map(group_of) {
            let group = transfers.extract_if(.., |transfer| group_of(transfer) == first).collect();
            passes::plan_group(self, group, budget, &mut passes)?;
        }
        if budget.is_callers_submission {
            let count = passes.iter().filter(|pass| !pass.dispatches.is_empty()).count() as u64;
            check_device_limit("the number of passes at this scratch limit", count, self.max_pending_passes)?;
        }
        Ok(Plan { passes })
    }
}
