//! Passes whose output goes to a buffer that the host can read.

use wgpu::{Buffer, BufferUses, CommandEncoder, SubmissionIndex};

use super::buffers::Lease;
use super::commands::Commands;
use super::decoder::Decoder;
use super::run::{Resource, Resources, needed};
use crate::error::Result;
use crate::format::Codec;
use crate::image::Image;
use crate::plan::{Budget, Pass, Place, Plan, Transfer};

impl Decoder {
    /// The reads of its passes lead into the image's raw output.
    pub(super) fn plan_readback<'a>(
        &self,
        codec: Codec,
        image: &'a Image<'_>,
    ) -> Result<(Plan, Vec<Resources<'a>>)> {
        let (mut transfers, mut planes, mut offset) = (Vec::new(), Vec::new(), 0);
        for (_, plane) in image.planes() {
            let (from, to) =
                (Place::Memory { offset: 0, pitch: plane.row_pitch() }, Place::Memory { offset, pitch: 0 });
            transfers.push(
                Transfer::new(codec.format, [plane.width(), plane.height()], from, to)
                    .options(codec.options()),
            );
            planes.push(Resources { from: Resource::Host(plane.bytes()), to: Resource::Host(&[]) });
            offset += plane.layout().decoded_bytes(codec.options());
        }
        let budget = Budget::for_encoder(self.scratch.readback_budget(), false);
        Ok((self.profile.plan_regions(transfers, budget)?, planes))
    }

    /// Submits a pass, with a copy of its output into a new read-back buffer.
    pub(super) fn submit_for_reading(
        &self,
        pass: &Pass,
        planes: &[Resources<'_>],
    ) -> Result<(Option<SubmissionIndex>, Lease)> {
        let mut submission = self.begin()?;
        let output = self.run(&mut submission, pass, planes)?;
        let buffer = self.buffers.create_readback(pass.output_bytes);
        self.copy_for_reading(submission.encoder(), needed(output.as_ref()), &buffer);
        Ok((submission.submit(), buffer))
    }

    fn copy_for_reading(&self, encoder: &mut CommandEncoder, decoded: &Buffer, readback: &Buffer) {
        // The wrong barrier also leaves the buffer bound as the source of every later `write_texture`. On the way
        // to this state the backend sets the right one, and binds nothing.
        if self.profile.workarounds.misses_buffer_barrier {
            let transition = wgpu::BufferTransition { buffer: decoded, state: BufferUses::MAP_READ };
            encoder.transition_resources([transition].into_iter(), std::iter::empty());
        }
        encoder.copy_buffer_to_buffer(decoded, 0, readback, 0, readback.size());
    }
}
