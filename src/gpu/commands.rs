//! An encoder, ours or the caller's, with the buffers that its commands need.

use wgpu::{Buffer, CommandEncoder};

use super::buffers::Lease;
use super::decoder::Decoder;
use super::wait::Mapping;
use crate::compat::submission_index;
use crate::error::Result;
use crate::format::SUBMISSION_COST;

/// Metal loses the device at 4,096 unsubmitted command buffers, and a pass with its copies takes three.
pub(super) const METAL_PASS_LIMIT: u64 = 4096 / 3;

/// Keeps a submission of ours under 1,000 command buffers, and leaves the rest to the caller.
const PASSES_PER_SUBMISSION: u32 = 300;

/// Somewhere to record.
pub(crate) trait Commands {
    fn encoder(&mut self) -> &mut CommandEncoder;

    /// Keeps a buffer for as long as the commands recorded so far need it.
    fn hold(&mut self, lease: Lease) -> Buffer;

    /// Marks a point before a pass of this cost, where nothing pending lies in scratch memory.
    fn before_pass(&mut self, _cost: u64) {}
}

/// The caller submits it, at a time that we do not know.
impl Commands for CommandEncoder {
    fn encoder(&mut self) -> &mut CommandEncoder {
        self
    }

    fn hold(&mut self, lease: Lease) -> Buffer {
        let buffer = Buffer::clone(&lease);
        // The lease ends with the callback: when it has run, or when the encoder is dropped.
        // Native wgpu keeps the buffer by itself.
        #[cfg(target_arch = "wasm32")]
        {
            let lease = send_wrapper::SendWrapper::new(lease);
            self.on_submitted_work_done(move || drop(lease));
        }
        buffer
    }
}

/// Commands that we submit ourselves.
pub(crate) struct Submission<'a> {
    decoder: &'a Decoder,
    encoder: CommandEncoder,
    leases: Vec<Lease>,
    passes: u32,
    cost: u64,
}

impl Decoder {
    /// Starts commands of our own, on a device that is still alive.
    pub(crate) fn begin(&self) -> Result<Submission<'_>> {
        self.buffers.check_device()?;
        Ok(Submission::new(self))
    }
}

impl<'a> Submission<'a> {
    fn new(decoder: &'a Decoder) -> Self {
        let encoder =
            decoder.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("bcn") });
        Self { decoder, encoder, leases: Vec::new(), passes: 0, cost: 0 }
    }

    pub fn submit(self) -> Option<wgpu::SubmissionIndex> {
        submission_index(self.decoder.queue.submit([self.encoder.finish()]))
    }

    /// Submits, and gives `visit` what the commands copied into `readback`.
    pub async fn read<T>(self, readback: Lease, visit: impl FnOnce(&[u8]) -> T) -> Result<T> {
        let device = &self.decoder.device;
        Mapping::read(device, self.submit(), readback, visit).await
    }
}

impl Commands for Submission<'_> {
    fn encoder(&mut self) -> &mut CommandEncoder {
        &mut self.encoder
    }

    fn hold(&mut self, lease: Lease) -> Buffer {
        let buffer = Buffer::clone(&lease);
        self.leases.push(lease);
        buffer
    }

    fn before_pass(&mut self, cost: u64) {
        if self.passes == PASSES_PER_SUBMISSION || self.cost + cost > SUBMISSION_COST {
            std::mem::replace(self, Self::new(self.decoder)).submit();
        }
        self.passes += 1;
        self.cost += cost;
    }
}
