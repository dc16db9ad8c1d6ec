//! Making and freeing buffers, with errors where wgpu would panic.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use wgpu::{Buffer, BufferUsages, Device, Queue, WriteOnly};

use crate::error::{Error, Result, try_zeroed};

/// A share in a buffer of ours, which is freed with its last share.
///
/// Commands that use the buffer must hold one until they are submitted.
#[derive(Clone, Debug)]
pub(crate) struct Lease(Arc<Owned>);

#[derive(Debug)]
struct Owned(Buffer);

impl Drop for Owned {
    fn drop(&mut self) {
        // A browser would keep the memory until it collects garbage.
        if cfg!(target_arch = "wasm32") {
            self.0.destroy();
        }
    }
}

impl Deref for Lease {
    type Target = Buffer;

    fn deref(&self) -> &Buffer {
        &self.0.0
    }
}

/// The source of all our buffers on one device.
#[derive(Debug)]
pub(crate) struct Buffers {
    device: Device,
    queue: Queue,
    /// With WebGPU in a browser: whether the page has been told that the device is lost.
    browser_loss: Option<Arc<AtomicBool>>,
}

impl Buffers {
    pub fn new(device: &Device, queue: &Queue, backend: wgpu::Backend) -> Self {
        let browser_loss = (backend == wgpu::Backend::BrowserWebGpu).then(Arc::<AtomicBool>::default);
        if let Some(is_lost) = browser_loss.clone() {
            // There, and only there, this adds a callback and leaves the caller's in place.
            device.set_device_lost_callback(move |_, _| is_lost.store(true, Ordering::Relaxed));
        }
        Self { device: device.clone(), queue: queue.clone(), browser_loss }
    }

    pub fn max_size(&self) -> u64 {
        self.device.limits().max_buffer_size
    }

    pub fn create(&self, label: &str, size: u64, usage: BufferUsages) -> Lease {
        self.lease(label, size, usage, false)
    }

    /// A buffer to copy into, and then to [read](super::wait::Mapping::read).
    pub fn create_readback(&self, size: u64) -> Lease {
        self.create("bcn read-back", size, BufferUsages::MAP_READ | BufferUsages::COPY_DST)
    }

    /// A new buffer that `fill` writes. `size` is a multiple of 4.
    pub fn create_filled(
        &self,
        label: &str,
        size: u64,
        mut usage: BufferUsages,
        fill: impl FnOnce(WriteOnly<'_, [u8]>),
    ) -> Result<Lease> {
        if self.browser_loss.is_some() {
            // A browser throws if it cannot allocate a mapping, and wgpu then panics.
            let mut bytes = try_zeroed(size)?;
            fill(WriteOnly::from_mut(&mut bytes));
            let buffer = self.create(label, size, usage | BufferUsages::COPY_DST);
            self.queue.write_buffer(&buffer, 0, &bytes);
            return Ok(buffer);
        }
        // With this a staging buffer is mapped itself, and not through another.
        usage.set(BufferUsages::MAP_WRITE, usage == BufferUsages::COPY_SRC);
        let buffer = self.lease(label, size, usage, true);
        fill(buffer.get_mapped_range_mut(..).map_err(|_| Error::DeviceLost)?.slice(..));
        buffer.unmap();
        Ok(buffer)
    }

    pub fn create_uniform(&self, label: &str, contents: &[u8]) -> Result<Lease> {
        self.create_filled(label, contents.len() as u64, BufferUsages::UNIFORM, |mut bytes| {
            bytes.copy_from_slice(contents)
        })
    }

    /// A lost device hands out invalid resources, and using those is a validation error.
    pub fn check_device(&self) -> Result<()> {
        match &self.browser_loss {
            Some(is_lost) if is_lost.load(Ordering::Relaxed) => Err(Error::DeviceLost),
            Some(_) => Ok(()),
            // Asking would replace the caller's callback, but an invalid buffer has no mapping.
            None => self.create_filled("bcn probe", 4, BufferUsages::COPY_SRC, |_| {}).map(drop),
        }
    }

    fn lease(&self, label: &str, size: u64, usage: BufferUsages, mapped_at_creation: bool) -> Lease {
        let descriptor = wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation };
        Lease(Owned(self.device.create_buffer(&descriptor)).into())
    }
}
