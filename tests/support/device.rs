//! Devices for tests and benchmarks, on the adapter that `WGPU_BACKEND` and `WGPU_ADAPTER_NAME` pick.

use wgpu::{Adapter, Device, Features, Limits, Queue};

/// Fails where there is none: a GPU test never skips.
pub fn adapter() -> Adapter {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(wgpu::util::initialize_adapter_from_env_or_default(&instance, None));
    adapter.expect("no GPU adapter; tests/run installs software drivers")
}

/// A device with those of `features` that the adapter has.
pub fn open(features: Features, limits: Limits) -> (Device, Queue) {
    let adapter = adapter();
    let descriptor = wgpu::DeviceDescriptor {
        required_features: features & adapter.features(),
        required_limits: limits,
        ..Default::default()
    };
    pollster::block_on(adapter.request_device(&descriptor)).expect("the adapter gives no device")
}

/// No optional feature, and the lowest limits that have compute shaders.
pub fn phone() -> (Device, Queue) {
    open(Features::empty(), Limits::downlevel_defaults())
}

/// With a BC sampler and 16-bit normalised textures.
pub fn desktop() -> (Device, Queue) {
    let features = Features::TEXTURE_COMPRESSION_BC
        | Features::TEXTURE_COMPRESSION_BC_SLICED_3D
        | Features::TEXTURE_FORMAT_16BIT_NORM;
    open(features, Limits::downlevel_defaults())
}
