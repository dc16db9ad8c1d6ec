//! Finding adapters and opening devices.

use anyhow::{Context, Result, bail};
use bcn_wgpu::Decoder;
use wgpu::{Adapter, Backend, Backends, DeviceType, Features};

const DRIVER_ADVICE: &str = if cfg!(target_os = "linux") {
    "install a Vulkan driver (Debian, Ubuntu: apt install mesa-vulkan-drivers libvulkan1)"
} else {
    "install or update the graphics driver"
};

/// What nearly every phone samples. Few have ASTC HDR.
pub const PHONE_FEATURES: wgpu::Features =
    wgpu::Features::TEXTURE_COMPRESSION_ASTC.union(wgpu::Features::TEXTURE_COMPRESSION_ETC2);

/// Without `XDG_RUNTIME_DIR`, as over SSH or in a container, Mesa's search for a Wayland display prints a line
/// that starts with "error". It does not if the display has a whole path. Changing this process's
/// environment would take `unsafe`, so the tool starts anew.
#[cfg(target_os = "linux")]
pub fn silence_wayland() {
    use std::env;
    use std::os::unix::process::CommandExt;

    let is_whole_path =
        |name| env::var_os(name).is_some_and(|path| std::path::Path::new(&path).is_absolute());
    if !is_whole_path("XDG_RUNTIME_DIR")
        && !is_whole_path("WAYLAND_DISPLAY")
        && let Ok(tool) = env::current_exe()
    {
        // If this fails, only that line comes of it.
        let _ = std::process::Command::new(tool)
            .args(env::args_os().skip(1))
            .env("WAYLAND_DISPLAY", "/dev/null")
            .exec();
    }
}

/// Drivers reserve far more than they use, and crash where they cannot. Lavapipe needs over 1.3 GiB.
fn check_address_space() -> Result<()> {
    const LEAST_MIB: u64 = 2048;
    match crate::memory::address_limit().map(|bytes| bytes >> 20) {
        Some(cap @ ..LEAST_MIB) => {
            bail!("a GPU driver needs {LEAST_MIB} MiB of address space, and `ulimit -v` allows {cap}")
        }
        _ => Ok(()),
    }
}

/// The adapters that `WGPU_BACKEND` and `WGPU_ADAPTER_NAME` allow, the most suitable first.
pub fn adapters() -> Result<Vec<Adapter>> {
    check_address_space()?;
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    // We make no indirect calls. wgpu's shader for them loses a device of GL 3.3, which is what NVIDIA's driver gives it.
    descriptor.flags.remove(wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL);
    let instance = wgpu::Instance::new(descriptor);
    let mut adapters = pollster::block_on(instance.enumerate_adapters(Backends::all()));
    if adapters.is_empty() {
        match std::env::var("WGPU_BACKEND") {
            Ok(backend) => bail!("no GPU adapter with WGPU_BACKEND={backend}; unset it, or {DRIVER_ADVICE}"),
            Err(_) => bail!("no GPU adapter; {DRIVER_ADVICE}"),
        }
    }
    if let Ok(name) = std::env::var("WGPU_ADAPTER_NAME") {
        adapters.retain(|adapter| adapter.get_info().name.to_lowercase().contains(&name.to_lowercase()));
        if adapters.is_empty() {
            bail!("no GPU adapter matches WGPU_ADAPTER_NAME={name}; unset it, and `bcn devices` lists them");
        }
    }
    adapters.sort_by_key(|adapter| {
        let info = adapter.get_info();
        let kind = match info.device_type {
            DeviceType::DiscreteGpu => 0,
            DeviceType::IntegratedGpu => 1,
            DeviceType::Cpu => 3,
            _ => 2,
        };
        (!can_compute(adapter), kind, info.backend == Backend::Gl)
    });
    Ok(adapters)
}

fn can_compute(adapter: &Adapter) -> bool {
    adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
}

pub fn describe(adapter: &Adapter) -> String {
    let info = adapter.get_info();
    format!("{} ({})", info.name, info.backend)
}

/// A decoder on the adapter, with the samplers that conformance reads, if it has them.
pub fn open(adapter: &Adapter) -> Result<Decoder> {
    let descriptor = wgpu::DeviceDescriptor {
        required_features: adapter.features()
            & (Features::TEXTURE_COMPRESSION_BC | Features::TEXTURE_COMPRESSION_ASTC_HDR),
        required_limits: adapter.limits(),
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..Default::default()
    };
    let opened = pollster::block_on(adapter.request_device(&descriptor));
    let (device, queue) = opened.with_context(|| format!("cannot open {}", describe(adapter)))?;
    // wgpu would panic. Going on could write texels that were never decoded.
    device.on_uncaptured_error(std::sync::Arc::new(|error| {
        crate::terminal::error(format_args!("the GPU failed: {error}"));
        crate::output::clean_up_and_exit(1);
    }));
    Ok(Decoder::new(&device, &queue))
}

/// The first adapter that runs the kernels, and its description.
pub fn open_for_kernels() -> Result<(Decoder, String)> {
    let mut failure = anyhow::anyhow!("no GPU adapter can run the kernels; {DRIVER_ADVICE}");
    for adapter in adapters()? {
        match open(&adapter) {
            Ok(decoder) if decoder.has_kernels() => return Ok((decoder, describe(&adapter))),
            Ok(_) => {}
            Err(error) => failure = error,
        }
    }
    Err(failure)
}
