//! Stands in for the renderer that a real program already has.

use bcn_wgpu::wgpu;

/// A device with no optional feature, so it cannot sample BC, like a phone's.
pub fn device() -> Result<(wgpu::Device, wgpu::Queue), Box<dyn std::error::Error>> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let descriptor =
        wgpu::DeviceDescriptor { required_limits: wgpu::Limits::downlevel_defaults(), ..Default::default() };
    Ok(pollster::block_on(adapter.request_device(&descriptor))?)
}
