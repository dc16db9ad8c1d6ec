//! All that differs between the versions of wgpu. `build.rs` sets `wgpu_31` for `integrations/wgpu-31`.

use wgpu::{
    Extent3d, SubmissionIndex, TextureDescriptor, TextureFormat, TextureUsages, TextureViewDimension,
};

/// Whether the GL backend guesses a texture's kind from its size, for want of being told.
pub const GL_GUESSES_VIEWS: bool = cfg!(not(wgpu_31));

/// A texture of one level, for views of this dimension.
pub fn texture_descriptor<'a>(
    view_dimension: TextureViewDimension,
    size: Extent3d,
    format: TextureFormat,
    usage: TextureUsages,
) -> TextureDescriptor<'a> {
    TextureDescriptor {
        label: None,
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension: view_dimension.compatible_texture_dimension(),
        format,
        usage,
        view_formats: &[],
        #[cfg(wgpu_31)]
        texture_binding_view_dimension: Some(view_dimension),
    }
}

/// What `Queue::submit` gives: an index in 30, and in 31 none in a browser, or if it failed.
pub fn submission_index(result: impl Into<Option<SubmissionIndex>>) -> Option<SubmissionIndex> {
    result.into()
}

/// `is_srgb` in 30, and `has_srgb_suffix` in 31.
pub fn is_srgb(format: TextureFormat) -> bool {
    format != format.remove_srgb_suffix()
}
