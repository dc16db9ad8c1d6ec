//! Timing a decode, and nothing that the page does beside it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use bcn_wgpu::{Image, Route, TextureOptions};
use web_time::Instant;

use crate::gpu::Gpu;
use crate::platform;

/// Quick work is repeated until it takes this long, since a browser's clocks are coarse and its answers come late.
const LONG_ENOUGH: Duration = Duration::from_millis(20);
const MOST_REPEATS: u32 = 64;
/// The shortest run counts.
const RUNS: u32 = 3;
/// Frames wait for the runs, so no further one starts after this.
const PATIENCE: Duration = Duration::from_millis(300);

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// While a task has it, no other one gives the device work that could take long.
pub struct Stopwatch<'a>(&'a Gpu);

impl<'a> Stopwatch<'a> {
    pub async fn take(gpu: &'a Gpu) -> Self {
        while IS_TAKEN.swap(true, Ordering::Acquire) {
            platform::sleep(10).await;
        }
        Self(gpu)
    }

    /// The time from blocks on the host to a finished texture. Its kernel must be built already.
    pub async fn time(&self, image: &Image<'_>, options: TextureOptions<'_>) -> bcn_wgpu::Result<Duration> {
        let has_kernel = self.0.decoder.blueprint(image, options)?.route() == Route::Kernels;
        // A software driver's frames would slow the CPU too.
        let _hold = platform::hold_frames();
        let (start, mut best, mut repeats) = (Instant::now(), Duration::MAX, 1);
        for run in 0..RUNS {
            let time = best.min(self.run(image, options, repeats, has_kernel).await? / repeats);
            let is_slow = time > LONG_ENOUGH;
            // A coarse clock can give 0 for a single quick decode, so that only says how often to repeat it.
            if run > 0 || is_slow {
                best = time;
            }
            repeats = (LONG_ENOUGH.div_duration_f32(time) as u32).clamp(1, MOST_REPEATS);
            if is_slow && start.elapsed() > PATIENCE {
                break;
            }
        }
        Ok(best)
    }

    async fn run(
        &self,
        image: &Image<'_>,
        options: TextureOptions<'_>,
        repeats: u32,
        has_kernel: bool,
    ) -> bcn_wgpu::Result<Duration> {
        let gpu = self.0;
        if gpu.decoder.has_kernels() {
            platform::wait_for_device(gpu).await;
        }
        let stamps = (has_kernel && gpu.has_timestamps()).then(|| Timestamps::start(gpu));
        let start = Instant::now();
        let textures = (0..repeats)
            .map(|_| gpu.decoder.create_texture(image, options))
            .collect::<Result<Vec<_>, _>>()?;
        let on_the_host = start.elapsed();
        let time = match stamps {
            // The two overlap.
            Some(stamps) => stamps.stop(gpu).await.ok_or(bcn_wgpu::Error::DeviceLost)?.max(on_the_host),
            None if has_kernel => {
                platform::wait_for_device(gpu).await;
                start.elapsed()
            }
            None => on_the_host,
        };
        // Uploads that are still queued need their textures.
        gpu.queue.submit([]);
        textures.iter().for_each(|made| made.texture().destroy());
        Ok(time)
    }
}

impl Drop for Stopwatch<'_> {
    fn drop(&mut self) {
        IS_TAKEN.store(false, Ordering::Release);
    }
}

/// Two empty passes, before and after the work.
struct Timestamps(wgpu::QuerySet);

impl Timestamps {
    fn start(gpu: &Gpu) -> Self {
        let stamps = Self(gpu.device.create_query_set(&wgpu::QuerySetDescriptor {
            label: None,
            ty: wgpu::QueryType::Timestamp,
            count: 2,
        }));
        gpu.queue.submit([stamps.stamp(gpu, 0).finish()]);
        stamps
    }

    fn stamp(&self, gpu: &Gpu, index: u32) -> wgpu::CommandEncoder {
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let writes = wgpu::ComputePassTimestampWrites {
            query_set: &self.0,
            beginning_of_pass_write_index: None,
            end_of_pass_write_index: Some(index),
        };
        encoder
            .begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes: Some(writes) });
        encoder
    }

    async fn stop(self, gpu: &Gpu) -> Option<Duration> {
        let usage = wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC;
        let resolved = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 16,
            usage,
            mapped_at_creation: false,
        });
        let (mut encoder, readable) = (self.stamp(gpu, 1), gpu.readable_buffer(16));
        encoder.resolve_query_set(&self.0, 0..2, &resolved, 0);
        encoder.copy_buffer_to_buffer(&resolved, 0, &readable, 0, 16);
        gpu.queue.submit([encoder.finish()]);
        let [start, end]: [u64; 2] = bytemuck::pod_read_unaligned(&gpu.read(&readable).await?);
        Some(Duration::from_nanos(end.saturating_sub(start)).mul_f32(gpu.queue.get_timestamp_period()))
    }
}
