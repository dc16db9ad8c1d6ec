//! What an API forbids, and what wgpu or a driver gets wrong. Each rule has a field of its own.

use wgpu::Backend;

use crate::compat::GL_GUESSES_VIEWS;

pub(crate) const NO_COMPRESSED_STORAGE: &str = "wgpu cannot fill compressed textures before OpenGL 4.2";

/// They hold for every host on an API. The default is WebGPU's, which wgpu enforces on all.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ApiRules {
    /// A compressed texture's size need not be whole blocks.
    pub allows_partial_blocks: bool,
    /// A copy's pitch need not be a multiple of 256 bytes.
    pub allows_any_pitch: bool,
    /// Only BC6H and BC7 can be volumes.
    pub has_only_bptc_volumes: bool,
    /// GLES has cube arrays in EAC and ETC2 only from 3.2.
    pub lacks_etc2_cube_arrays: bool,
    /// Rows of blocks go from a buffer into a texture only if they have no padding.
    pub needs_unpadded_block_rows: bool,
}

impl ApiRules {
    pub fn of(api: Backend) -> Self {
        let is_gl = api == Backend::Gl;
        Self {
            allows_partial_blocks: matches!(api, Backend::Gl | Backend::Vulkan | Backend::Metal),
            allows_any_pitch: api == Backend::Vulkan,
            has_only_bptc_volumes: is_gl,
            lacks_etc2_cube_arrays: is_gl,
            needs_unpadded_block_rows: is_gl,
        }
    }
}

/// They hold only for a host on wgpu. The default is to have none.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Workarounds {
    /// The backend guesses a texture's kind from its size, and a view of another kind reads as black.
    pub guesses_views: bool,
    /// It copies from a texture through a framebuffer, which cannot hold blocks or RGB9E5.
    pub copies_through_framebuffer: bool,
    /// It skips copies from what it takes for a cube, and misplaces those from a volume.
    pub miscopies_cubes_and_volumes: bool,
    /// From a shader's write to a copy between buffers, it sets the barrier for copies into textures.
    pub misses_buffer_barrier: bool,
    /// Compute shaders misread compressed textures, as SwiftShader's do. That stores them decoded anyway.
    pub misreads_compressed: bool,
    /// Before OpenGL 4.2 it gives compressed textures no storage, and they read as black.
    pub cannot_store_compressed: bool,
    /// Before OpenGL 4.3 it offers compute shaders through an extension, and then cannot translate them.
    pub cannot_build_kernels: bool,
    /// The most compute passes that may wait for their submission.
    pub max_pending_passes: Option<u64>,
}

impl Workarounds {
    pub fn of(adapter: &wgpu::AdapterInfo) -> Self {
        let is_gl = adapter.backend == Backend::Gl;
        // Only desktop GL starts with its version. wgpu asks for 3.3, and NVIDIA's driver gives exactly that.
        let is_gl_before = |version| is_gl && ("0"..version).contains(&adapter.driver_info.as_str());
        Self {
            guesses_views: is_gl && GL_GUESSES_VIEWS,
            copies_through_framebuffer: is_gl,
            miscopies_cubes_and_volumes: is_gl,
            misses_buffer_barrier: is_gl,
            misreads_compressed: adapter.name.contains("SwiftShader"),
            cannot_store_compressed: is_gl_before("4.2"),
            cannot_build_kernels: is_gl_before("4.3"),
            // Metal loses the device at 4,096 unsubmitted command buffers, and a pass with its copies takes three.
            max_pending_passes: (adapter.backend == Backend::Metal).then_some(4096 / 3 - 1),
        }
    }
}
