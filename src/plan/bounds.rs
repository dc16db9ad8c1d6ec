//! The largest sheets that a device and a budget allow.

use super::options::Route;
use super::profile::DeviceProfile;
use super::sheets::Bounds;
use super::transfer::{Place, Transfer};
use crate::error::{Result, check_device_limit};
use crate::format::{Codec, SUBMISSION_COST};
use crate::layout::blocks;
use crate::shader::WORKGROUP_SIZE;

/// What one pass may hold, within the device's limits.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub(super) pass_bytes: u64,
    pub(super) bands_per_pass: u32,
    pass_cost: f64,
    /// Cutting the passes by their cost would not shorten the caller's submission, and on Metal they are scarce.
    pub(super) is_callers_submission: bool,
    /// Whether the CPU writes into the output buffer. Copies from there keep their order among other commands,
    /// and small planes share one staging buffer.
    pub(super) stages_cpu_output: bool,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            pass_bytes: 32 << 20,
            bands_per_pass: u32::MAX,
            pass_cost: f64::INFINITY,
            is_callers_submission: false,
            stages_cpu_output: false,
        }
    }
}

impl Budget {
    /// 32 MiB of output, in any number of bands.
    pub fn new() -> Self {
        Self::default()
    }

    /// The most bytes in the output buffer, or in a pass's uploads. The input buffer takes at most half as much.
    /// An upload has at least one row of blocks, even if that is more. A kernel needs a few KiB for its smallest band.
    #[must_use]
    pub fn pass_bytes(mut self, bytes: u64) -> Self {
        self.pass_bytes = bytes;
        self
    }

    /// The most steps of each kind, for a host that must keep every pass short. It counts as at least 1.
    #[must_use]
    pub fn bands_per_pass(mut self, count: u32) -> Self {
        self.bands_per_pass = count.max(1);
        self
    }

    /// The most [cost](super::Pass::cost), for a host that spreads its passes over frames. A pass still has at least
    /// one row of blocks. Whatever this is, no pass of a kernel costs more than 1.
    #[must_use]
    pub fn pass_cost(mut self, cost: f64) -> Self {
        self.pass_cost = cost;
        self
    }

    /// The blocks that this cost allows a pass.
    pub(super) fn affordable_blocks(&self, codec: Codec, route: Route) -> u64 {
        if route == Route::Native {
            u64::MAX
        } else {
            (self.pass_cost / codec.share_of_submission(1.0)) as u64
        }
    }

    /// For a wgpu encoder, which is ours or the caller's.
    pub(crate) fn for_encoder(pass_bytes: u64, is_callers_submission: bool) -> Self {
        Self { pass_bytes, is_callers_submission, stages_cpu_output: true, ..Self::new() }
    }
}

/// The transfers have one codec and one route.
pub(super) fn bounds_of(profile: &DeviceProfile, transfers: &[Transfer], budget: Budget) -> Result<Bounds> {
    let (Transfer { codec, route, .. }, limits) = (transfers[0], &profile.limits);
    // A row's pitch in bytes must fit the `u32` of a copy.
    let mut bytes = budget.pass_bytes.min(limits.max_buffer_size).min(u32::MAX.into());
    let (mut max_size, mut affordable) = ([u32::MAX; 2], u64::MAX);
    if route == Route::Kernels {
        let limit = limits.max_uniform_buffer_binding_size.min(limits.max_buffer_size);
        check_device_limit("the size of a transcoder's tables", codec.output.row().table_limit, limit)?;
        bytes = bytes.min(profile.bindable_bytes());
        max_size =
            WORKGROUP_SIZE.map(|side| side.saturating_mul(limits.max_compute_workgroups_per_dimension));
        affordable = SUBMISSION_COST / codec.block_cost();
    }

    // Rows that are copied to or from a texture are aligned.
    let is_texture = |place| matches!(place, Place::Texture { .. });
    let has_texture_input = transfers.iter().any(|transfer| is_texture(transfer.from));
    let input_bytes = if has_texture_input { codec.block_bytes() } else { u64::MAX };
    let cell = transfers[0].cell();
    let alignment = u64::from(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT) / cell.row_bytes(4).min(input_bytes);
    let widest_row = transfers.iter().map(|transfer| blocks(transfer.size[0])).fold(1, u32::max);
    let in_budget =
        budget.affordable_blocks(codec, route).max(u64::from(widest_row).next_multiple_of(alignment));
    // There is half as much room for blocks as for their output.
    let bytes_per_block = codec.output_block_bytes().max(2 * codec.block_bytes());
    check_device_limit("the smallest band, in bytes,", alignment * bytes_per_block, bytes)?;

    let max_sheet_blocks = affordable.min(in_budget).min(bytes / bytes_per_block);
    max_size[0] = (max_sheet_blocks.min(max_size[0].into()) / alignment * alignment) as u32;
    let mut bounds = Bounds {
        alignment: alignment as u32,
        max_size,
        max_blocks: if budget.is_callers_submission { bytes / bytes_per_block } else { max_sheet_blocks },
        max_sheet_blocks,
        max_bands: budget.bands_per_pass,
        band_alignment: 1,
        fill_rows: profile.rules.needs_unpadded_block_rows
            && cell.size != [1, 1]
            && transfers.iter().any(|transfer| is_texture(transfer.to)),
    };
    for transfer in transfers.iter().filter(|transfer| transfer.is_bound_directly()) {
        let widest_band = blocks(transfer.size[0]).min(max_size[0]);
        if let Place::Buffer { pitch, .. } = transfer.from {
            fit_binding(profile, &mut bounds, pitch, u64::from(widest_band) * codec.block_bytes(), 1)?;
        }
        if let Place::Buffer { pitch, .. } = transfer.to {
            let last_row = u64::from(codec.spans(widest_band)) * codec.span_bytes();
            fit_binding(profile, &mut bounds, pitch, last_row, codec.rows_per_block().into())?;
        }
        // A band with a dispatch of its own writes whole spans.
        bounds.band_alignment = codec.blocks_per_span();
    }
    Ok(bounds)
}

/// Narrows `bounds` so that a band of the caller's buffer, at its own pitch, fits one binding. `last_row` is the
/// length of a row without its padding.
fn fit_binding(
    profile: &DeviceProfile,
    bounds: &mut Bounds,
    pitch: u64,
    last_row: u64,
    rows_per_block: u64,
) -> Result<()> {
    let limit = profile.bindable_bytes();
    check_device_limit("one row of blocks, in bytes,", (rows_per_block - 1) * pitch + last_row, limit)?;
    let height = ((limit - last_row) / pitch + 1) / rows_per_block;
    bounds.max_size[1] = height.min(bounds.max_size[1].into()) as u32;
    Ok(())
}
