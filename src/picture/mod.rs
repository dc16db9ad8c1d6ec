//! Textures as pictures of the [`image`] crate, upright and in the colours that their author meant.
//!
//! ```
//! bcn_wgpu::picture::register_hooks();
//! let picture = image::open("examples/assets/emblem_bc7.dds")?;
//! assert_eq!(picture.width(), 512);
//! # Ok::<(), image::ImageError>(())
//! ```
//!
//! `docs/files.md` lists the rules.

mod hooks;
mod options;
mod rules;
mod texels;

pub use hooks::register_hooks;
pub use options::PictureOptions;
pub use rules::Rules;

use ::image::DynamicImage;

use crate::error::Result;
use crate::image::Image;
use crate::layout::PlaneIndex;
use crate::reference;

/// One plane, decoded on the calling thread.
///
/// # Errors
///
/// As [`Image::plane`] and [`reference::decode`].
pub fn decode(image: &Image<'_>, index: PlaneIndex, options: PictureOptions) -> Result<DynamicImage> {
    let plane = image.plane(index)?;
    Rules::of_image(image, options)
        .apply(reference::decode(&plane.into(), options.decode_options())?, plane.width())
}
