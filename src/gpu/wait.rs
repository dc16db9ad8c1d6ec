//! Getting answers from a device, with errors where wgpu would panic or wait forever.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use futures_channel::oneshot;
use wgpu::{BufferView, Device, SubmissionIndex, WasmNotSend};

use super::buffers::Lease;
use crate::error::{Error, Result};

/// Keeps an error of `create` from the caller's handler. wgpu's own answers at once, and a browser's WebGPU
/// too late, which counts as success.
pub(super) fn catch<T>(
    device: &Device,
    filter: wgpu::ErrorFilter,
    create: impl FnOnce() -> T,
) -> Result<T, wgpu::Error> {
    let scope = device.push_error_scope(filter);
    let created = create();
    match pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(Some(error)) => Err(error),
        _ => Ok(created),
    }
}

/// A read-back buffer that is mapped once a submission has copied into it.
pub(super) struct Mapping {
    submission: Option<SubmissionIndex>,
    mapped: oneshot::Receiver<Lease>,
}

impl Mapping {
    /// `on_arrival` gets the bytes even if nobody waits for them.
    pub fn start(
        submission: Option<SubmissionIndex>,
        buffer: Lease,
        on_arrival: impl FnOnce(&[u8]) + WasmNotSend + 'static,
    ) -> Self {
        let (sender, mapped) = oneshot::channel();
        buffer.clone().map_async(wgpu::MapMode::Read, .., move |result| {
            if result.is_ok() && view(&buffer).map(|bytes| on_arrival(&bytes)).is_ok() {
                // The receiver is gone if nobody waits.
                let _ = sender.send(buffer);
            }
        });
        Self { submission, mapped }
    }

    pub async fn finish(self, device: &Device) -> Result<Lease> {
        wait(device, self.submission)?;
        self.mapped.await.map_err(|_| Error::DeviceLost)
    }

    /// Waits for the bytes, and gives them to `visit`.
    pub async fn read<T>(
        device: &Device,
        submission: Option<SubmissionIndex>,
        buffer: Lease,
        visit: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        let buffer = Self::start(submission, buffer, |_| {}).finish(device).await?;
        Ok(visit(&view(&buffer)?))
    }
}

fn view(buffer: &Lease) -> Result<BufferView> {
    buffer.get_mapped_range(..).map_err(|_| Error::DeviceLost)
}

/// Native wgpu runs callbacks only while the device is polled.
#[cfg(not(target_arch = "wasm32"))]
fn wait(device: &Device, submission: Option<SubmissionIndex>) -> Result<()> {
    use std::panic::{AssertUnwindSafe, catch_unwind};
    use std::time::{Duration, Instant};

    /// Far longer than any driver lets a submission run.
    const LIMIT: Duration = Duration::from_secs(120);
    /// On GL, wgpu cuts a wait at 2.1 s, and locks other threads out of the device meanwhile.
    const TURN: Duration = Duration::from_millis(100);

    let start = Instant::now();
    let turn = wgpu::PollType::Wait { submission_index: submission, timeout: Some(TURN) };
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
fn wait(_: &Device, _: Option<SubmissionIndex>) -> Result<()> {
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use wgpu::util::DeviceExt;

    use crate::gpu::Decoder;
    use crate::gpu::commands::Commands;
    use crate::{full_screen, test_device};

    const SLOW_SHADER: &str = "
        @vertex fn cover(@builtin(vertex_index) i: u32) -> @builtin(position) vec4<f32> {
            return vec4(f32(i & 1u) * 4.0 - 1.0, f32(i >> 1u) * 4.0 - 1.0, 0.0, 1.0);
        }
        @fragment fn churn(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
            var value = position;
            for (var turn = 0; turn < 1000; turn++) { value = sin(value.yzwx) * 3.0; }
            return value;
        }";

    /// A function that submits so many slow draws. Mesa runs those in the background, unlike kernels.
    fn slow_draws(Decoder { device, queue, .. }: &Decoder) -> impl Fn(u32) {
        let format = wgpu::TextureFormat::Rgba8Unorm;
        let source = wgpu::ShaderSource::Wgsl(SLOW_SHADER.into());
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        // With blending no draw hides another, so none can be left out.
        let blended =
            wgpu::ColorTargetState { blend: Some(wgpu::BlendState::ALPHA_BLENDING), ..format.into() };
        let pipeline = full_screen::pipeline(device, module, blended);
        let target = full_screen::target(device, format, [128, 128]);
        move |count| {
            let mut encoder = device.create_command_encoder(&Default::default());
            full_screen::draw(&mut encoder, &pipeline, None, &target, count);
            queue.submit([encoder.finish()]);
        }
    }

    #[test]
    fn a_busy_device_is_not_a_lost_one() {
        let (device, queue) = test_device::phone();
        let decoder = Decoder::new(&device, &queue);
        let draw = slow_draws(&decoder);
        let time_one_draw = |_| {
            let start = Instant::now();
            draw(1);
            device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
            start.elapsed()
        };
        // The clock only sizes the job: past the 2.1 s at which wgpu cuts a wait on GL, and elsewhere past
        // one of our turns.
        let one_draw = (0..4).map(time_one_draw).min().unwrap();
        let busy = Duration::from_millis(if device.adapter_info().backend == wgpu::Backend::Gl {
            6000
        } else {
            300
        });

        let usage = wgpu::BufferUsages::COPY_SRC;
        let source = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: b"busy",
            usage,
        });
        let (mut submission, readback) = (decoder.begin().unwrap(), decoder.buffers.create_readback(4));
        submission.encoder().copy_buffer_to_buffer(&source, 0, &readback, 0, 4);
        draw(busy.div_duration_f64(one_draw).ceil() as u32);
        assert_eq!(pollster::block_on(submission.read(readback, <[u8]>::to_vec)), Ok(b"busy".to_vec()));
    }
}
