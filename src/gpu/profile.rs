//! What routing knows of a device.

use super::pipelines;
use crate::error::{Error, Result};

/// A device's features and limits, for a host that makes its own GPU calls.
///
/// [`DeviceProfile::blueprint`] chooses routes and formats as a [`Decoder`](crate::Decoder) does, and
/// touches no GPU.
#[derive(Clone, Debug)]
pub struct DeviceProfile {
    pub(super) features: wgpu::Features,
    pub(super) limits: wgpu::Limits,
    pub(super) backend: Option<wgpu::Backend>,
    /// Its compute shaders misread BC textures, and it stores them decoded anyway.
    pub(super) is_swiftshader: bool,
    pub(super) has_kernels: bool,
}

impl DeviceProfile {
    /// A device with none of the faults of particular drivers. Its limits tell whether it runs kernels.
    pub fn new(features: wgpu::Features, limits: wgpu::Limits) -> Self {
        let has_kernels = pipelines::can_run(&limits);
        Self { features, limits, backend: None, is_swiftshader: false, has_kernels }
    }

    pub(super) fn of(device: &wgpu::Device, info: &wgpu::AdapterInfo) -> Self {
        Self {
            backend: Some(info.backend),
            is_swiftshader: info.name.contains("SwiftShader"),
            ..Self::new(device.features(), device.limits())
        }
    }

    pub(super) fn is_gl(&self) -> bool {
        self.backend == Some(wgpu::Backend::Gl)
    }

    pub(super) fn require_kernels(&self) -> Result<()> {
        if !self.has_kernels {
            return Err(Error::unsupported("the kernels need compute shaders and storage buffers"));
        }
        Ok(())
    }
}
