//! Passes whose output goes to a buffer that the host can read.

use wgpu::{Buffer, BufferUses, CommandEncoder, SubmissionIndex};

use super::buffers::Lease;
use super::commands::Commands;
use super::decoder::Decoder;
use super::run::{Resource, Resources, needed};
use crate::error::Result;
use crate::format::{Codec, HasCells};
use crate::image::Image;
use crate::plan::options::Route;
use crate::plan::transfer::{Place, Transfer};
use crate::plan::{Budget, Pass, Plan};

impl Decoder {
    /// The reads of its passes lead into the image's raw output.
    pub(super) fn plan_readback<'a>(
        &self,
        codec: Codec,
        image: &'a Image<'_>,
    ) -> Result<(Plan, Vec<Resources<'a>>)> {
        let (mut transfers, mut planes, mut offset) = (Vec::new(), Vec::new(), 0);
        for (number, (_, plane)) in image.planes().enumerate() {
            let size = [plane.width(), plane.height()];
            let from = Place::Host { offset: 0, pitch: plane.row_pitch() };
            let to = Place::Host { offset, pitch: codec.cell().row_bytes(size[0]) };
            transfers.push(Transfer {
                plane: number,
                codec,
                route: Route::Kernels,
                size,
                from,
                to,
                flips_texels: false,
            });
            planes.push(Resources { from: Resource::Host(plane.bytes()), to: Resource::Host(&[]) });
            offset += plane.layout().decoded_bytes(codec.options());
        }
        let budget = Budget::for_encoder(self.scratch.readback_budget(), false);
        Ok((self.profile.plan_transfers(transfers, budget)?, planes))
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
        // From a shader's write to a copy, wgpu's GL backend sets the barrier for copies into textures,
        // and leaves the buffer bound as the source of every later `write_texture`. On the way to
        // this state it sets the barrier for copies between buffers, and binds nothing.
        if self.profile.is_gl {
            let transition = wgpu::BufferTransition { buffer: decoded, state: BufferUses::MAP_READ };
            encoder.transition_resources([transition].into_iter(), std::iter::empty());
        }
        encoder.copy_buffer_to_buffer(decoded, 0, readback, 0, readback.size());
    }
}
