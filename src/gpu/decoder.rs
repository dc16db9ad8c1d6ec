//! The decoder's state: a device, its kernels and scratch memory.

use std::sync::Arc;

use wgpu::Features;

use super::buffers::Buffers;
use super::capabilities::Capabilities;
use super::commands::Submission;
use super::pipelines::Pipelines;
use super::scratch::Scratch;
use super::verdicts::{KernelFault, Verdicts};
use crate::error::{Error, Result};
use crate::format::Codec;
use crate::parts::Parts;
use crate::plan::profile::{DeviceProfile, NO_COMPUTE};

/// Decodes BC textures on one device.
///
/// Make one and keep it: it builds and checks each kernel on first use, and reuses its scratch memory. Its
/// methods take `&self`, and on native targets threads can share it.
#[derive(Debug)]
pub struct Decoder {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) buffers: Buffers,
    pub(super) parts: &'static Parts,
    pub(crate) profile: DeviceProfile,
    pub(super) capabilities: Capabilities,
    pub(super) pipelines: Pipelines,
    pub(super) scratch: Scratch,
    pub(super) checks_kernels: bool,
    pub(super) verdicts: Arc<Verdicts>,
}

impl Decoder {
    /// The features that let textures stay compressed. Request those of them that the adapter has:
    /// `required_features: adapter.features() & Decoder::COMPRESSION_FEATURES`. Later releases may add more.
    pub const COMPRESSION_FEATURES: Features = Features::TEXTURE_COMPRESSION_BC
        .union(Features::TEXTURE_COMPRESSION_BC_SLICED_3D)
        .union(Features::TEXTURE_COMPRESSION_ASTC)
        .union(Features::TEXTURE_COMPRESSION_ASTC_HDR)
        .union(Features::TEXTURE_COMPRESSION_ETC2);

    /// A decoder for the caller's device, which needs no optional feature. Nothing is allocated yet.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self::with_parts(device, queue, &Parts::ALL)
    }

    /// Like [`Decoder::new`], for a program that is to link only these parts.
    pub fn with_parts(device: &wgpu::Device, queue: &wgpu::Queue, parts: &'static Parts) -> Self {
        let info = device.adapter_info();
        let mut profile = DeviceProfile::new(device.features(), device.limits()).on(&info).with_parts(parts);
        if !parts.has_all_kernels() {
            profile.no_kernels = Some("the kernels are not among this program's `Parts`");
        }
        Self {
            device: device.clone(),
            queue: queue.clone(),
            buffers: Buffers::new(device, queue, info.backend),
            parts,
            profile,
            capabilities: Capabilities::default(),
            pipelines: Pipelines::new(device, info.backend, parts),
            scratch: Scratch::new(64 << 20),
            // That backend runs nothing, so every kernel would fail.
            checks_kernels: info.backend != wgpu::Backend::Noop,
            verdicts: Arc::new(Verdicts::new(&info)),
        }
    }

    /// Bounds the scratch memory, which is 64 MiB by default and 16 KiB at the least.
    ///
    /// Larger textures are decoded in bands. Data on its way from the host is staged apart from
    /// this until its submission ends, as with [`wgpu::Queue::write_texture`].
    #[must_use]
    pub fn with_scratch_limit(mut self, bytes: u64) -> Self {
        self.scratch = Scratch::new(bytes);
        self
    }

    /// Trusts the driver: a kernel is no longer compared with the CPU before its first use.
    ///
    /// One that cannot be built, or that fails your own call of
    /// [`self_check`](crate::conformance::self_check), is still set aside.
    #[must_use]
    pub fn without_self_check(mut self) -> Self {
        self.checks_kernels = false;
        self
    }

    /// The kernels that are set aside so far, because the driver miscompiles them or refuses to build them.
    ///
    /// Their textures take [`Route::Reference`](crate::Route::Reference), and a call that needs one of them
    /// gives [`Error::FaultyKernel`]. Each is logged once, as a warning.
    pub fn kernel_faults(&self) -> Vec<KernelFault> {
        self.verdicts.faults()
    }

    /// Acts as on a device without compute shaders.
    #[must_use]
    pub fn without_kernels(mut self) -> Self {
        self.profile.no_kernels = Some(NO_COMPUTE);
        self
    }

    /// Whether the kernels can run. They cannot on WebGL2, GLES 3.0, and OpenGL before 4.3.
    pub fn has_kernels(&self) -> bool {
        self.profile.no_kernels.is_none()
    }

    /// The scratch memory held now.
    pub fn scratch_bytes(&self) -> u64 {
        self.scratch.bytes()
    }

    /// Lets go of the scratch memory. Decodes that are already recorded still complete.
    pub fn release_scratch(&self) {
        self.scratch.release();
    }

    /// Starts commands of our own, on a device that is still alive.
    pub(crate) fn begin(&self) -> Result<Submission<'_>> {
        self.buffers.check_device()?;
        Ok(Submission::new(&self.device, &self.queue))
    }

    /// Whether the driver builds the kernel. If not, it is set aside.
    pub(super) fn build_kernel(&self, codec: Codec) -> Result<bool> {
        match self.pipelines.build(&self.buffers, codec) {
            Ok(()) => return Ok(true),
            Err(Error::FaultyKernel { reason }) => self.verdicts.set_aside(codec, Some(reason)),
            Err(error) => return Err(error),
        }
        Ok(false)
    }

    /// Replaces a kernel's tables, to stand for a driver that miscompiles it.
    #[cfg(test)]
    pub(crate) fn plant_tables(&self, codec: Codec, tables: Vec<u8>) {
        self.pipelines.plant(
            &self.buffers,
            codec,
            self.parts.wgsl(codec.format, codec.options()).unwrap(),
            Some(tables),
        );
    }
}
