//! Moving bytes between the host and buffers, with errors where wgpu would panic or wait forever.

use wgpu::{Buffer, BufferUsages, Device};

use crate::error::{Error, Result};

pub(crate) fn create(device: &Device, label: &str, size: u64, usage: BufferUsages) -> Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(label),
        size,
        usage,
        mapped_at_creation: false,
    })
}

/// A buffer to copy into, and then give to [`map_for_reading`].
pub(crate) fn create_readback(device: &Device, size: u64) -> Buffer {
    create(device, "bcn read-back", size, BufferUsages::MAP_READ | BufferUsages::COPY_DST)
}

/// A new buffer that `fill` writes through its mapping. `size` is a multiple of 4.
pub(crate) fn create_filled(
    device: &Device,
    label: &str,
    size: u64,
    usage: BufferUsages,
    fill: impl FnOnce(&mut wgpu::BufferViewMut) -> Result<()>,
) -> Result<Buffer> {
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(label),
        size,
        usage,
        mapped_at_creation: true,
    });
    fill(&mut buffer.get_mapped_range_mut(..).map_err(|_| Error::DeviceLost)?)?;
    buffer.unmap();
    Ok(buffer)
}

pub(crate) fn create_uniform(device: &Device, label: &str, contents: &[u8]) -> Result<Buffer> {
    create_filled(device, label, contents.len() as u64, BufferUsages::UNIFORM, |view| {
        view.copy_from_slice(contents);
        Ok(())
    })
}

/// A lost device hands out invalid resources, and using those is a validation error. wgpu cannot be
/// asked without replacing the caller's callback, but an invalid buffer has no mapping.
pub(crate) fn check_device(device: &Device) -> Result<()> {
    create_filled(device, "bcn probe", 4, BufferUsages::MAP_WRITE, |_| Ok(())).map(drop)
}

/// Maps a buffer once the work submitted so far is done.
pub(crate) async fn map_for_reading(device: &Device, buffer: &Buffer) -> Result<wgpu::BufferView> {
    let (sender, receiver) = futures_channel::oneshot::channel();
    buffer.map_async(wgpu::MapMode::Read, .., move |result| {
        // The receiver is gone if the caller dropped the future.
        let _ = sender.send(result);
    });
    wait(device)?;
    match receiver.await {
        Ok(Ok(())) => buffer.get_mapped_range(..).map_err(|_| Error::DeviceLost),
        _ => Err(Error::DeviceLost),
    }
}

/// Native wgpu runs callbacks only while the device is polled.
#[cfg(not(target_arch = "wasm32"))]
fn wait(device: &Device) -> Result<()> {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    /// Far longer than any driver lets a submission run.
    const TIMEOUT: std::time::Duration = std::time::Duration::from_secs(120);
    let poll = || device.poll(wgpu::PollType::Wait { submission_index: None, timeout: Some(TIMEOUT) });
    // `poll` panics when the driver reports the loss of the device during the wait.
    match catch_unwind(AssertUnwindSafe(poll)) {
        Ok(Ok(_)) => Ok(()),
        _ => Err(Error::DeviceLost),
    }
}

/// The browser's event loop completes mappings.
#[cfg(target_arch = "wasm32")]
fn wait(_: &Device) -> Result<()> {
    Ok(())
}
