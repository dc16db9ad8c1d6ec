//! What planning knows of a device.

use crate::error::{Error, Result};
use crate::shader::WORKGROUP_SIZE;

/// A device's features and limits, for a host that makes its own GPU calls.
///
/// [`DeviceProfile::blueprint`] and [`DeviceProfile::plan`] decide as a [`Decoder`](crate::Decoder) does, and touch
/// no GPU.
#[derive(Clone, Debug)]
pub struct DeviceProfile {
    pub(crate) features: wgpu::Features,
    pub(crate) limits: wgpu::Limits,
    pub(crate) has_kernels: bool,
    /// Whether it is GL, which lacks many kinds of copy and of compressed texture.
    pub(crate) is_gl: bool,
    /// Whether a compressed texture's size need not be whole blocks. wgpu insists on that, as WebGPU does.
    pub(super) has_partial_blocks: bool,
    /// Whether its compute shaders misread BC textures, as SwiftShader's do. That stores them decoded anyway.
    pub(super) misreads_native: bool,
    /// The most compute passes that may wait for their submission.
    pub(super) max_pending_passes: u64,
}

impl DeviceProfile {
    /// A device with none of the faults of particular drivers. Its limits tell whether it runs kernels.
    pub fn new(features: wgpu::Features, limits: wgpu::Limits) -> Self {
        let profile = Self {
            features,
            limits,
            has_kernels: false,
            is_gl: false,
            has_partial_blocks: false,
            misreads_native: false,
            max_pending_passes: u64::MAX,
        };
        Self { has_kernels: profile.can_run_kernels(), ..profile }
    }

    /// For a host that calls this API itself, and not through wgpu.
    #[doc(hidden)] // For the C library.
    #[must_use]
    pub fn with_api(self, api: wgpu::Backend) -> Self {
        Self { is_gl: api == wgpu::Backend::Gl, has_partial_blocks: api == wgpu::Backend::Vulkan, ..self }
    }

    /// With the faults of this driver.
    pub(crate) fn on(self, adapter: &wgpu::AdapterInfo) -> Self {
        // Metal loses the device at 4,096 unsubmitted command buffers, and a pass with its copies takes three.
        let max_pending_passes =
            if adapter.backend == wgpu::Backend::Metal { 4096 / 3 - 1 } else { u64::MAX };
        let is_gl = adapter.backend == wgpu::Backend::Gl;
        Self { is_gl, misreads_native: adapter.name.contains("SwiftShader"), max_pending_passes, ..self }
    }

    pub(crate) fn require_kernels(&self) -> Result<()> {
        if !self.has_kernels {
            return Err(Error::unsupported("the kernels need compute shaders and storage buffers"));
        }
        Ok(())
    }

    /// The bytes that a binding can reach from any offset, which it must round down to an aligned one.
    pub(super) fn bindable_bytes(&self) -> u64 {
        self.limits
            .max_storage_buffer_binding_size
            .saturating_sub(self.limits.min_storage_buffer_offset_alignment.into())
    }

    /// Whether its limits allow every decoding kernel.
    fn can_run_kernels(&self) -> bool {
        const LARGEST_TABLE: u64 = 2048;
        /// One aligned row of decoded blocks, in any format.
        const SMALLEST_SHEET: u64 = 2048;
        let ([across, down], limits) = (WORKGROUP_SIZE, &self.limits);
        limits.max_compute_workgroup_size_x >= across
            && limits.max_compute_workgroup_size_y >= down
            && limits.max_compute_invocations_per_workgroup >= across * down
            && limits.max_compute_workgroups_per_dimension >= 4
            && limits.max_storage_buffers_per_shader_stage >= 2
            && limits.max_uniform_buffers_per_shader_stage >= 2
            && limits.max_uniform_buffer_binding_size >= LARGEST_TABLE
            && self.bindable_bytes().min(limits.max_buffer_size) >= SMALLEST_SHEET
    }
}
