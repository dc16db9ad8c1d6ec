//! What a downlevel device lacks. Only its adapter would tell, so we try things on it.

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use wgpu::{Device, TextureFormat, TextureUsages, TextureViewDimension};

use super::wait::catch;
use crate::compat::texture_descriptor;
use crate::error::{Error, Result};
use crate::plan::blueprint::Blueprint;

/// The answers so far.
#[derive(Debug, Default)]
pub(super) struct Capabilities {
    cube_arrays: OnceLock<bool>,
    usages: Mutex<HashMap<(TextureFormat, TextureUsages), bool>>,
}

impl Capabilities {
    pub fn check(&self, device: &Device, blueprint: &Blueprint<'_>) -> Result<()> {
        if blueprint.view_dimension == TextureViewDimension::CubeArray && !self.has_cube_arrays(device) {
            return Err(Error::unsupported("it has no cube arrays"));
        }
        let wgpu::TextureDescriptor { format, usage, .. } = blueprint.descriptor;
        let written = usage & (TextureUsages::RENDER_ATTACHMENT | TextureUsages::STORAGE_BINDING);
        if !written.is_empty() && !self.has_usage(device, format, written) {
            return Err(Error::mismatch(format!(
                "on this device, a {format:?} texture cannot have {written:?}"
            )));
        }
        Ok(())
    }

    /// wgpu would make the texture and its view regardless, but it refuses a shader that has one.
    fn has_cube_arrays(&self, device: &Device) -> bool {
        let source = "@group(0) @binding(0) var cubes: texture_cube_array<f32>;";
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let descriptor = wgpu::ShaderModuleDescriptor { label: Some("bcn probe"), source };
        *self.cube_arrays.get_or_init(|| accepts(device, || drop(device.create_shader_module(descriptor))))
    }

    /// For a usage that WebGPU guarantees. GLES renders to half floats only with an extension.
    fn has_usage(&self, device: &Device, format: TextureFormat, usage: TextureUsages) -> bool {
        let size = wgpu::Extent3d { width: 4, height: 4, depth_or_array_layers: 1 };
        let descriptor = texture_descriptor(TextureViewDimension::D2, size, format, usage);
        let mut usages = self.usages.lock().unwrap_or_else(PoisonError::into_inner);
        let probe = || accepts(device, || device.create_texture(&descriptor).destroy());
        *usages.entry((format, usage)).or_insert_with(probe)
    }
}

/// Whether `create` passes validation. A browser's WebGPU has all that we ask about.
fn accepts(device: &Device, create: impl FnOnce()) -> bool {
    catch(device, wgpu::ErrorFilter::Validation, create).is_ok()
}
