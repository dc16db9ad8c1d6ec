//! Fitting the jobs of one kernel to the device's limits.

use super::decoder::Decoder;
use super::job::{Input, Job, Rows, Sink};
use super::pipelines::bindable_bytes;
use super::plan::{Bounds, Pass, Sheet, plan};
use crate::error::{Error, Result, check_device_limit};
use crate::format::{Codec, Output, SUBMISSION_COST};
use crate::layout::blocks;
use crate::shader::{LARGEST_TABLES, WORKGROUP_SIZE};

/// Jobs that are known to fit, and the passes that do them.
pub(super) struct Work<'a> {
    pub codec: Codec,
    /// Otherwise the CPU does the jobs, which are all uploads.
    pub use_kernels: bool,
    pub jobs: Vec<Job<'a>>,
    pub passes: Vec<Pass>,
    /// Jobs that no pass can do: see [`Decoder::take_narrow_uploads`].
    pub narrow_uploads: Vec<Job<'a>>,
}

/// What one pass may hold.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// Of its output.
    pub bytes: u64,
    /// Whether we submit it, and so keep it to the cost of one submission. The caller's passes are scarce on
    /// Metal, and cutting them would not shorten the caller's submission.
    pub is_ours: bool,
}

impl Decoder {
    pub(super) fn submission_budget(&self) -> Budget {
        Budget { bytes: self.scratch.pass_budget(), is_ours: true }
    }

    /// Plans passes within the budget. It touches no GPU.
    pub(super) fn plan_work<'a>(
        &self,
        codec: Codec,
        use_kernels: bool,
        mut jobs: Vec<Job<'a>>,
        budget: Budget,
    ) -> Result<Work<'a>> {
        if use_kernels && matches!(codec.output, Output::Astc | Output::AstcHdr) {
            let limit =
                self.profile.limits.max_uniform_buffer_binding_size.min(self.profile.limits.max_buffer_size);
            check_device_limit("the size of a transcoder's tables", LARGEST_TABLES, limit)?;
        }
        let has_texture_input = jobs.iter().any(|job| matches!(job.input, Input::Texture(_)));
        let mut bounds = self.bounds(codec, use_kernels, has_texture_input, budget)?;
        let narrow_uploads = self.take_narrow_uploads(codec, &mut jobs, &mut bounds)?;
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
                    codec.cells_per_side().into(),
                )?;
            }
            // A tile with a dispatch of its own writes whole spans.
            bounds.tile_alignment = codec.blocks_per_span();
        }
        let passes = plan(jobs.iter().map(|job| job.size), bounds);
        Ok(Work { codec, use_kernels, jobs, passes, narrow_uploads })
    }

    /// wgpu's GL backend copies compressed rows from a buffer only if they have no padding, and a buffer's
    /// rows are a multiple of 256 bytes. So there, tiles are cut to that, and narrower planes go through
    /// the CPU and the queue.
    fn take_narrow_uploads<'a>(
        &self,
        codec: Codec,
        jobs: &mut Vec<Job<'a>>,
        bounds: &mut Bounds,
    ) -> Result<Vec<Job<'a>>> {
        let has_texture_sink = |job: &Job<'_>| matches!(job.sink, Sink::Texture(_));
        bounds.fill_rows = self.profile.is_gl() && codec.is_compressed() && jobs.iter().any(has_texture_sink);
        let is_narrow = |job: &mut Job<'_>| {
            bounds.fill_rows && has_texture_sink(job) && blocks(job.size[0]) < bounds.alignment
        };
        let narrow: Vec<_> = jobs.extract_if(.., is_narrow).collect();
        if !narrow.iter().all(Job::is_upload) {
            return Err(Error::unsupported(
                "on GL, a region of a compressed texture that is under 16 blocks wide (32 in EAC R11, or from \
                 an Rg32Uint texture) can be written only from Source::Bytes",
            ));
        }
        Ok(narrow)
    }

    /// The largest sheets that the device allows.
    fn bounds(
        &self,
        codec: Codec,
        use_kernels: bool,
        has_texture_input: bool,
        budget: Budget,
    ) -> Result<Bounds> {
        let mut bytes = budget.bytes.min(self.profile.limits.max_buffer_size);
        let mut max_size = [u32::MAX; 2];
        if self.has_kernels() {
            bytes = bytes.min(bindable_bytes(&self.profile.limits));
            max_size = WORKGROUP_SIZE
                .map(|side| side.saturating_mul(self.profile.limits.max_compute_workgroups_per_dimension));
        }
        // A row's pitch in bytes must fit the `u32` of a copy.
        bytes = bytes.min(u32::MAX.into());

        let row_alignment = u64::from(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let input_bytes = if has_texture_input { codec.block_bytes() } else { u64::MAX };
        let alignment = row_alignment / codec.row_bytes(4).min(input_bytes);
        // Scratch memory has half as much room for blocks as for their output.
        let bytes_per_block = codec.output_block_bytes().max(2 * codec.block_bytes());
        check_device_limit("the smallest band, in bytes,", alignment * bytes_per_block, bytes)?;

        let affordable = if use_kernels { SUBMISSION_COST / codec.block_cost() } else { u64::MAX };
        let max_sheet_blocks = affordable.min(bytes / bytes_per_block);
        let max_blocks = if budget.is_ours { max_sheet_blocks } else { bytes / bytes_per_block };
        max_size[0] = (max_sheet_blocks.min(max_size[0].into()) / alignment * alignment) as u32;
        Ok(Bounds {
            alignment: alignment as u32,
            max_size,
            max_blocks,
            max_sheet_blocks,
            tile_alignment: 1,
            fill_rows: false,
        })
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
        let limit = bindable_bytes(&self.profile.limits);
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

/// A pass's cost, and the sizes of its two buffers.
impl Pass {
    pub fn cost(&self, codec: Codec) -> u64 {
        self.area() * codec.block_cost()
    }

    pub fn input_bytes(&self, codec: Codec) -> u64 {
        self.area() * codec.block_bytes()
    }

    pub fn output_bytes(&self, codec: Codec) -> u64 {
        self.area() * codec.output_block_bytes()
    }
}

/// Where a place on a sheet lies in those buffers: its offset, and the pitch of its rows.
impl Sheet {
    pub fn input_place(&self, codec: Codec, place: [u32; 2]) -> (u64, u64) {
        self.locate(place, codec.block_bytes(), 1)
    }

    pub fn output_place(&self, codec: Codec, place: [u32; 2]) -> (u64, u64) {
        self.locate(place, codec.row_bytes(4), codec.cells_per_side().into())
    }

    /// For blocks that take `rows` rows of `bytes` each.
    fn locate(&self, place: [u32; 2], bytes: u64, rows: u64) -> (u64, u64) {
        let ([x, y], pitch) = (place.map(u64::from), u64::from(self.pitch));
        (((self.start + y * pitch) * rows + x) * bytes, pitch * bytes)
    }
}
