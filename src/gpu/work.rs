//! Fitting the jobs of one kernel to the device's limits.

use super::decoder::Decoder;
use super::job::{Input, Job, Rows, Sink};
use super::pipelines::bindable_bytes;
use super::plan::{Bounds, Pass, Sheet, plan};
use crate::error::{Result, check_device_limit};
use crate::format::Codec;
use crate::layout::blocks;
use crate::shader::WORKGROUP_SIZE;

/// Jobs that are known to fit, and the passes that do them.
pub(super) struct Work<'a> {
    pub codec: Codec,
    /// Otherwise the CPU does the jobs, which are all uploads.
    pub use_kernels: bool,
    pub jobs: Vec<Job<'a>>,
    pub passes: Vec<Pass>,
}

impl Decoder {
    /// Plans passes of at most `budget` decoded bytes. It touches no GPU.
    pub(super) fn plan_work<'a>(
        &self,
        codec: Codec,
        use_kernels: bool,
        jobs: Vec<Job<'a>>,
        budget: u64,
    ) -> Result<Work<'a>> {
        let mut bounds = self.bounds(codec, budget)?;
        for job in jobs.iter().filter(|job| job.is_bound_directly()) {
            let widest_tile = blocks(job.size[0]).min(bounds.max_size[0]);
            if let Input::Buffer(rows) = &job.input {
                self.fit_binding(&mut bounds, rows, u64::from(widest_tile) * codec.block_bytes(), 1)?;
            }
            if let Sink::Buffer(rows) = &job.sink {
                self.fit_binding(
                    &mut bounds,
                    rows,
                    u64::from(codec.spans(widest_tile)) * codec.span_bytes(),
                    4,
                )?;
            }
            // A tile with a dispatch of its own writes whole spans.
            bounds.tile_alignment = codec.blocks_per_span();
        }
        let passes = plan(jobs.iter().map(|job| job.size), bounds);
        Ok(Work { codec, use_kernels, jobs, passes })
    }

    /// The largest sheets that the device allows.
    fn bounds(&self, codec: Codec, budget: u64) -> Result<Bounds> {
        let mut bytes = budget.min(self.limits.max_buffer_size);
        let mut max_size = [u32::MAX; 2];
        if self.has_kernels() {
            bytes = bytes.min(bindable_bytes(&self.limits));
            max_size = WORKGROUP_SIZE
                .map(|side| side.saturating_mul(self.limits.max_compute_workgroups_per_dimension));
        }
        // A row's pitch in bytes must fit the `u32` of a copy.
        bytes = bytes.min(u32::MAX.into());

        let row_alignment = u64::from(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let alignment = row_alignment / codec.block_bytes().min(codec.quad_bytes());
        let decoded_block_bytes = 4 * codec.quad_bytes();
        check_device_limit("the smallest band, in bytes,", alignment * decoded_block_bytes, bytes)?;

        let max_blocks = bytes / decoded_block_bytes;
        max_size[0] = (max_blocks.min(max_size[0].into()) / alignment * alignment) as u32;
        Ok(Bounds { alignment: alignment as u32, max_size, max_blocks, tile_alignment: 1 })
    }

    /// Narrows `bounds` so that a tile of the caller's buffer, at its own pitch, fits one binding.
    /// `last_row` is the length of a row without its padding.
    fn fit_binding(
        &self,
        bounds: &mut Bounds,
        rows: &Rows,
        last_row: u64,
        rows_per_block: u64,
    ) -> Result<()> {
        let limit = bindable_bytes(&self.limits);
        check_device_limit(
            "one row of blocks, in bytes,",
            (rows_per_block - 1) * rows.pitch + last_row,
            limit,
        )?;
        let height = ((limit - last_row) / rows.pitch + 1) / rows_per_block;
        bounds.max_size[1] = height.min(bounds.max_size[1].into()) as u32;
        Ok(())
    }
}

/// The sizes of a pass's two buffers.
impl Pass {
    pub fn input_bytes(&self, codec: Codec) -> u64 {
        self.area() * codec.block_bytes()
    }

    pub fn output_bytes(&self, codec: Codec) -> u64 {
        self.area() * 4 * codec.quad_bytes()
    }
}

/// Where a place on a sheet lies in those buffers: its offset, and the pitch of its rows.
impl Sheet {
    pub fn input_place(&self, codec: Codec, place: [u32; 2]) -> (u64, u64) {
        self.locate(place, codec.block_bytes(), 1)
    }

    pub fn output_place(&self, codec: Codec, place: [u32; 2]) -> (u64, u64) {
        self.locate(place, codec.quad_bytes(), 4)
    }

    /// For blocks that take `rows` rows of `bytes` each.
    fn locate(&self, place: [u32; 2], bytes: u64, rows: u64) -> (u64, u64) {
        let ([x, y], pitch) = (place.map(u64::from), u64::from(self.pitch));
        (((self.start + y * pitch) * rows + x) * bytes, pitch * bytes)
    }
}
