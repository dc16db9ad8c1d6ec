//! Decoding inside the caller's command encoder, between the caller's resources.

mod checks;
mod ends;

pub use ends::{Decode, Source, Target};

use std::collections::BTreeMap;

use wgpu::{CommandEncoder, Extent3d};

use super::commands::METAL_PASS_LIMIT;
use super::decoder::Decoder;
use super::job::Job;
use super::work::Budget;
use crate::error::{Result, check_device_limit};
use crate::format::{Codec, DecodeOptions, Format};

impl Decoder {
    /// Records a copy that decodes on its way. `size` is in texels, and its depth counts layers or
    /// slices.
    ///
    /// Nothing is submitted or waited for, and decodes can be pending in many encoders at once.
    /// Each call takes a compute pass, and another for every half of the
    /// [scratch limit](Decoder::with_scratch_limit) that it fills with texels. **Metal loses the device
    /// at 1,365 passes** that are not yet submitted, yours included. For many tiles, use
    /// [`Decoder::record_batch`]. To stay within a driver's time limit, see [`Decode::cost`].
    ///
    /// It cannot check a kernel, so call [`Decoder::warm_up`] first. Once a kernel is
    /// [set aside](Decoder::kernel_faults), the CPU decodes from [`Source::Bytes`] into a texture, and any other
    /// decode is an error.
    ///
    /// # Errors
    ///
    /// If the size is zero, or the source or target has the wrong format, usage, alignment or
    /// extent, or the call alone is too much for Metal; the encoder is then untouched.
    /// [`Error::Unsupported`](crate::Error::Unsupported) if the decode needs kernels and there are
    /// none, [`Error::FaultyKernel`](crate::Error::FaultyKernel) if it needs one that is set aside,
    /// [`Error::DeviceLost`](crate::Error::DeviceLost), and in a browser
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn record(
        &self,
        encoder: &mut CommandEncoder,
        format: Format,
        source: Source<'_>,
        target: Target<'_>,
        size: Extent3d,
        options: DecodeOptions,
    ) -> Result<()> {
        self.record_batch(encoder, [Decode::new(format, source, target, size).options(options)])
    }

    /// Records many decodes, of which those with one format and output share their passes.
    ///
    /// They run in no set order, so none may write what another reads or writes.
    ///
    /// # Errors
    ///
    /// As [`Decoder::record`]. Every decode is checked before any is recorded.
    pub fn record_batch<'a>(
        &self,
        encoder: &mut CommandEncoder,
        decodes: impl IntoIterator<Item = Decode<'a>>,
    ) -> Result<()> {
        let mut by_codec: BTreeMap<(Codec, bool), Vec<Job<'_>>> = BTreeMap::new();
        for decode in decodes {
            let codec = Codec::new(decode.format, decode.options);
            // GL's compressed textures take tiles that start at any block, and a buffer only whole spans.
            let is_apart =
                self.profile.is_gl() && codec.is_compressed() && matches!(decode.target, Target::Buffer(_));
            by_codec.entry((codec, is_apart)).or_default().extend(checks::resolve(
                codec,
                decode,
                self.profile.is_gl(),
            )?);
        }
        let planned = by_codec.into_iter().map(|((codec, _), jobs)| {
            let use_kernels =
                self.has_kernels() && self.build_kernel(codec)? && self.verdicts.require(codec).is_ok();
            if !jobs.iter().all(Job::is_upload) {
                self.profile.require_kernels()?;
                self.verdicts.require(codec)?;
            }
            self.plan_work(
                codec,
                use_kernels,
                jobs,
                Budget { bytes: self.scratch.pass_budget(), is_ours: false },
            )
        });
        let planned = planned.collect::<Result<Vec<_>>>()?;
        if self.profile.backend == Some(wgpu::Backend::Metal) && self.has_kernels() {
            let passes = planned.iter().map(|work| work.passes.len() as u64).sum();
            check_device_limit("the number of passes at this scratch limit", passes, METAL_PASS_LIMIT - 1)?;
        }

        self.buffers.check_device()?;
        planned.iter().try_for_each(|work| self.encode(encoder, work))
    }
}
