//! Decoding inside the caller's command encoder, between the caller's resources.

mod arguments;
mod checks;

pub use arguments::{Decode, Source, Target};

use wgpu::{CommandEncoder, Extent3d};

use super::decoder::Decoder;
use crate::error::Result;
use crate::format::{Codec, DecodeOptions, Format};
use crate::plan::options::Route;
use crate::plan::{Budget, Transfer};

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
        let (mut transfers, mut planes) = (Vec::new(), Vec::new());
        for decode in decodes {
            let codec = Codec::new(decode.format, decode.options);
            let (resources, places) =
                checks::resolve(codec, decode, self.profile.workarounds.miscopies_cubes_and_volumes)?;
            let (plane, size) = (planes.len(), [decode.size.width, decode.size.height]);
            let route = self.recorded_route(codec)?;
            let transfer = |(from, to)| Transfer::new(codec.format, size, from, to).options(codec.options());
            transfers.extend(
                places.map(|places| {
                    transfer(places).route(route).flip_texels(decode.flips_texels).number(plane)
                }),
            );
            planes.push(resources);
        }
        if let Some(stuck) =
            transfers.iter().find(|transfer| transfer.route != Route::Kernels && !transfer.is_upload())
        {
            self.profile.require_kernels()?;
            self.verdicts.require(stuck.codec)?;
        }
        let plan =
            self.profile.plan_regions(transfers, Budget::for_encoder(self.scratch.pass_budget(), true))?;

        self.buffers.check_device()?;
        plan.passes().iter().try_for_each(|pass| self.run(encoder, pass, &planes).map(drop))
    }

    /// For a call that cannot wait for a check.
    pub(super) fn recorded_route(&self, codec: Codec) -> Result<Route> {
        self.parts.fill(codec)?;
        let has_kernel =
            self.has_kernels() && self.build_kernel(codec)? && self.verdicts.require(codec).is_ok();
        Ok(if has_kernel { Route::Kernels } else { Route::Reference })
    }
}
