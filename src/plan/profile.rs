//! What planning knows of a device.

use super::rules::{ApiRules, Workarounds};
use crate::error::{Error, Result};
use crate::format::Output;
use crate::parts::{Parts, output_left_out};
use crate::shader::WORKGROUP_SIZE;

pub(crate) const NO_COMPUTE: &str = "the kernels need compute shaders and storage buffers";

/// A device's features and limits, for a host that makes its own GPU calls.
///
/// Its methods decide as a [`Decoder`](crate::Decoder) does, and touch no GPU. The module [`plan`](crate::plan) shows
/// how they are used.
#[derive(Clone, Debug)]
pub struct DeviceProfile {
    pub(crate) features: wgpu::Features,
    pub(crate) limits: wgpu::Limits,
    /// Why no kernel can run, if none can.
    pub(crate) no_kernels: Option<&'static str>,
    pub(crate) rules: ApiRules,
    pub(crate) workarounds: Workarounds,
    /// By output: whether the host has its code.
    pub(super) outputs: [bool; Output::ALL.len()],
    pub(super) turns_blocks: bool,
}

impl DeviceProfile {
    /// A device with WebGPU's rules, and none of the faults of particular drivers.
    ///
    /// Of the features, those for compressed and 16-bit textures matter. The limits tell whether it runs kernels:
    /// `Limits::downlevel_defaults()` does, and `Limits::downlevel_webgl2_defaults()` does not.
    pub fn new(features: wgpu::Features, limits: wgpu::Limits) -> Self {
        let profile = Self {
            features,
            limits,
            no_kernels: None,
            rules: ApiRules::default(),
            workarounds: Workarounds::default(),
            outputs: [true; _],
            turns_blocks: true,
        };
        Self { no_kernels: (!profile.can_run_kernels()).then_some(NO_COMPUTE), ..profile }
    }

    /// For work that no GPU has a part in. It has no kernels, no features, and no limit on a texture's size.
    pub fn without_device() -> Self {
        let limits = wgpu::Limits {
            max_texture_dimension_2d: u32::MAX,
            max_texture_dimension_3d: u32::MAX,
            max_texture_array_layers: u32::MAX,
            ..wgpu::Limits::downlevel_webgl2_defaults()
        };
        Self::new(wgpu::Features::empty(), limits)
    }

    /// Takes the rules of an API that the host calls itself, and not through wgpu.
    ///
    /// | API | Differs from WebGPU in that |
    /// |---|---|
    /// | Vulkan, GL, Metal | A compressed texture can have any size, and not only multiples of 4 |
    /// | Vulkan | Native blocks leave your buffer in one copy, whatever their pitch |
    /// | GL | Only BC6H and BC7 have volumes, and EAC and ETC2 have no cube arrays |
    /// | GL | Each [`Copy`](struct@super::Copy) of blocks has rows without padding |
    ///
    /// WebGL has WebGPU's rule on sizes, so do not call this for it.
    #[must_use]
    pub fn with_api(self, api: wgpu::Backend) -> Self {
        Self { rules: ApiRules::of(api), ..self }
    }

    /// Chooses only what a host with these parts can do. By default it is taken to have all.
    ///
    /// [`Parts::without_kernels`] changes nothing here, since a host can have its kernels from elsewhere.
    #[must_use]
    pub fn with_parts(self, parts: &Parts) -> Self {
        let outputs = std::array::from_fn(|number| parts.has(Output::ALL[number]));
        Self { outputs, turns_blocks: parts.turning().is_ok(), ..self }
    }

    /// Through wgpu, which has WebGPU's rules on sizes and pitches besides those of the API below it.
    pub(crate) fn on(self, adapter: &wgpu::AdapterInfo) -> Self {
        let rules = ApiRules {
            allows_partial_blocks: false,
            allows_any_pitch: false,
            ..ApiRules::of(adapter.backend)
        };
        let workarounds = Workarounds::of(adapter);
        let too_old = workarounds.cannot_build_kernels.then_some("through wgpu, the kernels need OpenGL 4.3");
        Self { rules, workarounds, no_kernels: self.no_kernels.or(too_old), ..self }
    }

    pub(crate) fn require_kernels(&self) -> Result<()> {
        self.no_kernels.map_or(Ok(()), |reason| Err(Error::unsupported(reason)))
    }

    pub(super) fn require_output(&self, output: Output) -> Result<()> {
        if self.outputs[output as usize] { Ok(()) } else { Err(output_left_out(output)) }
    }

    /// The bytes that a binding can reach from any offset, which it must round down to an aligned one.
    pub(super) fn bindable_bytes(&self) -> u64 {
        self.limits
            .max_storage_buffer_binding_size
            .saturating_sub(self.limits.min_storage_buffer_offset_alignment.into())
    }

    /// Whether its limits allow every decoding kernel.
    fn can_run_kernels(&self) -> bool {
        /// One aligned row of decoded blocks, in any format.
        const SMALLEST_SHEET: u64 = 2048;
        let ([across, down], limits) = (WORKGROUP_SIZE, &self.limits);
        limits.max_compute_workgroup_size_x >= across
            && limits.max_compute_workgroup_size_y >= down
            && limits.max_compute_invocations_per_workgroup >= across * down
            && limits.max_compute_workgroups_per_dimension >= 4
            && limits.max_storage_buffers_per_shader_stage >= 2
            && limits.min_storage_buffer_offset_alignment.is_power_of_two()
            && limits.max_uniform_buffers_per_shader_stage >= 2
            && limits.max_uniform_buffer_binding_size >= Output::Default.row().table_limit
            && self.bindable_bytes().min(limits.max_buffer_size) >= SMALLEST_SHEET
    }
}
