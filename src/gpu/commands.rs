//! An encoder, ours or the caller's, with the buffers that its commands need.

use wgpu::{Buffer, CommandEncoder, Device, Queue};

use super::buffers::Lease;
use super::wait::Mapping;
use crate::compat::submission_index;
use crate::error::Result;

/// Somewhere to record.
pub(crate) trait Commands {
    fn encoder(&mut self) -> &mut CommandEncoder;

    /// Keeps a buffer for as long as the commands recorded so far need it.
    fn hold(&mut self, lease: Lease) -> Buffer;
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
    device: &'a Device,
    queue: &'a Queue,
    encoder: CommandEncoder,
    leases: Vec<Lease>,
}

impl<'a> Submission<'a> {
    pub(super) fn new(device: &'a Device, queue: &'a Queue) -> Self {
        let encoder = device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("bcn") });
        Self { device, queue, encoder, leases: Vec::new() }
    }

    pub fn submit(self) -> Option<wgpu::SubmissionIndex> {
        submission_index(self.queue.submit([self.encoder.finish()]))
    }

    /// Submits, and gives `visit` what the commands copied into `readback`.
    pub async fn read<T>(self, readback: Lease, visit: impl FnOnce(&[u8]) -> T) -> Result<T> {
        Mapping::read(self.device, self.submit(), readback, visit).await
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
}
