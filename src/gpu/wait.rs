//! Waiting for a read-back, with errors where wgpu would panic or wait forever.

use wgpu::{Buffer, Device, SubmissionIndex};

use crate::error::{Error, Result};

/// Gives `visit` the bytes that a submission copies into a read-back buffer.
pub(super) async fn read<T>(
    device: &Device,
    submission: SubmissionIndex,
    buffer: &Buffer,
    visit: impl FnOnce(&[u8]) -> T,
) -> Result<T> {
    let (sender, receiver) = futures_channel::oneshot::channel();
    buffer.map_async(wgpu::MapMode::Read, .., move |result| {
        // The receiver is gone if the caller dropped the future.
        let _ = sender.send(result);
    });
    wait(device, submission)?;
    match receiver.await {
        Ok(Ok(())) => Ok(visit(&buffer.get_mapped_range(..).map_err(|_| Error::DeviceLost)?)),
        _ => Err(Error::DeviceLost),
    }
}

/// Native wgpu runs callbacks only while the device is polled.
#[cfg(not(target_arch = "wasm32"))]
fn wait(device: &Device, submission: SubmissionIndex) -> Result<()> {
    use std::panic::{AssertUnwindSafe, catch_unwind};
    use std::time::{Duration, Instant};

    /// Far longer than any driver lets a submission run.
    const LIMIT: Duration = Duration::from_secs(120);
    /// On GL, wgpu cuts a wait at 2.1 s, and locks other threads out of the device meanwhile.
    const TURN: Duration = Duration::from_millis(100);

    let start = Instant::now();
    let turn = wgpu::PollType::Wait { submission_index: Some(submission), timeout: Some(TURN) };
    loop {
        // `poll` panics when the driver reports the loss of the device during the wait.
        match catch_unwind(AssertUnwindSafe(|| device.poll(turn.clone()))) {
            Ok(Ok(_)) => return Ok(()),
            Ok(Err(wgpu::PollError::Timeout)) if start.elapsed() < LIMIT => {}
            _ => return Err(Error::DeviceLost),
        }
    }
}

/// The browser's event loop completes mappings.
#[cfg(target_arch = "wasm32")]
fn wait(_: &Device, _: SubmissionIndex) -> Result<()> {
    Ok(())
}
